"""Turns the JSON files of any tools into one HTML page, and a table for MultiQC. Start at build.py.

results.py puts the files together, calls.py takes the variants from them, and checks.py and panels.py judge and show
the data. page.py fills the `templates` with as many calls as selection.py lets fit, and `evidence` draws each with
canvas.py. The words come from glossary.py, wording.py, effect_wording.py and numbers.py.
"""
