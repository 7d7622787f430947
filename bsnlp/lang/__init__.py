"""The languages: one data folder each, described by its ``language.toml``."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path

from bsnlp.errors import InputError

__all__ = ["LANGUAGES"]

_ROOT = Path(__file__).parent
LANGUAGES: tuple[str, ...] = tuple(sorted(path.parent.name for path in _ROOT.glob("*/language.toml")))


@dataclass(frozen=True, eq=False)
class Language:
    """The facts about a language that code may depend on. docs/architecture.md explains each."""

    code: str
    name: str
    script: str
    letters: str
    code_pages: list[str]
    relatives: list[str]
    negations: list[str]
    aliases: list[str] = field(default_factory=list)
    shares_with: str | None = None
    dictionary_code: str | None = None
    frequency_code: str | None = None
    ordinal_dot: bool = False
    transliterate: bool = False
    second_script: bool = False
    lemma_mark: str = ""
    telltale: str = ""
    same_letters: Mapping[str, str] = field(default_factory=dict)
    digraphs: Mapping[str, str] = field(default_factory=dict)
    negation_prefixes: list[str] = field(default_factory=list)
    false_negations: list[str] = field(default_factory=list)
    polite_words: list[str] = field(default_factory=list)
    name_endings: list[str] = field(default_factory=list)
    negated_forms: Mapping[str, str] = field(default_factory=dict)

    def path(self, name: str) -> Path:
        """The language's own data file or, failing that, the one of the language it shares data with."""
        own = _ROOT / self.code / name
        if self.shares_with is None or own.exists():
            return own
        return language(self.shares_with).path(name)

    def lines(self, name: str, *, merged: bool = True) -> list[str]:
        """The lines of a data file without comments; if `merged`, its shared namesake's come first."""
        own = _ROOT / self.code / name
        inherits = merged or not own.exists()
        shared = language(self.shares_with).lines(name) if self.shares_with and inherits else []
        lines = own.read_text(encoding="utf-8").splitlines() if own.exists() else []
        return shared + [line for line in lines if line.strip() and not line.startswith("#")]

    @cached_property
    def stop_words(self) -> frozenset[str]:
        """Function words in lower case. No negation, intensifier or interjection is among them."""
        return frozenset(word for line in self.lines("stopwords.txt") for word in line.split())


def language(code: str) -> Language:
    """Look up a language by its code, in any letter case."""
    if isinstance(code, str):
        wanted = code.strip().lower()
        if wanted in LANGUAGES:
            return _load(wanted)
        for known in map(_load, LANGUAGES):
            if wanted in known.aliases:
                return known
    choices = ", ".join(f"{known} ({_load(known).name})" for known in LANGUAGES)
    raise InputError(f"Unknown language {code!r}. Choose from {choices}.")


@cache
def _load(code: str) -> Language:
    return Language(code, **tomllib.loads((_ROOT / code / "language.toml").read_text(encoding="utf-8")))
