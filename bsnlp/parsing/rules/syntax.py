"""A grammar as it is written, before compilation."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from bsnlp.errors import InputError


class Place(NamedTuple):
    file: str
    line: int

    def fault(self, cause: str) -> InputError:
        return InputError(f"{self.file}, line {self.line}: {cause}")

    def unknown(self, name: str, kind: str, known: Iterable[str]) -> InputError:
        choices = [choice for choice in known if not choice.startswith("_")]
        close = get_close_matches(name[:40], choices, n=1)
        remedy = f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(choices[:40])}."
        return self.fault(f"{name[:40]} is not {kind}. {remedy if choices else 'Declare it first.'}")


class Expr(NamedTuple):
    """`op` is an operator, or one of number, string, name, call and field, which use `text`."""

    op: str
    place: Place
    args: tuple["Expr", ...] = ()
    text: str = ""


class Junction(NamedTuple):
    """A ``<...>`` of a template: literal words, and word lists or classes marked with ``$``."""

    choices: tuple[str, ...]
    optional: bool
    place: Place


class LinkSyntax(NamedTuple):
    head: int
    type: str
    relations: tuple[str, ...]
    dependent: int
    place: Place


class Macro(NamedTuple):
    parameters: tuple[str, ...]
    body: tuple[Expr, ...]


@dataclass
class RuleSyntax:
    name: str
    place: Place
    fallback: bool = False
    template: list[Expr | Junction] = field(default_factory=list)
    condition: Expr | None = None
    main: int = 0
    links: list[LinkSyntax] = field(default_factory=list)
    roles: dict[int, str] = field(default_factory=dict)
    actions: tuple[Expr, ...] = ()
    weight: Expr | None = None


@dataclass
class GrammarSyntax:
    """Everything declared so far. A later declaration replaces an earlier one of the same name."""

    files: list[Path] = field(default_factory=list)
    words: dict[str, frozenset[str]] = field(default_factory=dict)
    properties: dict[str, str] = field(default_factory=dict)
    definitions: dict[str, Macro] = field(default_factory=dict)
    actions: dict[str, Macro] = field(default_factory=dict)
    word_rules: dict[str, RuleSyntax] = field(default_factory=dict)
    rules: dict[str, RuleSyntax] = field(default_factory=dict)
