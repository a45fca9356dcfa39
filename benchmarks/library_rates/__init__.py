"""Measures the artefacts of a real library, for `junctura.simulation.artefacts`. docs/hard-data.md gives the method.

mapping.py maps the reads anew. junctions.py finds chimeras and fold-backs, slippage.py looks at repeats, and
fragments.py at duplicates, GC bias and qualities.
"""
