"""From alignments to clones. `reconstructor` runs the steps: scanning, then survey, then chaining."""
