"""The entries of a FAQ, the hits of a search, and the labels that tie queries to entries."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from bsnlp.base import check_rows, is_missing
from bsnlp.errors import InputError

EntryId = int | str


class Entry(NamedTuple):
    id: EntryId
    question: str
    answer: str
    category: str | None


@dataclass(frozen=True)
class Match:
    """A word of an entry that answers to a word of the query.

    Attributes
    ----------
    query_word, text : str
        The word as typed, and the word of the entry.
    field : {"question", "answer", "category", "phrasing"}
        Where the word stands. "phrasing" is the labelled query that is closest to this one.
    start, end : int
        Its place in that field.
    similarity : float
        1 for the same lemma; less for a misspelling, a related word or an expansion.
    """

    query_word: str
    text: str
    field: str
    start: int
    end: int
    similarity: float


@dataclass(frozen=True)
class Hit:
    """An entry found by `FAQRanker.search`.

    Attributes
    ----------
    id, question, answer, category
        The entry. ``category`` is None if it has none.
    score : float
        From 0 to 1; higher is better.
    matches : tuple of Match
        The words behind the hit. Filled by ``search(..., explain=True)``.
    phrasing : str or None
        The entry's labelled query that is closest to this one. Filled likewise.
    """

    id: EntryId
    question: str
    answer: str
    category: str | None
    score: float
    matches: tuple[Match, ...] = ()
    phrasing: str | None = None


def check_entries(faqs: Any) -> list[Entry]:
    """Turn the user's mappings, or a DataFrame, into entries with distinct ids."""
    if faqs is None or isinstance(faqs, str | bytes | os.PathLike):
        raise InputError(
            "faqs must be a list of mappings with a question and an answer. "
            "For a file, pass faqs=read_faq(path)."
        )
    rows = check_rows(faqs.to_dict("records") if hasattr(faqs, "columns") else faqs, "faqs")
    if not rows:
        raise InputError("faqs is empty. Give at least one entry.")
    entries = [_entry(row, position) for position, row in enumerate(rows)]
    first_use: dict[EntryId, int] = {}
    for position, entry in enumerate(entries):
        if first_use.setdefault(entry.id, position) != position:
            raise InputError(
                f"Rows {first_use[entry.id]} and {position} of faqs share the id {entry.id!r}. "
                "Give each entry its own."
            )
    return entries


def _entry(row: Any, position: int) -> Entry:
    where = f"Row {position} of faqs"
    if not isinstance(row, Mapping):
        raise InputError(f"{where} is {type(row).__name__}. Give a mapping with a question and an answer.")
    for name in ("question", "answer"):
        if not isinstance(row.get(name), str):
            found = f"{row[name]!r:.40}" if name in row else f"the keys {list(row)!r:.80}"
            raise InputError(f"{where} has no {name} text (found {found}). Fill it in or drop the row.")
    identifier = position if is_missing(row.get("id")) else row["id"]
    if isinstance(identifier, np.generic):
        identifier = identifier.item()
    if not isinstance(identifier, int | str):
        raise InputError(f"{where} has the id {identifier!r:.40}. Use a whole number or a string.")
    category = None if is_missing(row.get("category")) else str(row["category"]) or None
    return Entry(identifier, row["question"], row["answer"], category)


def locate(entries: Sequence[Entry], relevant: Any, name: str = "relevant") -> list[list[int]]:
    """Turn each row's id, or several ids, into positions among `entries`."""
    position_of = {entry.id: position for position, entry in enumerate(entries)}
    located = []
    for row, value in enumerate(check_rows(relevant, name)):
        several = isinstance(value, Iterable) and not isinstance(value, str | bytes)
        positions = set()
        for identifier in value if several else [value]:
            try:
                positions.add(position_of[identifier])
            except (KeyError, TypeError):
                raise InputError(
                    f"Row {row} of {name} names the entry {identifier!r:.40}, which the FAQ does not have. "
                    f"Use the entries' ids, such as {entries[0].id!r}."
                ) from None
        located.append(sorted(positions))
    return located
