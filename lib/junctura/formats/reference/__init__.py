"""The reference genome. Its file is read once, and no index is written.

`records` takes the sequences out of FASTA, GenBank or GFF3. `reading` checks them, and has `packing` make the
`Reference` of `genome`, less any `exclusions`.

A run on a few regions leaves it in its file (`indexed`, by a `fasta_index`), and searches an `excerpt`.
"""

from junctura.formats.reference.exclusions import Exclusions
from junctura.formats.reference.genome import Reference
from junctura.formats.reference.reading import read_reference

__all__ = ["Exclusions", "Reference", "read_reference"]
