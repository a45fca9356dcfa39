"""The compacted de Bruijn graph: building it, storing it and walking on it."""
