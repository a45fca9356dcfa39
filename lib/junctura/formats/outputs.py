"""A tool's output files, which appear together and whole, or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from junctura.errors import UsageError
from junctura.runtime.cleanup import temporary_folder, uninterrupted


class Outputs:
    """Hands out paths in a hidden folder beside the final ones."""

    def __init__(self, prefix: Path, staging: Path) -> None:
        self._staged_prefix = staging / prefix.name

    def path(self, suffix: str) -> Path:
        """Where to write the file that will be named prefix + suffix."""
        return Path(f"{self._staged_prefix}{suffix}")


@contextmanager
def staged_outputs(prefix: Path, inputs: Iterable[Path] = ()) -> Iterator[Outputs]:
    """Moves the files into place if the block succeeds. Enter it before the work, so that a bad path fails early."""
    protected = {os.path.realpath(path) for path in inputs}
    with temporary_folder(prefix.parent, "-o") as staging:
        yield Outputs(prefix, staging)
        # JSON goes last: whoever sees it may rely on the files that it describes.
        written = sorted(staging.iterdir(), key=lambda path: (path.suffix == ".json", path.name))
        targets = [prefix.parent.resolve() / path.name for path in written]
        for target in targets:
            if str(target) in protected or target.is_dir():
                what = "a folder" if target.is_dir() else "an input"
                raise UsageError(f"the output {target} would replace {what}; choose another -o")
        with uninterrupted:
            for target in reversed(targets[1:]):  # after SIGKILL, no new file may stand beside an earlier run's
                target.unlink(missing_ok=True)
            for path, target in zip(written, targets, strict=True):
                path.replace(target)
