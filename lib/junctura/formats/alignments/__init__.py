"""Alignments as raw BAM records.

header.py and records.py are the one parser of BAM, and flags.py has the SAM flags. stream.py feeds records to kernels
that need positions and tags. `formats/reads/` turns them into the reads that were sequenced. read_groups.py says
whose they are, and keys.py lets kernels look that up. bgzf.py cuts a file into runs of blocks for the threads, and
orientation.py names the ways in which mates may lie.
"""
