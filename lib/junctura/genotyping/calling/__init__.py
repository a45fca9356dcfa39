"""genotype-calls around its engine: from files to changes, and from verdicts to files. Start at genotype.py.

known.py reads the alleles of anyone's VCF, candidates.py lists every allele that is to compete, and outcomes.py makes
variants of the verdicts. translating.py goes between a variant and a change.
"""
