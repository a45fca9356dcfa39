"""Proposes deletions and long tandem duplications, from the scan that find-insertions makes. Start at find.py.

jumps.py follows the graph from where it leaves the reference to where it lands. recombination.py starts from a drop in
depth, for deletions between two copies of a repeat. depth.py refutes what either of them proposes.
"""
