"""The JSON files of one report: checked against each other, and with the parts of each run put together."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath

from junctura.errors import DataError
from junctura.formats.documents import kind_of
from junctura.formats.fingerprint import Contig, contigs_in, require_same_reference
from junctura.formats.runs import Result, Run, runs_in
from junctura.variants.methods import METHODS
from junctura.variants.results import MERGED

# In the order in which the tools run.
KINDS = ("trim", "graph", *(kind for method in METHODS.values() for kind in method.file_kinds), MERGED)


@dataclass(frozen=True)
class Results:
    runs: list[Run]
    contigs: list[Contig]  # empty if no file was made from a reference

    def of_kind(self, *kinds: str) -> list[Run]:
        return [run for run in self.runs if run.kind in kinds]

    @property
    def samples(self) -> list[str]:
        return list(dict.fromkeys(name for run in self.runs for name in run.samples))

    @property
    def regions_files(self) -> list[str]:
        """The names of those that confined any run."""
        inputs = (entry for run in self.runs for entry in run.first["inputs"])
        return list(dict.fromkeys(PurePath(entry["path"]).name for entry in inputs if entry["role"] == "regions"))

    @property
    def reference_length(self) -> int:
        return sum(contig.length for contig in self.contigs)


def gather_results(sources: Sequence[Result]) -> Results:
    """Refuses files from different references, and any that would be counted twice."""
    for path, document in sources:
        if kind_of(document) not in KINDS:
            raise DataError(path, f"a {kind_of(document)} file holds nothing to report; leave it out")
    return Results(sorted(runs_in(sources), key=lambda run: KINDS.index(run.kind)), _shared_contigs(sources))


def _shared_contigs(sources: Sequence[Result]) -> list[Contig]:
    stored = [(path, document["reference"]) for path, document in sources if "reference" in document]
    if not stored:
        return []
    # A file made from a BAM knows no digests, so it could not tell two other files apart.
    best_path, best = max(stored, key=lambda pair: sum("md5" in contig for contig in pair[1]["contigs"]))
    contigs = contigs_in(best)
    for path, reference in stored:
        if reference != best:
            require_same_reference(path, contigs_in(reference), best_path, contigs)
    return contigs
