"""Inversions of about a read's length or less, from reads and an FM-index. Start at `run`.

scanning -> matching, for each batch: strands -> plain and gapped (the fast exit) -> explain -> evidence (hits, depth)
explain, for each read: anchors -> pieces -> chains -> blocks -> shapes
evidence -> junctions -> breakpoints -> loci, and evidence -> bed

`mapped` gives matching a mapper's hints, and `seams` repeats the work across the origins of circular contigs.
"""
