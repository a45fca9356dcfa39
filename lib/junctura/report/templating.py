"""The Jinja environment: what the templates can use, and where they are kept once compiled."""

import json
import sys
from functools import cache

import jinja2
from jinja2.bccache import Bucket

from junctura import __version__
from junctura.report import effect_wording, glossary, numbers, wording
from junctura.report.canvas import shortened
from junctura.runtime import kernel_cache
from junctura.variants.model import SHORTEST_STRUCTURAL


def template(name: str) -> jinja2.Template:
    return _environment().get_template(name)


class _BesideKernels(jinja2.BytecodeCache):
    """Compiling the templates takes longer than filling them for a small sample."""

    def load_bytecode(self, bucket: Bucket) -> None:
        if content := kernel_cache.load(self._entry(bucket)):
            bucket.bytecode_from_string(content)

    def dump_bytecode(self, bucket: Bucket) -> None:
        kernel_cache.save(self._entry(bucket), bucket.bytecode_to_string())

    def _entry(self, bucket: Bucket) -> str:
        return kernel_cache.entry_name(__name__, "template", bucket.checksum, jinja2.__version__, sys.version)


def _setting(value: object) -> str:
    """A parameter's value, as it would be typed."""
    if isinstance(value, list) and value:
        return ", ".join(map(_setting, value))
    if value is None or value in ([], ""):
        return "not set"
    return value if isinstance(value, str) else json.dumps(value)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("junctura.report"),
        bytecode_cache=_BesideKernels(),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(glossary=glossary, version=__version__, shortest_structural=SHORTEST_STRUCTURAL)
    environment.filters.update(
        base_range=numbers.base_range,
        bases=numbers.bases,
        counted=numbers.counted,
        found_by=wording.found_by,
        worst_hit=effect_wording.worst_hit,
        headline=effect_wording.headline,
        highest_share=wording.highest_share,
        share_in_words=wording.share_in_words,
        size_in_digits=wording.size_in_digits,
        size_in_words=wording.size_in_words,
        note_on=wording.note_on,
        place_of=wording.place_of,
        type_of=wording.type_of,
        listed=numbers.listed,
        commas="{:,.0f}".format,
        setting=_setting,
        shortened=shortened,
    )
    return environment
