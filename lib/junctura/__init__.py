"""Junctura finds the insertions and inversions that short-read mappers lose."""

__version__ = "0.1.0"
