"""Settings for a process that does one job and ends. The library leaves them alone when another program imports it."""

import atexit
import gc
import os
from functools import cache

_OBJECTS_PER_COLLECTION = 200_000  # at Python's default, imports and large results spend much time finding no garbage


@cache
def tune_interpreter() -> None:
    """Call it before numpy is imported."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # we do no linear algebra, yet it would start a busy thread for each CPU
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)  # or Python takes all of numba apart, object by object, before it exits
