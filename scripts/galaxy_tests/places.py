"""The folders that the Galaxy tests use."""

import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WRAPPERS = ROOT / "galaxy_wrappers"
TEST_DATA = WRAPPERS / "test-data"
JUNCTURA_BIN = ROOT / ".venv" / "bin"
ENGINE = ROOT / ".engines" / "galaxy"
SERVER = ENGINE / "server"
GALAXY_PACKAGE = Path(sysconfig.get_path("purelib", "venv", {"base": str(SERVER)})) / "galaxy"
DATATYPE_LISTS = (
    GALAXY_PACKAGE / "config" / "sample" / "datatypes_conf.xml.sample",
    WRAPPERS / "datatypes" / "datatypes_conf.xml",
)
PLANEMO = ENGINE / "planemo" / "bin" / "planemo"
RUN = ENGINE / "run"  # the database, datasets and logs of the last run
