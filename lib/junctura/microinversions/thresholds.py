"""The thresholds that decide a microinversion call, other than the flags in settings.py.

Each value is a judgement, for the reason beside it, and not an optimum that an experiment showed.
The aligner is compiled anew after a change.
"""

# What one read shows.
PLAIN_BASES_PER_DIFFERENCE = 40  # the default of four differences in 160 bases, carried on to longer reads
FLANK_BASES_PER_DIFFERENCE = 20  # a flank that differs more often, after its first, is some other copy of a repeat
ANCHOR_DISTANCE = 3  # read lengths within which both flanks must lie; a clean inversion needs one
LONGEST_OVERRUN = 10  # bases that flank and inner part may share by chance; with more, the read is folded
MATE_BONUS_IN_MISMATCHES = 2  # the place beside its mate wins against a copy that is better by an error or a SNP
FARTHEST_MATE = 20_000  # no short-read library has longer fragments

# Grouping reads.
JUNCTION_SCATTER = 10  # how far errors and small variants move one read's junction; under the shortest inversion
RAGGEDNESS = 100  # how far the two junctions of one inversion may disagree: about a read's length

# Judging a locus.
# A plain read must reach this far past a breakpoint. With the width of the depth's bins, that is about what a read
# with the inversion needs to be recognised, so the two alleles are counted on equal terms.
SPANNING_MARGIN = 10
ARTEFACT_SHARE = 0.02  # of the reads at a place with no inversion, how many may show one; high, to keep QUAL modest
FEWEST_EDITS = 5  # Palindrome: an inversion that changes less is as well explained by small variants
# No benchmark needs this one; real reads show many such loci, and a test has an inverted copy.
MOST_DOUBLED = 10  # Complex: bases both in a flank and inverted; as many as one read may share, see LONGEST_OVERRUN
# No benchmark needs this one; a test shows that one chimera would otherwise pass an inverted copy as an inversion.
JUNCTION_IMBALANCE = 10  # OneJunction: an inversion's junctions are read equally often, give or take chance
STRAY_FOLDS = 0.1  # Hairpin: folded reads per read of a true inversion, which errors beside a junction can make
