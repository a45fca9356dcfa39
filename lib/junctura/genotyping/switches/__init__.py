"""Inversions between inverted repeats. A repeat longer than k makes no new k-mer, so the graph cannot show them.

A human genome has millions of such pairs of repeats, too many to judge. So the reads say where to look: signposts.py
places the two ends of each fragment, links.py keeps the fragments whose ends point the same way, and proposing.py
makes a candidate of each pair of repeats that such fragments cross at both junctions.
"""
