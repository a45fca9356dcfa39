"""What real libraries have beyond uniform reads with substitutions. docs/hard-data.md says how each was measured."""

from dataclasses import dataclass, replace

Table = tuple[tuple[float, float], ...]  # rows of (x, y), by rising x


@dataclass(frozen=True)
class Artefacts:
    """Each is absent by default."""

    duplicates: float = 0  # the share of the pairs that are further copies of a fragment
    chimeras: float = 0  # the share of the fragments that go on at a random place of the genome
    fold_backs: float = 0  # the share of the fragments that start with an inverted copy of bases close by
    depth_by_gc: Table = ()  # (GC share of a fragment, relative depth); linear between the rows, and level outside them
    # (fewest bases of a repeat, the chance that a fragment has one unit more or fewer of it)
    homopolymer_slippage: Table = ()
    tandem_slippage: Table = ()  # for units of 2 to 4 bases
    # The mean Phred quality in equal parts of a read. If given, errors follow the qualities, not `Library.error_rate`.
    qualities: tuple[float, ...] = ()


# Illumina whole genomes of NA12878 and NA12890.
WHOLE_GENOME = Artefacts(
    duplicates=0.004,
    chimeras=0.0013,
    fold_backs=0.0007,
    depth_by_gc=((0.25, 1.06), (0.30, 1.05), (0.35, 1.05), (0.40, 0.97), (0.45, 0.98), (0.50, 0.95)),
    homopolymer_slippage=((6, 0.0017), (9, 0.012), (12, 0.07), (16, 0.13)),
    tandem_slippage=((6, 0.0001), (9, 0.0014), (12, 0.006), (16, 0.028)),
    qualities=(37.1, 38.8, 38.0, 36.5, 33.5),
)
# An exome of HG002. It is too small, and its depth too uneven, to give the other rates.
AMPLIFIED = replace(WHOLE_GENOME, duplicates=0.22, chimeras=0.063, fold_backs=0.07)
