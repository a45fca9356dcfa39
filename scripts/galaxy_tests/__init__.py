"""What scripts/test-galaxy runs. `make_data` needs Junctura's Python, `web` Galaxy's, and the rest planemo's."""
