"""Each wrapper against the parser of its tool. scripts/test-galaxy runs them in a real Galaxy."""

import argparse
import re
import tomllib
from importlib import import_module
from pathlib import Path

import pytest
import yaml
from galaxy.util.xml_macros import load

from junctura import __version__
from junctura.microinversions.settings import CallSettings, MatchSettings
from junctura.variants.methods import FINDERS

ROOT = Path(__file__).parents[2]
WRAPPERS = ROOT / "galaxy_wrappers"
EXECUTABLES = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["scripts"]
TOOLS = sorted("call" if name == "junctura" else name for name in EXECUTABLES)
# Galaxy sets TMPDIR and does not split a job, and --sample stands in for --reads.
NOT_IN_GALAXY = {"--help", "--version", "--quiet", "--debug", "--tmp-dir", "--shard", "--gather", "--reads"}
NOT_IN_GALAXY |= {"--samples", "--graph", "--only"}  # of junctura call: a sheet names paths, and --skip does for --only
SUPPRESSED_DEFAULTS = vars(MatchSettings()) | vars(CallSettings())


class Wrapper:
    def __init__(self, name):
        module = name.replace("-", "_")
        self.xml = load(str(WRAPPERS / f"{module}.xml")).getroot()
        self.parser = import_module(f"junctura_tools.{module}").main._parser()
        self.actions = {flag: action for action in self.parser._actions for flag in action.option_strings}
        self.command = re.search(rf"^(?:junctura )?{name}$(.*)^#end def", self.xml.findtext("command"), re.M | re.S)[1]
        self.params = [param for param in self.xml.find("inputs").iter("param") if param.get("argument")]

    def passed_flags(self):
        switches = " ".join(param.get("truevalue", "") + " " + param.get("falsevalue", "") for param in self.params)
        functions = re.findall(r"#def (mates|named)(.*?)#end def", self.xml.findtext("command"), re.S)
        called = " ".join(body for name, body in functions if f"${name}(" in self.command)
        return set(re.findall(r"(?<![\w-])--?[A-Za-z][\w-]*", f"{self.command} {switches} {called}"))

    def parsed(self, param, text):
        """What the tool makes of a value, or an error."""
        action = self.actions[param.get("argument")]
        value = self.parser._get_value(action, text)
        self.parser._check_value(action, value)
        return value


@pytest.fixture(params=TOOLS)
def wrapper(request):
    return Wrapper(request.param)


def shown_default(param):
    if param.get("type") == "select":
        return next((option.get("value") for option in param.iter("option") if option.get("selected")), None)
    return param.get("value")


def test_every_flag_passed_is_one_of_the_tool(wrapper):
    assert wrapper.passed_flags() - wrapper.actions.keys() == set()


def test_every_flag_of_the_tool_is_passed(wrapper):
    long_flags = {flag for flag in wrapper.actions if flag.startswith("--")}
    assert long_flags - NOT_IN_GALAXY - wrapper.passed_flags() == set()


def test_each_field_feeds_its_own_flag(wrapper):
    for param in wrapper.params:
        flag = param.get("argument")
        variable = rf"\$(\w+\.)?{flag[2:].replace('-', '_')}\b"
        if param.get("type") == "boolean":
            assert (param.get("truevalue"), param.get("falsevalue")) == (flag, "")
        start = r"^\s*" if param.get("type") == "boolean" else rf"{flag}[ =]\S*"
        assert re.search(start + variable, wrapper.command, re.M), flag


def test_defaults_are_those_of_the_tool(wrapper):
    for param in wrapper.params:
        action, shown = wrapper.actions[param.get("argument")], shown_default(param)
        default = SUPPRESSED_DEFAULTS[action.dest] if action.default is argparse.SUPPRESS else action.default
        if param.get("type") == "boolean":
            assert param.get("checked") == str(default).lower(), action.dest
        elif action.dest == "kmer_size":
            assert shown is None  # to give even the default would keep k from following short reads
        elif shown is None:
            assert default in (None, "", []), action.dest
        else:
            assert wrapper.parsed(param, shown) == default, action.dest


def test_the_tool_takes_every_bound_and_choice(wrapper):
    for param in wrapper.params:
        if param.get("type") in ("integer", "float"):
            assert wrapper.parsed(param, param.attrib["min"]) < wrapper.parsed(param, param.attrib["max"])
        elif param.get("type") == "select":
            offered = {wrapper.parsed(param, option.get("value")) for option in param.iter("option")}
            assert offered == set(wrapper.actions[param.get("argument")].choices)


def test_every_method_can_be_left_out():
    assert {option.get("value") for option in Wrapper("call").xml.find(".//param[@name='skip']")} == set(FINDERS)


def test_the_version_is_that_of_the_package(wrapper):
    assert wrapper.xml.get("version").partition("+")[0] == __version__
    assert wrapper.xml.find("requirements/requirement").get("version") == __version__


def test_galaxy_knows_the_status_of_a_job_that_ran_out_of_memory(wrapper):
    assert wrapper.xml.find("command").get("oom_exit_code") == "137"


def test_the_tool_panel_lists_every_tool():
    listed = re.findall(r'file="(\w+)\.xml"', (WRAPPERS / "tool_conf.xml").read_text())
    assert sorted(name.replace("_", "-") for name in listed) == TOOLS


@pytest.mark.parametrize("path", sorted(WRAPPERS.glob("workflows/*.gxwf.yml")), ids=lambda path: path.name)
def test_workflows_name_current_versions_and_real_fields(path):
    """Galaxy would take another version, and drop a connection to a field that is gone, without failing."""
    for name, step in yaml.safe_load(path.read_text())["steps"].items():
        xml = Wrapper(name).xml
        assert (step["tool_id"], step["tool_version"]) == (xml.get("id"), xml.get("version"))
        fields = {
            element.get("name") or element.get("argument", "")[2:].replace("-", "_")
            for element in xml.find("inputs").iter()
        }
        assert {re.sub(r"_\d+$", "", part) for key in step["in"] for part in key.split("|")} <= fields
