"""The pipeline's text against the tools' parsers. No engine is needed."""

import json
import re
from importlib import import_module
from pathlib import Path

import pytest

from junctura.graph.settings import LARGEST_K, MAX_SAMPLES, SMALLEST_K
from junctura.variants.methods import FINDERS
from junctura_tools.junctura import COMMANDS

PIPELINE = Path(__file__).parents[2] / "nextflow"
MODULES = {path.stem: path.read_text() for path in sorted(PIPELINE.glob("modules/*.nf"))}
FUNCTIONS = dict(re.findall(r"^def (\w+Flags)\((.*?)^}", (PIPELINE / "functions/shell.nf").read_text(), re.M | re.S))
SELECTORS = re.findall(r"withName: '(.*?)' {(.*?)^    }", (PIPELINE / "conf/modules.config").read_text(), re.M | re.S)
ARGUMENTS = [(names, body) for names, body in SELECTORS if "ext.args" in body]
INCLUDES = "".join(path.read_text() for path in PIPELINE.glob("subworkflows/*.nf"))
ALIASES = {alias: name for name, alias in re.findall(r"([A-Z_]+) as ([A-Z_]+)", INCLUDES)}
GROUPS = json.loads((PIPELINE / "nextflow_schema.json").read_text())["$defs"].values()
PARAMETERS = {name: rule for group in GROUPS for name, rule in group["properties"].items()}


def modules_of(selector):
    return {ALIASES.get(name, name).lower() for name in selector.split("|")}


def script_of(module):
    return MODULES[module].split('"""')[1]


def tool_of(module):
    return script_of(module).strip().removeprefix("junctura ").split()[0]


def parser_of(tool):
    return import_module(f"junctura_tools.{tool.replace('-', '_')}").main._parser()


@pytest.mark.parametrize("module", MODULES)
def test_a_module_passes_only_flags_that_its_tool_has(module):
    texts = [script_of(module), *(body for name, body in FUNCTIONS.items() if name in script_of(module))]
    texts += [arguments for names, arguments in ARGUMENTS if module in modules_of(names)]
    flags = set(re.findall(r"""(?<=[\s'"])--?[a-z][a-z-]*""", " ".join(texts)))
    assert "-o" in flags
    assert flags <= set(parser_of(tool_of(module))._option_string_actions)


@pytest.mark.parametrize("module", MODULES)
def test_every_vcf_is_of_the_version_that_was_asked_for(module):
    has_flag = "--vcf-version" in parser_of(tool_of(module))._option_string_actions
    assert ("task.ext.vcf_version" in script_of(module)) == (has_flag and module not in ("anchor_match", "call"))


def test_every_tool_has_a_module_and_every_setting_a_process():
    assert set(map(tool_of, MODULES)) == set(COMMANDS) - {"inspect", "compile"}
    assert {module for names, _ in ARGUMENTS for module in modules_of(names)} <= set(MODULES)
    assert len(ARGUMENTS) == (PIPELINE / "conf/modules.config").read_text().count("ext.args")


def test_every_flag_of_junctura_call_is_a_parameter():
    flags = {flag[2:].replace("-", "_") for flag in parser_of("call")._option_string_actions if flag.startswith("--")}
    in_the_sheet = {"reads", "sample", "samples", "split_sample", "require_mates", "clones", "sex"}
    of_the_engine = {"output", "threads", "memory", "tmp_dir", "graph", "version", "quiet", "debug"}
    assert flags - in_the_sheet - of_the_engine <= PARAMETERS.keys()


def test_the_schema_and_the_configuration_show_the_defaults_and_bounds_of_the_tools():
    block = re.search(r"^params {(.*?)^}", (PIPELINE / "nextflow.config").read_text(), re.M | re.S)[1]
    configured = {name: json.loads(value.replace("'", '"')) for name, value in re.findall(r"(\w+) = (.*)", block)}
    assert configured == {name: rule.get("default") for name, rule in PARAMETERS.items()}

    call = parser_of("call")
    shown = [f"--{name.replace('_', '-')}={configured[name]}" for name in ("kmer_size", "min_count", "ploidy")]
    assert configured["vcf_version"] == call.get_default("vcf_version")
    fixed = {"k_follows_reads": False}  # the shards of a graph must agree on k
    assert vars(call.parse_args(["-o", "out", *shown])) == vars(call.parse_args(["-o", "out"])) | fixed
    assert all(configured[name] == call.get_default(name) for name in ("trim", "min_length", "keep_rejected"))
    assert (PARAMETERS["kmer_size"]["minimum"], PARAMETERS["kmer_size"]["maximum"]) == (SMALLEST_K, LARGEST_K)
    assert all(re.match(PARAMETERS[name]["pattern"], ",".join(FINDERS)) for name in ("only", "skip"))
    assert f"samples > {MAX_SAMPLES}" in (PIPELINE / "functions/parameters.nf").read_text()
