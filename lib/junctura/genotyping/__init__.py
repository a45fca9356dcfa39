"""genotype-calls: the reads judge every allele."""
