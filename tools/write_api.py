"""Writes docs/api.md from the public names and their docstrings: ``python tools/write_api.py``."""

import inspect
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

PAGE = Path(__file__).parents[1] / "docs" / "api.md"
PACKAGES = [
    "",
    ".text",
    ".morphology",
    ".parsing",
    ".sentiment",
    ".faq",
    ".keyphrase",
    ".evaluation",
    ".datasets",
]
HEADER = """\
# API reference

These names, the commands and the server's routes are public, and keep working in later releases. Everything
else may change. Estimators also have scikit-learn's `get_params` and `set_params`, and `help(name)` shows an
example. `python tools/write_api.py` writes this page from the docstrings.
"""
_SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)


def signature(item: Any) -> str:
    """The arguments without their types, which the descriptions give more readably."""
    if isinstance(item, type) and issubclass(item, Exception):
        return ""
    empty = inspect.Parameter.empty
    parameters = inspect.signature(item).parameters.values()
    shown = [
        entry.replace(annotation=empty)
        for entry in parameters
        if entry.name != "self" and entry.name[0] != "_"
    ]
    return str(inspect.Signature(shown))


def description(item: Any) -> Iterator[str]:
    prose, *sections = _SECTION.split(inspect.getdoc(item) or "")
    yield prose.partition(">>>")[0].strip()
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        if title != "Examples":
            entries = (entry.partition("\n") for entry in re.split(r"\n(?=\S)", body.strip()))
            yield f"{title}:"
            yield "\n".join(f"- `{name}` {' '.join(text.split())}".rstrip() for name, _, text in entries)


def members(cls: type) -> Iterator[str]:
    own = {name for base in cls.__mro__ if base.__module__.startswith("bsnlp") for name in vars(base)}
    for name in sorted(own):
        member = inspect.getattr_static(cls, name)
        function = getattr(member, "fget", None) or getattr(member, "func", None) or getattr(cls, name)
        if name[0] != "_" and inspect.isroutine(function) and function.__module__.startswith("bsnlp"):
            call = (
                signature(function)
                if inspect.isroutine(getattr(cls, name)) and not hasattr(member, "func")
                else ""
            )
            summary = " ".join((inspect.getdoc(function) or "").partition("\n\n")[0].split())
            yield f"- `{name}{call}` {summary}".rstrip()


def page() -> str:
    blocks = [HEADER.rstrip()]
    for package in (import_module(f"bsnlp{name}") for name in PACKAGES):
        blocks.append(f"## {package.__name__}")
        for name in package.__all__:
            item = getattr(package, name)
            if not callable(item):
                blocks += [f"### {name}", f"`{item!r}`"]
                continue
            blocks += [f"### {name}", f"`{name}{signature(item)}`", *description(item)]
            if isinstance(item, type) and (listed := list(members(item))):
                blocks += ["Methods and properties:", "\n".join(listed)]
    return "\n\n".join(filter(None, blocks)).replace("``", "`") + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
