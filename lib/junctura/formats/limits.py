"""The sizes past which a file is refused, so that a wrong one cannot fill the memory. See docs/limits.md."""

LONGEST_LINE = 64 << 20  # of text that is read by lines, such as BED, VCF and GFF
LARGEST_FASTQ_RECORD = 64 << 20
LONGEST_TITLE = 1 << 20  # of a contig
LARGEST_TABLE = 16 << 20  # a sample sheet, or a list of read files
LARGEST_JSON = 1 << 30  # unless it starts as ours do: a cohort's may be larger
