"""The numbers that decide a genotype. Kernels are compiled anew after a change.

Those marked "measured" were set on simulated reads of HG002's chromosome 20 and of five pairs of strains; the figures
for other people and strains are in docs/accuracy.md. The rest are judgements, for the reason beside each.
"""

LARGE = 50  # bases: the field's line between an indel and a structural variant
NEARLY_LARGE = 35  # a change that a better haplotype may well make large
SIMILAR_LENGTH = 0.8  # of the longer growth, for two alleles to be one variant; benchmarks ask for 0.7

# Which fragments count.
MARKER_LENGTH = 25  # long enough to be unique in a human genome, and to survive in a noisy allele of a panel
LEAST_MARKERS = 2  # that do not overlap: one SNP or error at another place can make one
LONGEST_READ = 1_000  # longer ones are no short reads, and have indels that laying.py does not allow for
SHORTEST_FRAGMENT = 64  # bases read; fewer seldom hold two markers
LEAST_BASE_QUALITY = 13  # under it, one base in twenty is wrong, and it says no more than an N
COPY_DIFFERENCES = 0.04  # per base, between two copies of a read: twice the errors of a poor one
AMPLICON_COPIES = 8  # of the mean fragment. Shotgun libraries stay under 2, even amplified ones.
ENOUGH_DEPTH = 150  # a deeper locus is thinned to this, which leaves each haplotype dozens of reads
ENOUGH_RARE_DEPTH = 50  # for the rarest allele of a population; it fixes the share to within a fifth

# The likelihood.
MOST_EDITS = 0.25  # per base, for a read to be placed at all; unrelated sequence takes about 0.45
PLACEMENT_SLACK = 2  # edits beyond a read's best; a worse placement adds under a thousandth
EDIT_CHANCE = 0.05  # far above a sequencer's, as one small variant that a haplotype lacks costs an edit in many reads
STRAY_SHARE = 0.01  # of fragments that are chimeras or the like: a tenth of that in whole genomes, more in exomes
STRAYS_PER_RAREST = 0.1  # if rarer alleles are wanted. Few chimeras fit any one junction, so this still is generous.
TELLING = 10  # times as likely with an allele as without it, for a fragment to speak for it
EDITS_PER_MARKER = 3  # beyond the first. Each shows that every other place differs, mostly by far more than one base.
# Fragments with only new k-mers may be from another copy of the new sequence.
UNANCHORED_CAP = 10  # the most log-likelihood that those can take from a genotype

# The priors of an allele in a sample.
CANDIDATE_PRIOR = 0.02  # low, as finders are generous and most of a panel is other people's
NEW_REPEAT_PRIOR = 0.002  # for a large allele of a tandem repeat that only the search gave, which has tried hundreds
NEW_PRIOR = 0.0002  # elsewhere, where finders miss little: one haplotype with three copies fits as two with two do
SECOND_ALLELE_GAIN = 10  # a locus with one variant allele is likely to have another

# The search.
DEPTH_PER_SOLID_COUNT = 12  # of one haplotype. A word is solid at 2 reads plus the root of so many: 3 at 15x, 4 at 50x.
EXPLAINED_SAY = 0.2  # of a read that the other haplotype explains; it may be this one's too
ROOM_TO_GROW = 4_000  # bases beyond the longest candidate; reads seldom order the units of a longer expansion
PATIENCE = 24  # moves with no gain. With the next two it bounds the time. Measured: the bound on work costs no calls.
MOST_MOVES = 150
MOST_WORK = 15_000_000  # steps of reads in walks, about a fifth of a second
FINALISTS = 4  # genotypes of different lengths from each search
FINALISTS_REACH = 15  # of log-likelihood behind the best; no prior makes up for more

# Inversions between inverted repeats.
LONGEST_SWITCH = 1_000_000  # bases. The further apart two Alus may be, the more of them a misplaced pair joins.
LEAST_LINKS = 3  # fragments across its junctions, to be judged at all; fewer could not pass
MOST_CROSSOVERS = 8  # exact blocks of one inexact repeat that compete; an Alu pair has about four

# Populations.
MOST_IN_MIXTURE = 6  # haplotypes at one locus; it bounds the time
SLIPPERY_RUN = 4  # bases of a run beyond those gained or lost; a polymerase seldom slips in shorter ones
MIXED_SUPPORT, MIXED_SHARE = 6, 0.02  # fragments for each allele, and the least share of each: twice the strays'

# Which allele a haplotype carries.
SAME_ALLELE_EDITS = 0.1  # per base gained or lost, beyond the haplotype's small variants
LEAST_INVERSION_LIKENESS = 0.7  # of the way from the reference to the inversion; ragged junctions take the rest
OVERHANG = 60  # bases by which a new allele may reach into a flank, where a walk may have landed late
# A new allele is written as a pure insertion or deletion if the rest aligns at this cost, where a mismatch is 4:
# two SNPs, a twentieth of the change, and a SNP in every hundred bases that are kept.
FREE_COST, COST_PER_CHANGED_BASE, COST_PER_KEPT_BASE = 10, 0.2, 0.04

# Signs that the best genotype is not the true one.
MOST_UNEXPLAINED = 0.25  # of the sound anchored fragments. Measured: a right genotype left up to 0.16 in real reads.
MOST_DEPTH_DEVIATION = 3  # standard deviations
DEPTH_BIAS = 0.1  # by which the depth of a core may be off, beyond chance, as by its GC content
LEAST_SPANNING, UNSPANNED_SHARE = 9, 0.1  # a place is unspanned with under this share of at least so many fragments
# Repeats may hide most fragments of one junction, so it need have only this share of them, at this chance.
LEAST_JUNCTION_SHARE, JUNCTION_IMBALANCE = 0.2, 0.001
RAREST_ALLELE, RARITY_EVIDENCE = 0.25, 6  # under this fraction, by so much log-likelihood, it is no heterozygote

# The chance that a called allele is wrong all the same. Measured: the share of false calls of each kind.
MISFIT_RISK = 0.5  # one of the signs above
DISPUTED_RISK = 0.33  # two searches disagree, or not even pairs can order the units of its repeat
LONG_REPEAT_RISK = 0.07  # only pairs can order them
LONG_CHANGE, LONG_CHANGE_RISK = 1_000, 0.05  # no pair spans so many bases
REPEAT_RISK = 0.02  # in any other tandem repeat
LEAST_RISK = 0.002
LENGTH_SLACK = 0.2  # of the growth, around the credible lengths. Measured: nine intervals in ten then hold the truth.

# Passing.
LEAST_QUALITY = 10
LEAST_SUPPORT = 2  # fragments; one may be a chimera
# The inside of a long deletion may be deeper than its genotype allows by this share of the flanks' depth: a third of
# the way to one more copy. Measured: in shorter ones, the depth of their few unique k-mers refuted true calls.
DEPTH_EXCESS, LONG_DELETION = 0.17, 10_000
