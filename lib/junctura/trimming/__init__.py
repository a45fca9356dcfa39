"""Read trimming. `trimmer.trim_batch` works in memory; `adapters` finds adapters; `run` writes files."""
