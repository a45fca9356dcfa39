"""Turns the JSON files of any tools into one HTML page, and a table for MultiQC. Start at build.py."""
