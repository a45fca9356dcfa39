"""Reads from any kind of file, in batches (batch.py). sources.py leads.

Before any work, files.py looks into each file or list (lists.py), and lanes.py finds which are mates (names.py).
fastx.py and bam.py then parse them, the latter behind htslib.py for CRAM and SAM, and tally.py says what was amiss.
bam_chunks.py cuts BAM up for the threads, and bam_mates.py brings the mates of a sorted file together.

What uses pairs first calls libraries.py, which measures each library on its first pairs (sightings.py, placing.py), so
that all later come facing inward (turning.py). spot_check.py sees that the rest are like the first.

A run on a few regions takes their reads by a file's index (indexed.py), and those that they point to (leads.py).
A shard may read only its slice of a sorted file (slices.py), and a method may skip the plain reads (mapped.py).
"""
