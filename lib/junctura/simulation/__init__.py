"""Plants variants in a genome and sequences it, for the demo, the tests and the benchmarks."""
