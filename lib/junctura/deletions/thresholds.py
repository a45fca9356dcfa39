"""The thresholds that decide what is proposed. The reads judge it later, so they are lenient.

Each value is a judgement, for the reason beside it, and not an optimum that an experiment showed.
"""

SHORTEST_DELETION = 50  # the usual bound of a structural variant
SHORTEST_DUPLICATION = 10_000  # fill spells shorter ones as insertions
LEAST_ALLELE_SHARE = 0.3  # of one haplotype's coverage, for a junction: above errors, below an allele's usual dips
COST_PER_BASE = 0.5  # of the new bases at a junction, to count as the flank with small variants; a mismatch costs 4

# The depth of a whole variant.
FLANK = 1_500  # bases on each side that it is compared with: some ten reads long
FEWEST_FLANK_KMERS = 100  # fewer come from the same few reads
READ_KMERS = 120  # so many k-mers in a row share their reads, and count as one measurement
NOISE_ALLOWED = 1.5  # standard deviations by which a deletion may fall short of taking half a copy's depth
SEEN_WHOLE = 1_600  # genotype-calls sees all of a deletion up to this length, so the depth need tell less

# The depth at one of its ends.
NEAR, FAR = 250, 2_000  # bases that are looked at: nearly an Alu for a short variant, and more for a long one
LONG = 5_000  # bases; a longer variant must show in all of the FAR ones
THIN_SHARE = 0.7  # of the coverage, inside a deletion: a heterozygote's half, and room for chance
THICK_SHARE = 1.3  # of the flank's depth, inside a duplication, where a heterozygote has 1.5
ABSENT_SHARE = 0.25  # under this no haplotype has the reference, and a wider search is worth its time
# A drop with no junction, measured over so many k-mers on each side, must take this share of one copy's depth. At 30x,
# chance must stray by over three standard deviations to take so much.
DROP_SHARES = {320: 0.75, 1_280: 0.6}
# Outside lies an anchor: a stretch that the sample has, and not just a few k-mers that some related sequence shares.
# On two pairs of S. aureus strains, false calls passed without this test, and 200 k-mers at 0.35 lost true ones.
ANCHOR_KMERS, ANCHOR_SHARE = 600, 0.15  # the share is of the depth that is usual along the reference

LONGEST_NEW_SEQUENCE = 20_000  # in the place of a deletion; islands that strains exchange are often over 10 kb
SHORTEST_HOMOLOGY = 20  # between two copies of a repeat; with less, the junction has enough new k-mers for a branch
LONGEST_UNSEEN_DROP = 1_000  # a longer deletion makes a drop that stands out by itself
FEWEST_PROBES = 4  # between two copies of a k-mer: as many as lie on one k-mer
BOUNDARY_SLACK = 400  # bases by which a drop in depth may be misplaced: about three reads
