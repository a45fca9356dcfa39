"""Whether reads are of a length that a method can use, and if not, why."""

from collections import Counter

from junctura.formats.reads.batch import ReadBatch


class FitLengths:
    def __init__(self, longest: int, shortest_single: int, shortest_mate: int) -> None:
        self._longest, self._shortest_single, self._shortest_mate = longest, shortest_single, shortest_mate

    def count(self, batch: ReadBatch) -> Counter[str]:
        """The `reads`, the `bases`, and the bases in reads of each unfit kind."""
        lengths, is_paired = batch.lengths(), batch.is_paired()
        unfit = {
            "long": lengths > self._longest,
            "short_single": ~is_paired & (lengths < self._shortest_single),
            "short_paired": is_paired & (lengths < self._shortest_mate),
        }
        bases = {kind: int(lengths[is_unfit].sum()) for kind, is_unfit in unfit.items()}
        return Counter(reads=len(lengths), bases=int(lengths.sum()), **bases)

    def complaint(self, counts: Counter[str]) -> str:
        """Empty if at least half of the bases are of use."""
        causes = {
            "long": f"most reads are over {self._longest:,} bases long",
            "short_single": f"most reads have no mate and are under {self._shortest_single} bases long",
            "short_paired": f"most reads are under {self._shortest_mate} bases long",
        }
        if 2 * sum(counts[kind] for kind in causes) <= counts["bases"]:
            return ""
        return causes[max(causes, key=counts.__getitem__)]
