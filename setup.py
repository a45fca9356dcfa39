"""Maps the three source folders to packages. Everything else is in pyproject.toml."""

from setuptools import find_packages, setup

setup(
    packages=[*find_packages("lib"), "junctura_schemas", "junctura_tools"],
    package_dir={"junctura": "lib/junctura", "junctura_schemas": "schemas", "junctura_tools": "tools"},
    package_data={"junctura": ["py.typed"], "junctura.report": ["templates/*"], "junctura_schemas": ["*.json"]},
)
