"""The tools in order on one machine: junctura call, the demo, and a look into any of their files."""
