"""merge-calls and junctura gather. They stand above the methods.

gathering.py joins the shards of a run, events.py groups the calls that describe one event, and merge.py makes one
variant of each group. For sets from genotype-calls, genotyped.py reads them back, and joining.py puts the samples of a
cohort side by side. settling.py finishes what needs all their loci, with overlaps.py, mixed.py and recognising.py.
"""
