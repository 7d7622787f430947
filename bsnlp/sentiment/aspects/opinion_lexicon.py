"""The clues and aspects of a domain, and the table in which a user edits them."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from bsnlp.base import check_texts
from bsnlp.errors import InputError
from bsnlp.io.output import table_writer
from bsnlp.io.registry import storable
from bsnlp.io.roles import name_key
from bsnlp.io.tables import open_table
from bsnlp.lang import Language
from bsnlp.sentiment.lexicon.entries import MAX_POLARITY, Entry, bundled_entries, make_entry, without_pairings
from bsnlp.sentiment.lexicon.sources import gather

_COLUMNS = ("term", "type", "polarity")
_TYPES = ("clue", "aspect", "ignore")


@storable("sentiment.OpinionLexicon")
@dataclass(repr=False)
class OpinionLexicon:
    """The opinion clues and aspects of a domain, as lemmas.

    Parameters
    ----------
    clues : mapping
        Each clue's polarity, from -3 to 3. If there are none, the bundled sentiment lexicon serves.
        A clue written ``!raditi`` has its polarity only when it is negated.
    aspects : collection of str
        What opinions may be about, of any part of speech and of one or more words.
    ignored : collection of str
        Words that are neither.
    counts : mapping
        In how many reviews each term was found, to guide the editing.

    Examples
    --------
    >>> OpinionLexicon({"hrskav": 2}, ["tijesto", "vrijeme dostave"])
    OpinionLexicon(1 clues, 2 aspects)
    """

    clues: Mapping[str, float] = field(default_factory=dict)
    aspects: Iterable[str] = ()
    ignored: Iterable[str] = ()
    counts: Mapping[str, int] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.clues, Mapping):
            raise InputError("clues must map each lemma to its polarity, like {'dobar': 2, 'hladan': -1}.")
        self.aspects, self.ignored = (
            check_texts(self.aspects, "aspects"),
            check_texts(self.ignored, "ignored"),
        )

    @classmethod
    def read(
        cls, path: str | os.PathLike[str], *, lang: str | None = None, encoding: str | None = None
    ) -> "OpinionLexicon":
        """Read a table whose columns are the term, its ``type`` (clue, aspect or ignore) and ``polarity``."""
        clues: dict[str, float] = {}
        listed: dict[str, list[str]] = {"aspect": [], "ignore": []}
        with open_table(
            path, {"term": 1}, {"type": None, "polarity": None}, lang=lang, encoding=encoding
        ) as table:
            # The terms are in the first column, whatever it is called, unless the header says otherwise.
            names = list(map(name_key, table.header))
            if "term" in names:
                table.columns.update({name: names.index(name) for name in _COLUMNS if name in names})
            if "type" not in table.columns:
                raise InputError(
                    f"{table.name} has no type column. Give it the header: term, type, polarity."
                )
            for row in table:
                term, kind = row.filled("term"), row.filled("type").lower()
                if kind not in _TYPES:
                    raise InputError(f"{row.where}: the type is {kind[:30]!r}. Write clue, aspect or ignore.")
                # Written to CSV, a smiley that looks like a formula gets an apostrophe.
                term = term[1:] if term[0] == "'" and term[1:2] in "=+-@" and term[1:] else term
                if kind != "clue":
                    listed[kind].append(term)
                elif abs(polarity := row.number("polarity")) <= MAX_POLARITY:
                    clues[term] = polarity
                else:
                    raise InputError(f"{row.where}: the polarity is too large. Write one from -3 to 3.")
        return cls(clues, listed["aspect"], listed["ignore"])

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the table that `read` reads, as CSV, TSV, XLSX or JSON by its extension."""
        with table_writer(path, [*_COLUMNS, "reviews"]) as write:
            for term, kind, polarity in self._rows():
                write([term, kind, polarity, self.counts.get(term, 0)])

    def _rows(self) -> Iterator[tuple[str, str, float | None]]:
        yield from ((term, "aspect", None) for term in self.aspects)
        yield from ((term, "ignore", None) for term in self.ignored)
        yield from ((term, "clue", polarity) for term, polarity in self.clues.items())

    def _check_loaded(self) -> None:
        self.__post_init__()

    def __repr__(self) -> str:
        return f"OpinionLexicon({len(self.clues)} clues, {len(list(self.aspects))} aspects)"


def as_lexicon(source: Any, lang: Language) -> OpinionLexicon:
    """The lexicon that an estimator's `lexicon` parameter stands for."""
    if isinstance(source, str | os.PathLike):
        return OpinionLexicon.read(source, lang=lang.code)
    if not isinstance(source, OpinionLexicon | None):
        raise InputError(f"lexicon is {type(source).__name__}. Give an OpinionLexicon, its file, or None.")
    return source or OpinionLexicon()


def spelt(term: str, lang: Language) -> str:
    return make_entry(term, 0.0, "", lang).term


def clue_entries(lexicon: OpinionLexicon, lang: Language) -> tuple[Entry, ...]:
    """The clues as the sentiment rules take them, with parts of speech from the bundled lexicon."""
    bundled = bundled_entries(lang)
    tags = {entry.term: entry.pos for entry in bundled}
    own = [
        entry._replace(pos=entry.pos or tags.get(entry.term, ""))
        for entry in gather(lexicon.clues, lang, None)
    ]
    # The bundled lexicon gives way to an aspect of the same name; the user's own clues do not.
    left_out = {spelt(term, lang) for term in (*lexicon.ignored, *(() if own else lexicon.aspects))}
    return tuple(entry for entry in without_pairings(own or bundled, left_out) if entry.term not in left_out)
