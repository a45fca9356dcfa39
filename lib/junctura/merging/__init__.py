"""merge-calls and junctura gather. They stand above the methods.

gathering.py joins the shards of a run, events.py groups the calls that describe one event, and merge.py makes one
variant of each group.
"""
