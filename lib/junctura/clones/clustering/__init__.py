"""From clones to calls. search.py leads.

cohort.py joins the files, and evidence.py holds their pieces, read links and blind stretches. seeds.py finds split
clones that agree, junctions.py gathers them, and events.py explains junctions as variants. judging.py filters those
by chance.py and genotyping.py, and describing.py makes variants of them.
"""
