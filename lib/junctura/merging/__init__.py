"""merge-calls: one call set from the results of any methods and shards. It stands above the methods."""
