"""Which column plays which role, by its name in English or in any of the languages."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from bsnlp.errors import InputError
from bsnlp.lang import LANGUAGES, language
from bsnlp.text.normalize import fold, serbian_latin

# How well a header names a role. A partial match has the name among a few other words.
NAMED, EXACT, PARTIAL, WEAK, WEAK_PARTIAL = 50, 40, 30, 20, 10
# A required role that no column names takes the column of one of these.
_STAND_INS = {
    "query": ("question", "text"),
    "question": ("query", "title"),
    "answer": ("text",),
    "text": ("query", "question"),
    "label": ("category", "rating"),
    "rating": ("label",),
    "relevant": ("id", "label", "question", "answer"),
}
# When a header names two roles, the one that comes first here says what the column holds.
_QUALIFIERS = ("other", "id", "title", "rating", "label", "category")
_LONGEST_NAME, _MOST_WORDS = 60, 4


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """A header without its case, diacritics, script and punctuation."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name.replace("№", "#")))
    visible = "".join(character for character in spaced if unicodedata.category(character) != "Cf")
    return " ".join(re.findall(r"[^\W_]+|#", fold(serbian_latin(visible.casefold()))))


@cache
def _files() -> list[dict[str, Any]]:
    """All languages count: headers often differ from the text."""
    paths = {Path(__file__).with_name("headers.toml"), *(language(c).path("headers.toml") for c in LANGUAGES)}
    return [tomllib.loads(path.read_text(encoding="utf-8")) for path in sorted(paths) if path.exists()]


@cache
def names_of_totals() -> frozenset[str]:
    return frozenset(name_key(name) for file in _files() for name in file["totals"])


@cache
def _names() -> dict[str, dict[str, int]]:
    """Per role, the rank of each of its names."""
    names: dict[str, dict[str, int]] = defaultdict(dict)
    for section, rank in ("weak", WEAK), ("names", EXACT):
        for file in _files():
            for role, spellings in file[section].items():
                names[role] |= dict.fromkeys(map(name_key, spellings), rank)
    return dict(names)


def is_known_name(cell: str) -> bool:
    return len(cell) <= _LONGEST_NAME and any(name_key(cell) in names for names in _names().values())


def _rank(cell: str, role: str, partial: bool) -> int:
    if len(cell) > _LONGEST_NAME:
        return 0
    names, key = _names().get(role, {role: EXACT}), name_key(cell)
    if key in names:
        return names[key]
    words = key.split()
    if not partial or role == "id" or len(words) > _MOST_WORDS or cell.endswith(("?", "!", ".")):
        return 0
    # "Question ID" and "Answer date" are about the question and the answer, but hold neither.
    others = _QUALIFIERS[: _QUALIFIERS.index(role)] if role in _QUALIFIERS else _QUALIFIERS
    if any(_names()[other].get(word) == EXACT for word in words for other in others):
        return 0
    return max(
        (names[word] - (EXACT - PARTIAL) for word in words if len(word) > 2 and word in names), default=0
    )


@dataclass
class Match:
    """The columns that a row would give each role if it were the header."""

    columns: dict[str, int] = field(default_factory=dict)
    ranks: dict[str, int] = field(default_factory=dict)
    ties: dict[str, list[int]] = field(default_factory=dict)


@dataclass(frozen=True)
class Roles:
    """The roles that a reader wants, each with the name or number of its column if the user gave one."""

    required: Mapping[str, str | int | None]
    optional: Mapping[str, str | int | None]

    @property
    def given(self) -> dict[str, str]:
        both = {**self.optional, **self.required}
        return {role: str(column).strip() for role, column in both.items() if column is not None}

    @property
    def needed(self) -> list[str]:
        return list({**self.required, **self.given})

    def match(self, cells: Sequence[str], *, partial: bool = True) -> Match:
        given, match = self.given, Match()
        offers = []
        for order, role in enumerate({**self.required, **self.optional}):
            for column, cell in enumerate(cells):
                if role in given:
                    rank = _rank_given(cell, column, given[role])
                else:
                    rank = _rank(cell, role, partial) if cell else 0
                    for distance, other in enumerate(
                        _STAND_INS.get(role, ()) if role in self.required else ()
                    ):
                        if not rank and cell and (borrowed := _rank(cell, other, partial)):
                            rank = 8 - 2 * distance + (borrowed == EXACT)
                if rank:
                    # Required roles choose before optional ones, unless the user named the column.
                    offers.append((role not in given, role not in self.required, -rank, order, column, role))
        for *_, negated, _, column, role in sorted(offers):
            if column in match.columns.values() and role not in given:
                continue
            if role not in match.columns:
                match.columns[role], match.ranks[role] = column, -negated
            elif match.ranks[role] == -negated:
                match.ties.setdefault(role, [match.columns[role]]).append(column)
        return match

    def missing(self, match: Match) -> list[str]:
        return [role for role in self.needed if role not in match.columns]

    def not_found(self, role: str, cells: Sequence[str], name: str) -> InputError:
        found = ", ".join(shorten(cell) for cell in [cell for cell in cells if cell][:20])
        if role in self.given:
            return InputError(
                f"{name} has no column {self.given[role]!r} (found: {found}). Correct --{role}-column."
            )
        hint = "" if any(map(is_known_name, cells)) else " If there is no header, give each column's number."
        return InputError(
            f"{name} has no {role} column (found: {found}). Name it with --{role}-column.{hint}"
        )


def _rank_given(cell: str, column: int, wanted: str) -> int:
    if cell == wanted:
        return NAMED + 2
    if cell and len(cell) <= 2 * len(wanted) + 10 and name_key(cell) == name_key(wanted) != "":
        return NAMED + 1
    return NAMED if wanted == str(column + 1) else 0


def shorten(cell: str, most: int = 40) -> str:
    text = " ".join(cell[: 2 * most].split())
    return text if len(text) <= most else text[: most - 1] + "…"
