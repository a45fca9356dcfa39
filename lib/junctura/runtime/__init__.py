"""How work is run: compilation, threads, memory, shards and progress.

jit.py declares kernels. It keeps them in kernel_cache.py by way of numba_internals.py, or runs them as plain Python
(interpreted.py, plain_intrinsics.py). intrinsics.py, slots.py, heap.py and words.py are steps for any kernel.

resources.py says what a run may use. threads.py and processes.py share its work out, and shards.py splits it between
machines. bins.py spills to disk what does not fit, and cleanup.py removes temporary folders and child processes.

interpreter.py tunes Python for a tool's process, and progress.py and memory_use.py tell the user how the run goes.
"""
