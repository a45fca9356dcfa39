"""Insertions: finding their sites (after MindTheGap), and assembling their sequence."""
