"""What scripts/test-galaxy runs. `make_data` needs Junctura's Python, and all the others planemo's."""
