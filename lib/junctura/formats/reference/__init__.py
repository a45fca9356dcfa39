"""The reference genome. Its file is read once; no index is used or written.

`records` takes the sequences out of FASTA, GenBank or GFF3. `reading` checks them, and has `packing` make the
`Reference` of `genome`, less any `exclusions`.
"""

from junctura.formats.reference.exclusions import Exclusions
from junctura.formats.reference.genome import Reference
from junctura.formats.reference.reading import read_reference

__all__ = ["Exclusions", "Reference", "read_reference"]
