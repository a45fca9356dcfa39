"""Inversions of about a read's length or less, from reads and an FM-index. Start at `run`.

reads -> plain (the fast exit) -> explain (anchors, pieces, chains, blocks, shapes) -> evidence (hits, depth)
evidence -> junctions -> breakpoints -> loci -> vcf
"""
