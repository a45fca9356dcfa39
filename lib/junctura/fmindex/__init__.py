"""An FM-index of a reference.

`build` writes it, by way of `text`, `sorting` and `bwt`, and `index` opens it. Patterns are looked up exactly by
`search`, with mismatches by `mismatches`, and with gaps too by `inexact`. `shortcuts` saves their first steps.
"""
