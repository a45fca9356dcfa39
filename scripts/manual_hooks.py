"""What MkDocs needs beyond docs/: the pages at the top of the clone, and each command's help.

The pages link to each other as files, so that they can be read in a clone. Here those links are fitted to the site.
"""

import logging
import os
import re
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
TOP_PAGES = {
    ROOT / "README.md": "index.md",
    ROOT / "CHANGELOG.md": "changelog.md",
    ROOT / "CONTRIBUTING.md": "contributing.md",
}
LINK_TO_A_FILE = re.compile(r"\[(?P<label>[^\]]*)\]\((?P<path>[^):#]+)(?P<anchor>#[^)]*)?\)")

log = logging.getLogger("mkdocs.hooks")  # a warning here fails a strict build


def on_files(files: Files, config: Any) -> Files:
    for source, name in TOP_PAGES.items():
        files.append(File.generated(config, name, content=source.read_text()))
    return files


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    name = page.file.src_uri
    if name == "commands.md":
        return markdown + "".join(map(_help_section, _tool("junctura").COMMANDS))
    folder = ROOT if name in TOP_PAGES.values() else DOCS
    return LINK_TO_A_FILE.sub(lambda link: _site_link(link, folder, name), markdown)


def _tool(command: str) -> ModuleType:
    return import_module(f"junctura_tools.{command.replace('-', '_')}")


def _help_section(command: str) -> str:
    os.environ["COLUMNS"] = "92"  # argparse wraps to the terminal, and this is what the theme has room for
    return f"\n## {command}\n\n```text\n{_tool(command).main._parser().format_help()}```\n"


def _site_link(link: re.Match[str], folder: Path, page: str) -> str:
    """The site has no source code, so a link to that becomes its path in the clone."""
    label, target, anchor = link["label"], (folder / link["path"]).resolve(), link["anchor"] or ""
    if target in TOP_PAGES:
        return f"[{label}]({TOP_PAGES[target]}{anchor})"
    if target.is_relative_to(DOCS):
        return f"[{label}]({target.relative_to(DOCS)}{anchor})"
    if not target.exists():
        log.warning("%s links to %s, which does not exist", page, link["path"])
    path = os.path.relpath(target, ROOT)
    return f"`{path}`" if label.strip("`") in (path, target.name) else f"{label} (`{path}`)"
