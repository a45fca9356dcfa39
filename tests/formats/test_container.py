import numpy as np
import pytest

from junctura.errors import DataError
from junctura.formats.container import FileKind, open_container, write_container

KIND = FileKind("toy", 2, "a test")
ARRAYS = {"words": np.arange(5, dtype=">u8"), "none": np.empty((0, 3), np.uint8), "table": np.eye(3, dtype=np.float32)}


@pytest.fixture
def path(tmp_path):
    write_container(tmp_path / "file", KIND, {"name": "é"}, ARRAYS)
    return tmp_path / "file"


def test_arrays_come_back_aligned_and_read_only(path):
    file = open_container(path, KIND)
    assert file.meta == {"name": "é"}
    assert {name: a.tolist() for name, a in file.arrays.items()} == {name: a.tolist() for name, a in ARRAYS.items()}
    assert all(array.ctypes.data % 64 == 0 and not array.flags.writeable for array in file.arrays.values())


def test_any_flipped_lost_or_added_byte_is_refused(path):
    whole = path.read_bytes()
    flipped = [whole[:at] + bytes([whole[at] ^ 0x10]) + whole[at + 1 :] for at in range(len(whole))]
    for content in [*flipped, *(whole[:at] for at in range(len(whole))), whole + b"\0"]:
        path.with_name("bad").unlink(missing_ok=True)
        path.with_name("bad").write_bytes(content)
        with pytest.raises(DataError):
            open_container(path.with_name("bad"), KIND)


def test_another_kind_or_a_newer_version_says_so(path):
    with pytest.raises(DataError, match="this is a toy file; expected a graph file"):
        open_container(path, FileKind("graph", 2, "build-graph"))
    with pytest.raises(DataError, match="version 2 is newer"):
        open_container(path, FileKind("toy", 1, "a test"))
