"""The thresholds that decide a call from clones, other than the flags and presets in settings.py.

Each value is a judgement, for the reason beside it, and not an optimum that an experiment showed.
Chaining is compiled anew after a change.
"""

# The kind of library.
WIDEST_GAP = 100_000  # between fragments of one clone; wider gaps lie between clones
GAPS_PER_EXTENSION = 8  # of the 90th percentile; fragments that fall at random leave such a gap once in 10^8
DENSE_COVERAGE = 0.75  # of a clone's bases; BACs and fosmids are read nearly whole, and linked molecules sparsely
SHORTEST_BAC = 80_000  # twice a fosmid, and about half a BAC

# Chaining fragments into clones.
BRIDGEHEAD = 5  # fragments on each side of a gap that is bridged; fewer may be strays
END_FRAGMENTS = 100  # at each end of a chain, which give the rate of fragments along one clone to about a tenth
HOLE = 6  # mean gaps between fragments; chance leaves a wider one once in 400, so it is taken for a repeat
LEAST_OVERLAP_SCORE = 13.0  # log-likelihood ratio of the doubled rate where two clones overlap: 400,000 to one
RATE_TOLERANCE = 1.4  # the factor by which that rate may be off; the root of 2 lies halfway to a single clone's
