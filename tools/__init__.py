"""Junctura's executables, installed as `junctura_tools`. Each parses arguments and calls the library."""
