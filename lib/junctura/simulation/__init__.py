"""Plants variants in a genome and sequences it, for the demo, the tests and the benchmarks.

haplotypes.py plants variants, and sequencing.py writes short reads. For a library with the artefacts of artefacts.py,
it takes its fragments from fragments.py and its errors from qualities.py. rearrangements.py, clones.py and
linked_bam.py do the same for large events and clones, and cultures.py for mixed cultures.
"""
