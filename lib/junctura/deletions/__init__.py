"""Proposes deletions and long tandem duplications, from the scan that find-insertions makes. Start at find.py.

proposing.py draws on three sources. jumps.py follows the graph from where it leaves the reference to where it lands.
recombination.py and direct_repeats.py go by the depth, for deletions between two copies of a repeat. ends.py and
checking.py refute what the depth does not bear out.
"""
