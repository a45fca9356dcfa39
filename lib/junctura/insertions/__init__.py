"""Insertions: finding their sites (after MindTheGap), and assembling their sequence.

finding/     find-insertions, which gives the sites (sites.py, site_files.py)
filling/     fill --sites, which assembles each of them; reads/ is its assembler of reads
gaps.py      fill --contigs
"""
