"""Reads alignments as raw BAM records, for kernels that need positions and tags rather than sequences."""
