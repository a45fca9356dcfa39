"""From clones to calls. `search` runs the steps: seeds, junctions, events, then judging."""
