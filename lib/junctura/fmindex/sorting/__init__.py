"""Sorts the suffixes of a text on all threads, a slice of the suffix array at a time. Start at `transform`.

`buckets` deals suffixes out by their first bases, and sorts each bucket by the next ones. `comparing` orders those that
still tie. It reads a bounded part of any repeat, because `cover` has ranked a sample of the suffixes beforehand
(Kärkkäinen's blockwise suffix sorting).
"""
