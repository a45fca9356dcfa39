"""fill: assembles the sample's allele at each site, checks it, and describes it.

fill             the run, over all sites
context          what all steps share
gathering        one pass over the reads, for all sites
assembling       chooses among the means for one site:
  screening        none, if a quick look at the reads shows nothing to assemble
  from_reads       a contig from each flank
  from_graph       with no reads, the cheapest path between the two junctions
  crossing         the cheapest path from one junction to wherever the reference goes on
  copies           two ends, joined by another copy of their element
  loops            puts back what any of those cut short
calls            makes a call of it, with depth, classification and families
rivals, outputs  each event once, and the files
"""
