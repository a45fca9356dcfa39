"""Inversions in the graph, after TakeABreak. One allele reads `a I b` and the other `a rc(I) b`.

With no reference, searching.py finds the four paths of a pattern, by way of seeds.py, zigzag.py and search_kernel.py.
With one, anchored.py and placing.py give its place. evidence.py genotypes and filters a pattern, and inside.py
assembles what lies between its junctions. events.py picks one pattern for each inversion.
"""
