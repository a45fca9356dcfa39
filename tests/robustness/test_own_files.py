"""Junctura's own files, damaged, edited or from a later version, in each tool that reads them."""

import gzip
import json
import math
import re
import struct
from pathlib import Path

import numpy as np
import pytest
import xxhash

from junctura import DataError, read_result
from support.chain import chain_in, readers_of
from support.running import attempt, refusal

FIXTURES = Path(__file__).parents[1] / "fixtures"
BINARY = {"GRAPH": "graph", "INDEX": "fm-index", "EVIDENCE": "read-evidence", "CLONES": "clones"}
NAMED_AS_DAMAGED = r"bad\.dat.*(damaged|cut short|empty|not an? \S+ file)"


@pytest.fixture
def chain(tmp_path_factory):
    return chain_in(tmp_path_factory.getbasetemp())


def sections(content):
    """The start and end of each part, by the layout in docs/files.md."""
    at = 44 + int.from_bytes(content[28:36], "little")
    parts = [(0, 8), (8, 24), (24, 28), (28, 36), (36, 44), (44, at)]
    for array in json.loads(content[44:at])["arrays"]:
        size = np.dtype(array["dtype"]).itemsize * math.prod(array["shape"])
        parts.append((at, at := at + size + -size % 64))
    assert at == len(content)
    return [(start, end) for start, end in parts if start < end]


def flipped(content, at):
    return content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]


def resealed(content, version=None, header=None):
    """With a right checksum."""
    end = 44 + int.from_bytes(content[28:36], "little")
    header = content[44:end] if header is None else header.ljust(end - 44)
    lead = content[:24] + struct.pack("<IQ", version or content[24], len(header))
    return lead + struct.pack("<Q", xxhash.xxh3_64_intdigest(lead + header)) + header + content[end:]


def written(path, content):
    path.unlink(missing_ok=True)  # the old one may still be mapped
    path.write_bytes(content)
    return path


def damaged_copies(whole):
    """Each section is cut off in one, and has a bit flipped in another."""
    damaged = [bad for start, end in sections(whole) for bad in (whole[:start], flipped(whole, (start + end) // 2))]
    return [*damaged, whole[:-1], whole + whole]


@pytest.mark.parametrize(("tool", "kind"), [("graph-count", "bins"), ("graph-join", "fragments")])
def test_a_damaged_or_newer_part_of_a_split_build_is_refused(tmp_path, tool, kind):
    whole = (FIXTURES / f"v1.{kind}").read_bytes()
    for content in damaged_copies(whole):
        assert re.search(NAMED_AS_DAMAGED, refusal(tmp_path, tool, written(tmp_path / "bad.dat", content)))
    newer = written(tmp_path / "newer", resealed(whole, 99))
    assert f"{kind} format version 99 is newer" in refusal(tmp_path, tool, newer)


@pytest.mark.parametrize("role", BINARY)
def test_damage_to_any_section_is_refused_by_name(chain, tmp_path, role):
    tools = readers_of(role)
    for number, content in enumerate(damaged_copies(chain.files[role].read_bytes())):
        bad = written(tmp_path / "bad.dat", content)
        message = chain.refusal(tmp_path, tools[number % len(tools)], **{role: bad})
        assert re.search(NAMED_AS_DAMAGED, message)
        assert attempt("inspect", bad).status == 1


@pytest.mark.parametrize("role", BINARY)
def test_a_newer_compressed_or_other_binary_file_says_so(chain, tmp_path, role):
    whole, other = chain.files[role].read_bytes(), "GRAPH" if role == "INDEX" else "INDEX"
    assert resealed(whole) == whole
    for tool in readers_of(role):
        for content, cause in [
            (resealed(whole, whole[24] + 1), f"{BINARY[role]} format version {whole[24] + 1} is newer"),
            (gzip.compress(whole, 1), "decompress it"),
            (
                chain.files[other].read_bytes(),
                "this is a graph file" if role == "INDEX" else "this is an fm-index file",
            ),
        ]:
            assert cause in chain.refusal(tmp_path, tool, **{role: written(tmp_path / "bad", content)})


@pytest.mark.parametrize(
    "header",
    [
        b"[]",
        b"\xff",
        b'{"meta": {}, "arrays": [{"name": "a", "dtype": "O", "shape": [1], "checksum": ""}]}',
        b'{"meta": {}, "arrays": [{"name": "a", "dtype": "<i8", "shape": [-8], "checksum": ""}]}',
    ],
)
def test_a_header_that_makes_no_sense_is_refused(chain, tmp_path, header):
    bad = written(tmp_path / "bad", resealed(chain.files["GRAPH"].read_bytes(), header=header))
    assert "bad, header: its layout" in chain.refusal(tmp_path, "find-inversions", GRAPH=bad)


def json_files(chain):
    """One of each kind."""
    paths = sorted(path for path in chain.folder.glob("*/p.*.json") if not path.name.endswith("_mqc.json"))
    kinds = {json.loads(path.read_text())["schema"]: path for path in paths}
    assert len(kinds) == 12
    return kinds.values()


def edits(value):
    """Copies that each differ in one value, or lack one entry."""
    if isinstance(value, dict):
        for key, member in value.items():
            yield {other: value[other] for other in value if other != key}
            yield from (value | {key: edited} for edited in edits(member))
    elif isinstance(value, list):
        yield value[1:] if value else [0]
        yield from ([edited, *value[1:]] for item in value[:1] for edited in edits(item))
    else:
        yield value + "A" if isinstance(value, str) else not value if isinstance(value, bool) else (value or 0) + 1


def test_every_edit_and_cut_of_every_json_file_is_refused(chain, tmp_path):
    for path in json_files(chain):
        whole = path.read_bytes()
        cuts = [whole[:at] for at in range(0, len(whole) - 2, 211)]
        for content in [*cuts, whole + whole, *(json.dumps(edited).encode() for edited in edits(json.loads(whole)))]:
            with pytest.raises(DataError, match=r"bad\.dat"):
                read_result(written(tmp_path / "bad.dat", content))


def test_a_json_file_may_be_laid_out_anew(chain, tmp_path):
    for path in json_files(chain):
        document = json.loads(path.read_text())
        indented = json.dumps(document, indent=4, sort_keys=True).replace("\n", "\r\n")
        like_jq = re.sub(r"(?<=\d)\.0(?=[,\]}])", "", json.dumps(document))
        for content in (indented.encode("utf-8-sig"), like_jq.encode("utf-16"), gzip.compress(path.read_bytes())):
            assert read_result(written(tmp_path / "new", content)) == document


def test_the_checksum_is_as_documented(chain):
    document = json.loads(chain.files["SITES"].read_text())
    stored = document.pop("checksum")
    assert stored == xxhash.xxh3_64_hexdigest(json.dumps(document, sort_keys=True, separators=(",", ":")).encode())


@pytest.mark.parametrize(("tool", "role"), [("fill", "SITES"), ("merge-calls", "RESULTS"), ("report-calls", "RESULTS")])
def test_tools_refuse_an_edited_or_newer_json_file(chain, tmp_path, tool, role):
    whole = (chain.files["SITES"] if role == "SITES" else chain.files["RESULTS"][0]).read_bytes()
    for content, cause in [
        (re.sub(rb'("leaves"|"start"): 1', rb"\1: 2", whole), "was edited or damaged"),
        (re.sub(rb'"schema_version": \d+', b'"schema_version": 99', whole), "version 99 is newer"),
        (whole.replace(b'"ploidy": 2', b'"ploidy": NaN'), "not a valid"),
        (whole.replace(b'"ploidy": 2', b'"ploidy": ' + b"[" * 100_000), "nesting"),
        (whole.replace(b'"ploidy": 2', b'"ploidy": ' + b"9" * 5000), "a number that is longer"),
    ]:
        message = chain.refusal(tmp_path, tool, **{role: written(tmp_path / "bad.dat", content)})
        assert "bad.dat" in message and cause in message


def test_whole_numbers_that_were_rewritten_as_fractions_still_work(chain, tmp_path):
    content = re.sub(rb'("leaves"|"start"|"end"): (\d+)', rb"\1: \2.0", chain.files["RESULTS"][0].read_bytes())
    results = [written(tmp_path / "new", content), chain.files["RESULTS"][1]]
    assert chain.result(tmp_path / "out", "merge-calls", RESULTS=results) == chain.clean["merge-calls"]


def test_a_json_file_of_another_kind_is_named(chain, tmp_path):
    message = chain.refusal(tmp_path, "fill", SITES=chain.files["RESULTS"][0])
    assert "this is an insertions file; expected a sites JSON file" in message
