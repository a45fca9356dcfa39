"""The one model of a variant, and its forms in files. Start at model.py.

methods.py lists the methods. Each finder has a module of its name here, with its kind of evidence: how that is held in
JSON, and what it adds to a VCF record. spelled.py has the same for known alleles and those that the reads spell.
results.py reads the variants of any JSON file, vcf.py makes their records, and call_set.py writes a merged set of them.
Nothing here needs a kernel.
"""

from junctura.variants.model import Allele, AlleleType, Evidence, Genotype, Interval, Place, Variant

__all__ = ["Allele", "AlleleType", "Evidence", "Genotype", "Interval", "Place", "Variant"]
