"""Variants that arose in people and strains, for the suites `person` and `strains`.

person.py and strain_pairs.py make a truth.py. callers.py runs Junctura and the peers, calls.py reads their VCFs,
scoring.py holds those against the truth, and tables.py lays out the figures.
"""
