"""Local assembly from whole reads and their mates.

novel_kmers the k-mers that mark a read as foreign to the reference
pairs       thins deep samples, and cuts the adapters from mates that outrun their fragment
recruitment one pass over the reads keeps those pairs, and indexes them by the graph's k-mers
pileup      the reads that lie on a growing contig, and how far each can be trusted
extension   grows a contig from one flank of a site, a base at a time, by the vote of the pileup
"""
