"""The thresholds that decide a call from clones, other than the flags and presets in settings.py.

Each value is a judgement, for the reason beside it, and not an optimum that an experiment showed.
Chaining is compiled anew after a change.
"""

import math

from junctura.clones.axis import TILE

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

# Where reads cannot be placed.
AMBIGUOUS_SHARE = 0.2  # of a tile's fragments, in a duplicon; well above what short repeats give elsewhere
BRIDGED_TILES = 2  # a few differences between two copies let reads be placed for a while
SHORTEST_DUPLICON = 2 * TILE  # read pairs cross shorter repeats

# Split clones and their junctions.
SHORTEST_ANCHOR = 2 * TILE  # of a piece, outside duplicons; a shorter one may be reads misplaced from the other copy
# No benchmark has a crowded pool; a test shows it. Its pieces would be paired with each other, in quadratic time.
CROWDED_POOL = 10  # times the clones of a large pool; such a "barcode" is a reading error that many molecules share
COVERAGE_PER_SPLIT_CLONE = 16  # a heterozygous junction is expected to have eight times the split clones asked for
UNLIKELY = math.log10(0.05)  # the customary level, for split clones at a place that was named beforehand
EDGES_PER_STRAY = 5  # one piece in so many may be ignored for running past a breakpoint by a misplaced read

# From junctions to calls.
VOUCHING_READS = 2  # one may be a chimera
RUNNING_THROUGH_SHARE = 0.25  # of the pieces; none can run past the end of a copy, so this leaves room for strays
LOWEST_QUALITY = 10  # that is listed at all: chance makes such a call in one genome of ten
CLEAR_EXCESS = 2.5  # standard deviations of depth, which chance reaches less than once in 100
# No benchmark has an assembly gap between duplicons; a test shows that it would pass as a deletion.
EMPTY_DEPTH = 0.1  # of the usual; an assembly gap has none but strays, and a heterozygous deletion half
DOUBLED_DEPTH = 1.25  # halfway to one more copy in a diploid; over megabases, a slight bias is a clear excess too
SURE_QUALITY = 20  # a genotype of 0/0 that is wrong less than once in 100 is never overruled
