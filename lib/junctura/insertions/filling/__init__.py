"""fill: assembles the sample's allele at each site, checks it, and describes it."""
