"""Local assembly from whole reads and their mates, which cross repeats that the graph's k-mers cannot.

Read recruitment, once for all sites:
    novel_kmers   a Bloom filter of the k-mers that the sample has and the reference lacks
    recruitment   one pass over the reads keeps each pair that holds one of them
    pairs         downsamples deep samples, and cuts the adapters from mates that outrun their fragment
    read_index    the kept reads, and which of them hold a k-mer

Assembly, for each side of each site:
    screening     a quick look at the reads across the junction, which spares most sites the rest
    pileup        the reads that lie on a growing contig, and the weight of each one's vote
    extension     grows the contig from one flank, a base at a time, until it runs into the other
"""
