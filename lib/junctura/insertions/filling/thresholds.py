"""The thresholds for judging an assembly, and for what reads alone cannot close. No kernel imports them.

Each is a judgement, for the reason beside it. They were tried on pairs of bacterial strains, but not optimised.
"""

# Whether the depth bears an assembly out. In `junctura call`, the reads judge it again.
LEAST_JUNCTION_DEPTH = 0.35  # of one haplotype's coverage: so low that chance seldom takes a true allele under it
LEAST_COPY_JUNCTION_DEPTH = 0.55  # errors pile up over the units of a tandem repeat, and look like a new one's junction
DEPTH_TOLERANCE = 0.25  # of the expected depth, beyond chance: half of what one more copy among two would add
UNEVEN_DEPTH_TOLERANCE = 0.75  # the same where the library is uneven; a doubled depth still shows

# Two assemblies at one place.
RIVAL_REACH = 20  # bases beyond a call's last possible end: under k, so that both calls change the same k-mers
SAME_LENGTH = 0.1  # of the longer; errors and small variants change a length by less
ONE_LOCUS = 1.4  # times the coverage, for two alleles together: under halfway to what two places would have

# Crossing from a junction to wherever the sample follows the reference again.
SINGLE_COPY = 1.6  # times the coverage, under which a k-mer occurs once in the sample: just over halfway to twice
MOST_ANCHORS_SKIPPED = 1_000  # a replaced stretch may share a gene with the sample; more is a rearrangement
SKIPPED_ANCHOR_COST = 1.0  # for a k-mer that the sample has and the path leaves out; less than to use one twice
STILL_PRESENT = 0.5  # the share of its k-mers that the sample may have of a stretch that is said to be replaced
# A prophage may share half of its k-mers with one that only the reference has. A path with more anchors than that,
# for the strain's distance, has gone round by the chromosome, as from the breakpoint of an inversion.
BORROWED_SHARE = 0.5

# Loops that a path has cut short.
LONG_REPEAT = 300  # k-mers; the pairs of a usual library span a shorter one, and so need not guess
SPARE_COPY = 0.5  # of a unitig, left over by the reference and the path, for a loop to pass it: halfway to one
OWN_COPIES = 0.6, 1.5  # of a loop's own k-mers; a plasmid that shares the repeat seldom has the chromosome's depth
NOVEL_UNITIG = 0.9  # its share of novel k-mers; the chromosome of a strain 5% away has about 0.8
LEAST_LOOP_IN_K = 2  # own k-mers of a loop; a SNP in another copy of the repeat makes k
MOST_LOOP_COPIES = 30  # of the repeat; with more, its depth cannot tell one copy more or less

# Ends, and the copy of an element that joins them.
LEAST_VOUCHING = 3  # reads on a confirmed base; in a deep repeat even errors are solid, and one read may lead astray
END_EDITS = 0.1  # per base, between an end and a copy of its element; young copies differ by a few percent
END_TIP = 60  # bases at the inner tip of an end, which are looked for in the copy; the outer may be a poly-A tail

LEAST_LONE_READS = 4  # across a junction that has no partner, for a record: twice the least for one of a pair
NO_SURPLUS = 1.25  # times the coverage, under which an end is no further copy: halfway to a heterozygous one
SHORTEST_TARGET_SITE, LONGEST_TARGET_SITE = 3, 30  # bases: from those of the IS3 family to beyond those of L1 and Alu

SHORTEST_REPLACEMENT = 50  # bases gained or lost, and new bases: the usual lower bound of a structural variant
