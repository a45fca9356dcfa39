"""From reads to a graph file, in five steps that each hold one range of bins in memory at a time.

partition    reads -> super-k-mers, binned by the minimizer of their (k-1)-mers
counting     a bin -> its solid k-mers, compacted as far as the bin can see: fragments
gluing       fragments -> unitigs
layout       unitigs -> the text and the abundances, in an order that depends on nothing but the unitigs
indexing     the text -> the minimizer index, then the links (linking.py)

partition.py has minimizers.py to help it, and counting.py has duplicates.py, kmer_table.py and compaction.py.
binning.py drives those two steps, and build.py all five. sharded.py runs them as separate jobs, with bin_files.py
between them.
"""
