"""The thresholds that decide an inversion call, other than the flags in settings.py.

Each value is a judgement, for the reason beside it, and not an optimum that an experiment showed.
The search is compiled anew after a change.
"""

# The depth of a unitig in a sample. A heterozygous junction is expected at half the coverage.
STRONG_SHARE = 0.35  # of one haplotype's coverage; a unitig under it is errors
LACKED_SHARE = 0.4  # of that least count; a sample with less lacks the unitig, but for stray errors
WELL_COVERED_SHARE = 0.45  # of the coverage: about one haplotype's, and so worth the costly search through a tangle
HALF_DEEP_SHARE = 0.85  # of the coverage; generous, since a seed that is missed here is lost
REPEAT_SHARE = 2.2  # of the coverage; two copies are let through, as one copy of a duplication may be inverted

# The search for four paths.
LONGEST_SEED_IN_KMERS = 4  # times k; a clean junction has k - 1, and each variant beside it adds up to k
RAGGED_BASES = 16  # that the junctions may lose or gain: about half a k-mer, as more lets repeats close patterns
SHARED_KMERS = 10  # a junction's first k-mers may occur in another copy of a repeat, which moves its fork so far
USUAL_ROOM = 400  # entries of a zigzag; a clean inversion takes five, and the limit bounds the time in repeats
CLOSE_ROOM = 48  # the same for a seed that no sample lacks, of which repeats make very many
TANGLE = 200  # entries; past half its usual room, a search looks only for a path about as long as the seed
MOST_PARTNERS = 16  # of one seed; an inversion has one, and a seed with many lies in a repeat

# Judging a pattern.
AVERAGED_KMERS = 5  # a path's support is its lowest mean over so many, since one k-mer's count is noisy
LEAST_ALLELE_SHARE = 0.3  # of one haplotype's coverage, for each path of an allele; low, as that support is a minimum
TWO_COPIES = 1.5  # times the coverage, for both alleles together: halfway from one locus to two
UNTIDY_MARGIN = 1.4  # times as far from 100% similarity if its paths are unequal, which repeats imitate in more ways
REPEATED_INSIDE_DEPTH = 1.7  # times the coverage: one k-mer's count is noisy, so this lies nearer two copies than one

# Placing it in the reference.
LENGTH_TOLERANCE = 0.1  # share by which the assembled inside may differ in length from its place: room for indels
MOST_PLACING_EDITS = 0.08  # per base of a path: four in 62 bases, for small variants beside the breakpoint
MOST_PLACES = 10_000  # pairs of places that one junction may fit; it bounds the time in repeats
