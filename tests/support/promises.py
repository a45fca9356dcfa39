"""All that outside programs may rely on, as one line for each promise. At a release, add to the stored ones:

PYTHONPATH=tests .venv/bin/python -m support.promises
"""

import argparse
import dataclasses
import gzip
import json
import re
import tempfile
from contextlib import chdir
from importlib import import_module, resources
from pathlib import Path

import numpy as np

import junctura
from junctura.runtime.resources import DEFAULT_MEMORY, usable_memory
from junctura.simulation.clones import LINKED_READS
from junctura.simulation.linked_bam import write_linked_bam
from junctura.simulation.rearrangements import Rearrangement
from junctura_tools.junctura import COMMANDS
from support.files import random_dna, write_fasta
from support.running import run
from support.samples import insertion, inversion, reads_of, snp

RELEASED = Path(__file__).parents[1] / "fixtures" / "promises.txt"

# Between them they write every kind of JSON and VCF file, with a call of each method.
RUNS = """
call -r ref.fa --reads a_1.fq a_2.fq --clones linked.bam --elements elements.fa --trim -o call
    --only insertions inversions microinversions large
call --sample a a_1.fq a_2.fq --sample b b_1.fq b_2.fq -o unplaced
graph-partition a_1.fq a_2.fq -o sharded/p
graph-count sharded/p.bins -o sharded/p
graph-join sharded/p.fragments -o sharded/p
find-insertions sharded/p.graph -r ref.fa --shard 1/1 -o sharded/part
gather sharded/part.sites.json -r ref.fa -o sharded/p
fill sharded/p.graph --contigs contigs.fa -o gaps/p
annotate-calls call/variants.json -r ref.fa --genes genes.gff --elements elements.fa -o annotated/p
"""
# The insertion lies in an exon of one transcript, and the shorter inversion in an intron.
_GENES = "".join(
    f"c\t.\tCDS\t{first}\t{last}\t.\t+\t0\tgene_id g; transcript_id {name};\n"
    for name, first, last in (("a", 1001, 1300), ("a", 2801, 3100), ("b", 2801, 3100))
)
_VALUES_TAKEN = {None: [1], "?": [0, 1], "*": [0, 1, "many"], "+": [1, "many"]}
_VCF_TAG = re.compile(r"^##(INFO|FORMAT|FILTER|ALT)=<ID=([^,]+),(?:(Number=[^,]+),(Type=\w+))?", re.MULTILINE)


def released():
    return set(RELEASED.read_text().splitlines())


def parsers():
    return {name: import_module(f"junctura_tools.{name.replace('-', '_')}").main._parser() for name in COMMANDS}


def of_python():
    return {f"python {name}" for name in junctura.__all__}


def of_commands():
    return {
        f"command {command} {name} {promise}"
        for command, parser in parsers().items()
        for name, action in arguments_of(parser)
        for promise in _of_argument(action)
    }


def arguments_of(parser):
    """Each spelling of each flag, and the positional arguments by their number."""
    positional = [action for action in parser._actions if not action.option_strings]
    yield from ((f"argument-{number}", action) for number, action in enumerate(positional, 1))
    yield from ((flag, action) for action in parser._actions for flag in action.option_strings)


def is_required(action):
    return action.required and action.nargs != "*"


def _of_argument(action):
    """Each number of values and each choice is a promise of its own, so that a flag may come to accept more."""
    yield from (f"takes {count}" for count in _VALUES_TAKEN.get(action.nargs, [action.nargs]))
    yield from (f"accepts {choice}" for choice in action.choices or ())
    if isinstance(action, argparse._AppendAction):
        yield "may be repeated"
    if is_required(action) or action.default == argparse.SUPPRESS:
        return
    default = dataclasses.astuple(action.default) if dataclasses.is_dataclass(action.default) else action.default
    if action.dest == "threads":
        yield "defaults to the CPUs"
    elif action.dest == "memory" and default == usable_memory() != DEFAULT_MEMORY:
        yield "defaults to all the memory"
    else:
        yield f"defaults to {json.dumps(default, default=str)}"


def of_schemas():
    files = [file for file in resources.files("junctura_schemas").iterdir() if file.name.endswith(".json")]
    schemas = {file.name: json.loads(file.read_text()) for file in files}
    return {f"schema {name} {member}" for name in schemas for member in _declared(schemas, name, schemas[name], "")}


def _declared(schemas, file, node, path):
    """The members and their listed values, however the schema is cut into definitions."""
    if not isinstance(node, dict):
        return
    if "$ref" in node:
        other, _, pointer = node["$ref"].partition("#")
        target = schemas[other or file]
        for step in pointer.split("/")[1:]:
            target = target[step]
        yield from _declared(schemas, other or file, target, path)
    yield from (f"{path} may be {json.dumps(value)}" for value in node.get("enum", ()))
    for name, member in node.get("properties", {}).items():
        yield f"{path}.{name}"
        yield from _declared(schemas, file, member, f"{path}.{name}")
    yield from _declared(schemas, file, node.get("items"), f"{path}[]")
    yield from _declared(schemas, file, node.get("additionalProperties"), f"{path}.*")
    branches = [*node.get("oneOf", ()), *node.get("anyOf", ()), *node.get("allOf", ())]
    for branch in (*branches, node.get("then"), node.get("else")):
        yield from _declared(schemas, file, branch, path)


def of_outputs(folder):
    """Schemas leave `counts` and `parameters` open, so the tools are run to see what they write."""
    with chdir(folder):
        _write_sample()
        for command in re.split(r"\n(?! )", RUNS.strip()):
            run(*command.split(), "--threads", 1)
    return {
        f"output {path.relative_to(folder)} {promise}" for path in folder.glob("*/**/*") for promise in _of_file(path)
    }


def _write_sample():
    bases, inserted = random_dna(300_000, "promises"), random_dna(200, "element")
    planted = [snp(bases, 600), insertion(1200, inserted), inversion(bases, 2500, 2560), inversion(bases, 3300, 4000)]
    # An insertion whose middle no read has, and a stranger that shares a few k-mers with the reference.
    odd = {
        "first": bases[6000:7000] + random_dna(500, "first"),
        "last": random_dna(500, "last") + bases[7000:8000],
        "stranger": random_dna(600, "before") + bases[1800:1835] + random_dna(600, "after"),
    }
    reads_of(Path("a"), {"c": bases[:5000], **odd}, planted, depth=30)
    reads_of(Path("b"), {"c": bases[:5000]}, depth=30)
    write_fasta(Path("ref.fa"), {"c": bases})
    Path("genes.gff").write_text(_GENES)
    write_fasta(Path("elements.fa"), {"element": inserted})
    write_fasta(Path("contigs.fa"), {"left": bases[700:1500], "right": bases[1700:2400]})
    molecules = dataclasses.replace(LINKED_READS, clone_mean=10_000, physical_depth=60, read_depth=0.4, pools=1_000)
    inverted = [Rearrangement("INV", "c", 100_000, 200_000, (1,))]
    write_linked_bam(Path("linked.bam"), np.random.default_rng(1), {"c": len(bases)}, inverted, molecules)


def _of_file(path):
    if path.suffix == ".json" and not path.name.endswith("_mqc.json"):  # that one is in MultiQC's format
        return _written(json.loads(path.read_text()), "")
    if path.name.endswith((".vcf", ".vcf.gz")):
        text = gzip.decompress(path.read_bytes()).decode() if path.suffix == ".gz" else path.read_text()
        return (" ".join(parts).strip() for parts in _VCF_TAG.findall(text))
    return ()


def _written(value, path):
    if isinstance(value, dict):
        for name, member in value.items():
            yield f"{path}.{name}"
            yield from _written(member, f"{path}.{name}")
    elif isinstance(value, list):
        for item in value:
            yield from _written(item, f"{path}[]")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        promises = released() | of_python() | of_commands() | of_schemas() | of_outputs(Path(scratch))
    RELEASED.write_text("".join(f"{line}\n" for line in sorted(promises)))
