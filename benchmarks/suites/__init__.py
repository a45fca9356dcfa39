"""One module per benchmark. Each has `run(bench) -> str`."""
