"""How work is run: compilation, threads, memory, shards and progress."""
