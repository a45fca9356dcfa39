"""Inversions in the graph, after TakeABreak. One allele reads `a I b` and the other `a rc(I) b`.

zigzag, searching   find the four paths of an inversion with no reference
anchored            finds the two new junctions by their places in a reference
evidence, inside    genotype and filter a pattern, and assemble what lies between its junctions
"""
