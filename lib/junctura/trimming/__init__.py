"""Read trimming. `trimmer.trim_batch` works in memory; `run` writes files."""
