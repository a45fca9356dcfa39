"""The JSON Schemas of Junctura's result files, installed as `junctura_schemas`."""
