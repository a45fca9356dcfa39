"""From alignments to clones. reconstructor.py leads.

From the start of each file (file_start.py), pools.py settles what a pool is, and libraries.py how mates lie.
scanning.py reads a file as batches.py's rows, which fragment_store.py keeps in spill.py's scratch files.
survey.py learns the kind of library, and chaining.py joins each pool's fragments into clones.
"""
