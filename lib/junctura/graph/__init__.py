"""The compacted de Bruijn graph: building it, storing it and walking on it.

building/       reads -> a graph file; histogram.py chooses which k-mers are solid
storage.py      the file, opened; view.py is its public face, and gfa.py exports it
segments.py     the same as kernels see it, in the encodings of narrow.py and abundance.py
tracing.py      where the k-mers of a sequence lie, by way of lookup.py and hashing.py
overlay.py      a reference laid over the graph, in windows.py's batches; misreads.py and coverage.py read its copies
branches.py     where the graph leaves the reference, by way of branch_kernels.py and following.py
junctions.py    those branches as junctions, which survey.py shares between two methods
paths.py        the walker, by way of exploring.py and likeness.py
"""
