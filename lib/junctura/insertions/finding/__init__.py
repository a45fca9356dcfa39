"""find-insertions: where the sample's graph leaves the reference and where it comes back.

find               the run, over all windows of the reference
scanner            the junctions of one window, and from those:
  pairing            its sites
  small_variants     its SNPs and short indels
refining           for fill: the sites at another caller's rough positions
"""
