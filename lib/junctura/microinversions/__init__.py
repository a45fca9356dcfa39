"""Inversions of about a read's length or less, from reads and an FM-index. Start at `run`.

reads -> plain (the fast exit) -> explain (anchors, pieces, chains) -> evidence -> junctions -> loci -> vcf
"""
