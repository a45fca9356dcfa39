"""planemo's checks of the wrappers and workflows. A warning is a failure."""

import os
import subprocess
from xml.etree import ElementTree

from .places import DATATYPE_LISTS, PLANEMO, RUN, WRAPPERS


def lint() -> None:
    # The linter takes one list of datatypes, so it gets the server's two joined.
    joined, datatypes = ElementTree.Element("datatypes"), RUN / "datatypes_conf.xml"
    for path in DATATYPE_LISTS:
        joined.extend(ElementTree.parse(path).findall("registration"))
    ElementTree.ElementTree(joined).write(datatypes)
    for command, folder in (("lint", WRAPPERS), ("workflow_lint", WRAPPERS / "workflows")):
        subprocess.run(
            [PLANEMO, command, "--report_level", "warn", "--fail_level", "warn", folder],
            env=os.environ | {"DATATYPES_CONF": str(datatypes)},
            check=True,
        )
