"""The thresholds that decide an insertion call, other than the flags in settings.py and the filters in filling/.

Each value is a judgement, for the reason beside it, and not an optimum that an experiment showed.
Kernels of reads/ are compiled anew after a change.
"""

# Finding sites.
LEAST_ALLELE_SHARE = 0.35  # of one haplotype's coverage, for a branch: above errors, below an allele's usual dips
PAIRING_REACH_IN_K = 3  # between a site's two junctions; a small variant beside it moves one by up to k
# This one changes calls on real reads, though not on the simulated ones that were tried.
LONE_BRANCH_IN_K = 2  # how far a junction with no partner must lead; the tip that an error makes ends within k
ROUGH_SITE_SLACK = 50  # bases by which another caller's position may be off: a part of a read's length
LONGEST_DELETION = 10_000  # that is told from an insertion site; as long as the longest insertion, by default
BASES_PER_DIFFERENCE = 5  # denser differences are one event, such as a short inversion, and not several small ones

# Recruiting reads.
NOVEL_SHARE = 0.4  # of one haplotype's coverage, for some k-mer of a novel run; rarer runs are errors
ENOUGH_COVERAGE = 120  # deeper samples are downsampled to this, which leaves each haplotype dozens of reads
ENOUGH_RARE_COVERAGE = 25  # or to this for the rarest allele of a population, which leaves it no gap
PLAIN_MISMATCHES = 1  # in each read of a mapped pair that is left out: a SNP or an error, and never a junction
MOST_INDEXED_COPIES = 12  # a k-mer that the sample has more often would flood the pileup with reads from elsewhere

# The weight of a vote for the contig's next base. A read that surely belongs there has 1; see reads/pileup.py.
REPEAT_WEIGHT = 0.1  # of all copies together, for reads wholly in a repeat: ten per copy weigh as one sure read
FULL_OVERLAP = 100  # bases on the contig that give a read its whole weight: the length of a short read
VARIANT_PENALTY = 0.03  # for each trusted base that disagrees, which marks another copy or the other haplotype
ERROR_PENALTY = 0.7  # for any other base that disagrees, which is most likely a sequencing error
UNTRUSTED_WEIGHT = 0.1  # for a vote by such a base
REUSE_PENALTY = 0.1  # a read that fits a second place is in a tandem repeat, and cannot tell how long that is
LOST_MATE_PENALTY = 0.2  # its mate should lie on the contig already, and does not
MOST_MATE_VARIANTS = 1  # with which a read still vouches for its mate: one may be a heterozygous SNP
GUIDE_WEIGHT = 1 / 4  # of the reference that is being copied: under one sure read, over several unsure ones
GRAPH_WEIGHT = 1 / 2000  # of the graph, which should decide only where nothing else speaks
CLEAR_MAJORITY = 3  # a vote is close unless the winner has so many times the weight of the runner-up

# The reads across a junction.
JUNCTION_BASES = 16  # that a read needs on each side of it; fewer may match by chance
FOREIGN_VARIANTS = 3  # trusted mismatches that put a read in another copy; one or two may be the sample's SNPs
LEAST_JUNCTION_READS = 2  # one may be a chimera
FOREIGN_PER_AGREEING = 2  # with more reads from other copies than this, those that agree may do so by error...
LEAST_PLACING_READS = 4  # ...unless so many of them can come from nowhere else: twice the usual least

# The quick look before a site is assembled.
SCREENED_READ_IN_K = 2.5  # the least mean length of mates; with shorter or single reads, too few tell at a glance
SMALL_DELETION = 50  # bases that a read may skip and still count as plain; longer deletions are worth assembling
LEAST_PLAIN_READS = 4  # that explain a site at which the reference's own path is missing

# Arriving at the far flank.
TARGET_BASES = 400  # of it that are looked for: about a fragment, which leaves room for a deletion at the site
UNSEEN_HOMOLOGY = 150  # how far behind a lone junction its partner may lie: about a read
ARRIVAL_KMERS = 20  # unique k-mers of it that the contig must pass; an insertion may share a few by chance
REPEATED_ARRIVAL_KMER = 0.25  # what a repeated one counts, as the insertion may hold another copy of it
DRIFT = 20  # bases by which those k-mers may be out of step, for small indels in the flank
SETTLED_KMERS = 5  # after so many at the flank's start, a jump ahead is a deletion there and no part of the insertion
DOUBLED = 1.5  # times the coverage, from which a homozygous insertion may have copied a k-mer: halfway to twice
MOST_STRAYED = 400  # unique k-mers that are not doubled, after which a contig has missed the far flank: its length

# Trusting a contig. The first and the last change calls on real reads, though not on the simulated ones tried.
BASES_PER_CLOSE_VOTE = 200  # denser close votes are a repeat; a person's heterozygous SNPs are five times rarer
UNCONFIRMED_CLOSE_VOTES = 4  # that one side may pass with no word from the other: a few SNPs' worth
LEAST_OVERLAP = 60  # unique k-mers that two unfinished contigs must share to be joined: about a read's worth

# Assembling from the graph alone.
MISFIT = 0.6  # copies by which a k-mer's count may differ from its uses on a path: just over halfway to the next
COMMON_REPEAT = 10  # copies; a path through a repeat with more is likely to have rivals that a narrow search misses

# Describing an insertion.
FREE_COST = 10  # the reference under it counts as kept if it aligns at this cost, that of a few small variants...
COST_PER_BASE = 0.5  # ...plus so much for each base, which is less than unrelated sequence costs
COPY_EDITS = 0.1  # per base, from its source: the usual bound of a segmental duplication
ELEMENT_EDITS = 0.25  # per base, from a mobile element, whose copies have drifted from the consensus
SHORTEST_ELEMENT = 50  # bases; shorter sequences match some element that well by chance
