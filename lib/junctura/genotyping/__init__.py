"""genotype-calls: the finders propose alleles, and the read pairs of each sample decide among them.

calling/ goes between files and this engine, which starts at run.py. The numbers that decide are in thresholds.py.
switches/ is a finder of its own, for inversions between inverted repeats.

1. Where to look. changes.py says what an allele does, and loci.py groups those that compete.
2. Which reads. markers.py finds the k-mers that tie a fragment to a locus, and recruiting.py files each fragment under
   its loci (records.py). recruits.py hands them out without their copies (fragments.py). In the same way, controls.py
   measures each sample's library (library.py).
3. Which haplotypes. At each locus (judging.py), the fragments in the flanks are set aside (bystanders.py). search.py
   has the others spell rivals to the candidates: see trials.py and assembler.py, whose kernels are correcting.py,
   laying.py and walking.py.
4. Which genotype. scoring.py aligns the fragments to the finalists (aligning.py, placements.py) and weighs each pair
   of them (likelihood.py). alleles.py says which alleles a haplotype carries (differences.py), and posterior.py what
   follows for each (support.py). In a population, mixture.py takes the place of that (shares.py).
5. How sure. doubts.py allows for the haplotypes that were never tried (spanning.py), and for an inversion that shows
   only one junction (junctions.py). verdicts.py sums up.

sample_at_locus.py takes one sample through the last three steps.
"""
