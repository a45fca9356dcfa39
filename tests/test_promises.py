"""Nothing that a release gave to outside programs is gone. More may have come."""

import pytest

from support import promises

PRESETS = "CHM13", "GRCh37", "GRCh38"


def broken(kind, kept):
    made = {line for line in promises.released() if line.startswith(f"{kind} ")}
    assert made
    return sorted(made - kept)


def test_the_python_names_stay():
    assert broken("python", promises.of_python()) == []


def test_commands_and_flags_stay_with_their_defaults_arity_and_choices():
    assert broken("command", promises.of_commands()) == []


def test_a_released_command_requires_no_new_argument():
    """One that was optional has a default, which the test above holds."""
    known = {tuple(line.split()[1:3]) for line in promises.released() if line.startswith("command ")}
    for command, parser in promises.parsers().items():
        for name, action in promises.arguments_of(parser):
            if promises.is_required(action) and (command, "--help") in known:
                assert any((command, spelling) in known for spelling in action.option_strings or [name]), name


def test_the_schemas_keep_their_members():
    assert broken("schema", promises.of_schemas()) == []


def test_the_tools_still_write_every_json_member_and_vcf_tag(tmp_path):
    assert broken("output", promises.of_outputs(tmp_path)) == []


@pytest.mark.parametrize(
    "change, lost",
    [
        ({"option_strings": ["--ploidy", "-p"], "choices": (1, 2, 4, *PRESETS), "nargs": "+"}, []),
        ({"default": 1}, ["defaults to 2"]),
        ({"required": True}, ["defaults to 2"]),
        ({"choices": (2, *PRESETS)}, ["accepts 1"]),
        ({"nargs": 2}, ["takes 1"]),
        (
            {"option_strings": ["--copies"]},
            [*(f"accepts {one}" for one in (1, 2, *PRESETS)), "defaults to 2", "takes 1"],
        ),
    ],
)
def test_only_a_loss_breaks_a_promise(monkeypatch, change, lost):
    parsers = promises.parsers()
    vars(dict(promises.arguments_of(parsers["call"]))["--ploidy"]).update(change)
    monkeypatch.setattr(promises, "parsers", lambda: parsers)
    assert broken("command", promises.of_commands()) == [f"command call --ploidy {promise}" for promise in lost]
