"""The sniffers on the files of each format version, with a stand-in for Galaxy's base class."""

import runpy
import sys
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

ROOT = Path(__file__).parents[2]
DATATYPES, FIXTURES = ROOT / "galaxy_wrappers" / "datatypes", ROOT / "tests" / "fixtures"
EXTENSIONS = {".graph": "junctura_graph", ".fmi": "junctura_index", ".clones": "junctura_clones"}


class Binary:
    def set_peek(self, dataset):
        dataset.peek = "binary data"


@pytest.fixture
def datatypes(monkeypatch):
    """By extension, as datatypes_conf.xml registers them."""
    monkeypatch.setitem(sys.modules, "galaxy.datatypes.binary", SimpleNamespace(Binary=Binary))
    module = runpy.run_path(str(DATATYPES / "junctura_datatypes.py"))
    registered = ElementTree.parse(DATATYPES / "datatypes_conf.xml").iter("datatype")
    return {entry.get("extension"): module[entry.get("type").partition(":")[2]]() for entry in registered}


def peek(datatype, path):
    dataset = SimpleNamespace(dataset=SimpleNamespace(purged=False), get_file_name=lambda: str(path))
    datatype.set_peek(dataset)
    return dataset.peek


@pytest.mark.parametrize("path", sorted(FIXTURES.iterdir()), ids=lambda path: path.name)
def test_a_file_is_claimed_by_its_own_sniffer_alone(datatypes, path):
    claims = [datatype.file_ext for datatype in datatypes.values() if datatype.sniff(str(path))]
    assert claims == ([EXTENSIONS[path.suffix]] if path.suffix in EXTENSIONS else [])


def test_the_history_shows_the_samples_of_a_graph(datatypes):
    assert peek(datatypes["junctura_graph"], FIXTURES / "v1.graph") == "Junctura graph\nSample: plain\nSample: changed"


@pytest.mark.parametrize("size", [0, 12, 30, 100])
def test_a_file_that_is_cut_short_does_not_break_galaxy(datatypes, tmp_path, size):
    path = tmp_path / "cut.dat"
    path.write_bytes((FIXTURES / "v1.graph").read_bytes()[:size])
    assert datatypes["junctura_graph"].sniff(str(path)) == (size >= 24)
    assert peek(datatypes["junctura_graph"], path) == "Junctura graph"
