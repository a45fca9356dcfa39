"""find-insertions: where the sample's graph leaves the reference and where it comes back."""
