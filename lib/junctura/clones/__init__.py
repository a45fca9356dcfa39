"""Large inversions, and what must be told from them, from pooled clones and linked reads. See docs/large-inversions.md.

A linked-read molecule is a clone, and its barcode a pool. `reconstruct` and `cluster` are the two entry points.
"""
