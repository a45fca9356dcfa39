"""Alignments as raw BAM records.

header.py and records.py are the one parser of BAM, and flags.py has the SAM flags. stream.py feeds records to kernels
that need positions and tags. `formats/reads/` turns them into the reads that were sequenced. read_groups.py says
whose they are, and keys.py lets kernels look that up.
"""
