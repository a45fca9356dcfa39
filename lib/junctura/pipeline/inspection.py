"""junctura inspect: verifies one of our files and describes it."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from junctura.clones.clone_file import CLONES_FILE
from junctura.errors import DataError
from junctura.fmindex.index import FM_INDEX
from junctura.formats.container import check_kind, kind_in, open_container
from junctura.formats.documents import parse_document
from junctura.formats.streams import InputStream
from junctura.graph.building.bin_files import BINS_FILE, FRAGMENTS_FILE
from junctura.graph.storage import GRAPH_FILE
from junctura.microinversions.evidence import EVIDENCE

BINARY_KINDS = {kind.name: kind for kind in (GRAPH_FILE, FM_INDEX, EVIDENCE, CLONES_FILE, BINS_FILE, FRAGMENTS_FILE)}
_LONGEST_LIST = 8


def describe_file(path: Path) -> list[str]:
    with InputStream(path) as stream:
        if not kind_in(stream.peek(24)):
            return list(_lines(parse_document(stream)))
    file = open_container(path)
    if file.kind not in BINARY_KINDS:
        raise DataError(path, f"this Junctura knows no {file.kind} files; upgrade Junctura")
    check_kind(path, file.kind, file.version, BINARY_KINDS[file.kind])
    bins = [array for name, array in file.arrays.items() if name.isdecimal()]
    arrays = {
        name: f"{array.dtype} {list(array.shape)}, {array.nbytes:,} bytes"
        for name, array in file.arrays.items()
        if not name.isdecimal()
    }
    if bins:
        arrays["bins"] = f"{len(bins):,}, {sum(array.nbytes for array in bins):,} bytes"
    about = {"kind": file.kind, "format_version": file.version, "made_by": BINARY_KINDS[file.kind].made_by}
    return list(_lines(about | {"checksum": file.checksum} | file.meta | {"arrays": arrays}))


def _lines(members: Mapping[str, Any], indent: str = "") -> Iterator[str]:
    """An outline. Lists of calls, and other long lists, are only counted."""
    for name, value in members.items():
        if isinstance(value, dict):
            yield f"{indent}{name}:"
            yield from _lines(value, indent + "  ")
        elif not isinstance(value, list):
            yield f"{indent}{name}: {value:,}" if type(value) is int else f"{indent}{name}: {value}"
        elif len(value) > _LONGEST_LIST or any(isinstance(item, dict) and "genotypes" in item for item in value):
            yield f"{indent}{name}: {len(value):,} entries"
        elif any(isinstance(item, dict) for item in value):
            yield from _lines({name: {str(number): item for number, item in enumerate(value, 1)}}, indent)
        else:
            yield f"{indent}{name}: {', '.join(map(str, value))}"
