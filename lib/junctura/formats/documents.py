"""Junctura's JSON files. Each names its schema, and is validated against it when written and when read.

The member `checksum` is the XXH3-64 of all the others in a canonical form: keys sorted, no white space, ASCII only,
and whole numbers without a fraction. So a file may be laid out anew, as by jq, but not edited.
"""

import json
import re
import sys
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import resources
from itertools import islice
from pathlib import Path
from typing import Any

import jsonschema_rs
import xxhash

from junctura import __version__
from junctura.errors import DataError, quoted, with_article
from junctura.formats import limits
from junctura.formats.container import kind_in
from junctura.formats.streams import CUT_SHORT, InputStream

Document = dict[str, Any]

_NAMESPACE = "junctura/"
_OUR_START = re.compile(rb'\s*{\s*"schema":\s*"junctura/')
_RECORDS_AT_ONCE = 200


def new_document(
    kind: str,
    tool: str,
    *,
    parameters: Mapping[str, Any],
    inputs: Iterable[tuple[str, Path]],
    counts: Mapping[str, Any],
    warnings: Iterable[str] = (),
    **body: Any,
) -> Document:
    """The members that every file has, then `body`. `kind` names schemas/KIND.json; `inputs` are (role, path)."""
    return {
        "schema": _NAMESPACE + kind,
        "schema_version": _newest_version(kind),
        "tool": {"name": tool, "version": __version__},
        "parameters": dict(parameters),
        "inputs": [{"role": role, "path": str(path)} for role, path in inputs],
        "counts": dict(counts),
        "warnings": list(warnings),
        **body,
    }


def write_document(path: Path, document: Document) -> None:
    """Adds the checksum."""
    members = _lay_out({name: value for name, value in document.items() if name != "checksum"})
    stored = _decoded(f"{{{members}}}")
    stored["checksum"], is_unicode = _checksum(stored)
    _require_valid(stored, is_unicode)
    path.write_text(f'{{\n{members},\n  "checksum": "{stored["checksum"]}"\n}}\n', "ascii")


def write_long_document(path: Path, document: Document, member: str, records: Iterable[Document]) -> None:
    """The file that `write_document` would make with the records as a last member. Few of them are held at a time."""
    members = _lay_out(document)
    stored = _decoded(f"{{{members}}}")
    before = _canonical({name: value for name, value in stored.items() if name < member})
    after = _canonical({name: value for name, value in stored.items() if name > member} | {member: []})
    digest = xxhash.xxh3_64(f'{before[:-1]},"{member}":['.encode())
    is_unicode, lines, count = "\\ud" not in before + after, map(json.JSONEncoder(allow_nan=False).encode, records), 0
    with path.open("w", encoding="ascii") as file:
        file.write(f'{{\n{members},\n  "{member}": [')
        while (batch := list(islice(lines, _RECORDS_AT_ONCE))) or not count:
            decoded = _decoded(f'{{"{member}": [{",".join(batch)}], "checksum": "{0:016}"}}')
            canonical = _canonical(decoded[member])
            _require_valid(stored | decoded, is_unicode and "\\ud" not in canonical)
            if not batch:
                break
            digest.update(("," * bool(count) + canonical[1:-1]).encode())
            file.write("," * bool(count) + ",".join(f"\n    {line}" for line in batch))
            count += len(batch)
        digest.update(after.partition("[")[2].encode())
        file.write("\n  " * bool(count) + f'],\n  "checksum": "{digest.hexdigest()}"\n}}\n')


def read_document(path: Path, kind: str | None = None) -> Document:
    """Reads and validates a JSON file of the given kind, or of any kind."""
    with InputStream(path) as stream:
        return parse_document(stream, kind)


def parse_document(stream: InputStream, kind: str | None = None) -> Document:
    path, wanted = stream.path, f"{with_article(kind)} JSON file of Junctura" if kind else "a JSON file of Junctura"
    document = _parse(stream, wanted)
    if not str(document.get("schema")).startswith(_NAMESPACE):
        raise DataError(path, f"not {wanted}: it names no schema of ours")
    found = kind_of(document)
    if found not in _schemas() or found == "common":
        raise DataError(path, f"this Junctura knows no {quoted(found)} files; upgrade Junctura")
    if kind and found != kind:
        raise DataError(path, f"this is {with_article(found)} file; expected {wanted}")
    version, newest = document.get("schema_version"), _newest_version(found)
    if isinstance(version, int) and version > newest:
        cause = f"{found} schema version {version} is newer than this Junctura reads ({newest}); upgrade Junctura"
        raise DataError(path, cause)
    try:
        checksum, is_unicode = _checksum(document)
        fault = _first_fault(found, document, is_unicode)
    except (ValueError, RecursionError) as error:
        raise DataError(path, f"not a valid {found} file: {error}") from error
    if fault:
        raise DataError(path, f"not a valid {found} file: {fault[1]}", f"at {fault[0]}")
    if checksum != document["checksum"]:
        raise DataError(path, "it was edited or damaged, as its checksum does not match; make or copy it again")
    return document


def kind_of(document: Document) -> str:
    return str(document["schema"]).removeprefix(_NAMESPACE)


def _parse(stream: InputStream, wanted: str) -> Document:
    path, start = stream.path, stream.peek(4096)
    if binary_kind := kind_in(start):
        raise DataError(path, f"this is a binary {binary_kind} file; expected {wanted}")
    if not start.lstrip().startswith(b"{"):
        raise DataError(path, f"not {wanted}" if start else f"the file is empty; expected {wanted}")
    largest = sys.maxsize if _OUR_START.match(start) else limits.LARGEST_JSON
    try:
        return _decoded(stream.text(largest, "JSON that does not start with its schema"))
    except json.JSONDecodeError as error:
        cause = CUT_SHORT if _is_cut_short(error) else f"the JSON is damaged ({error.msg})"
        raise DataError(path, cause, f"line {error.lineno}") from error
    except RecursionError as error:
        raise DataError(path, f"not {wanted}: its nesting is deeper than in any of ours") from error
    except ValueError as error:
        raise DataError(path, f"not {wanted}: it has a number that is longer than any of ours") from error


def _is_cut_short(error: json.JSONDecodeError) -> bool:
    """The text ends in a string, or in the word or number at which the parser stopped."""
    is_in_last_word = re.compile(r"[\w.+\\-]*\s*").fullmatch(error.doc, error.pos) and error.msg != "Extra data"
    return bool(is_in_last_word) or error.msg.startswith("Unterminated string")


def _decoded(text: str) -> Document:
    return dict(json.loads(text, parse_float=_number))


def _number(text: str) -> float:
    """JSON has one kind of number, and programs differ on whether to write 2 or 2.0."""
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _checksum(document: Document) -> tuple[str, bool]:
    """And whether all its text is sure to be Unicode, which paths need not be."""
    canonical = _canonical({name: value for name, value in document.items() if name != "checksum"})
    return xxhash.xxh3_64_hexdigest(canonical.encode()), "\\ud" not in canonical


def _canonical(value: object) -> str:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), allow_nan=False, check_circular=False)


def _require_valid(document: Document, is_unicode: bool) -> None:
    if fault := _first_fault(kind_of(document), document, is_unicode):
        raise ValueError(f"refusing to write an invalid {document['schema']} file: at {fault[0]}, {fault[1]}")


def _lay_out(document: Document) -> str:
    """One member per line, and one record per line within a list of records: compact, yet good for grep and diff."""
    encode = json.JSONEncoder(allow_nan=False).encode

    def member(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n    " + ",\n    ".join(map(encode, value)) + "\n  ]"
        return encode(value)

    return ",\n".join(f"  {encode(name)}: {member(value)}" for name, value in document.items())


@cache
def _schemas() -> dict[str, Any]:
    files = (file for file in resources.files("junctura_schemas").iterdir() if file.name.endswith(".json"))
    return {file.name.removesuffix(".json"): json.loads(file.read_text("utf-8")) for file in files}


def _newest_version(kind: str) -> int:
    versions = _schemas()[kind]["properties"]["schema_version"]
    return int(versions.get("const") or max(versions["enum"]))


@cache
def _validator(kind: str) -> Any:
    registry = jsonschema_rs.Registry([(f"json-schema:///{name}.json", schema) for name, schema in _schemas().items()])
    return jsonschema_rs.Draft202012Validator(_schemas()[kind], registry=registry, mask="the value")


def _first_fault(kind: str, document: Document, is_unicode: bool) -> tuple[str, str] | None:
    """The place and the cause."""
    if not is_unicode:  # the validator takes nothing else
        document = json.loads(json.dumps(document, ensure_ascii=False).encode(errors="replace"))
    error = next(_validator(kind).iter_errors(document), None)
    return None if error is None else ("/" + "/".join(map(str, error.instance_path)), error.message)
