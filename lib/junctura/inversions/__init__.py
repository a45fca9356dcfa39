"""Inversions in the graph, after TakeABreak. One allele reads `a I b` and the other `a rc(I) b`. Start at find.py.

With no reference, searching.py finds the four paths of a pattern, by way of seeds.py, zigzag.py, search_kernel.py and
hits.py. With one, switches.py and anchored.py find it in place, and placing.py places any other. events.py picks one
pattern for each inversion, and calling.py makes it a call: evidence.py and similarity.py genotype and filter it,
inside.py assembles what lies between its junctions, and words.py trims its paths.
"""
