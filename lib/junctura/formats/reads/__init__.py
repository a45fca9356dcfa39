"""The one reader for reads: FASTQ, FASTA, BAM, CRAM and SAM. Start at `sources.open_samples`."""
