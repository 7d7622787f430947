"""Lexicon entries, and the compact format of the bundled lexicons."""

import re
from collections.abc import Container, Iterable, Iterator
from functools import cache
from typing import NamedTuple

from bsnlp.base import check_choice, check_texts
from bsnlp.errors import InputError
from bsnlp.io.registry import storable
from bsnlp.lang import Language
from bsnlp.text.normalize import normalizer

PARTS_OF_SPEECH = ("ADJ", "ADV", "NOUN", "VERB", "INTJ", "PHRASE")
MAX_POLARITY = 1e6
COMPACT_HEADER = ("polarity", "pos", "lemmas")
PAIRING = re.compile(r"([^\W\d_]{2,})\+([^\W\d_]{2,})")

_JOINER = re.compile(r"(?<=\w\w)_|_(?=\w\w)")


@storable("sentiment.lexicon.Entry")
class Entry(NamedTuple):
    """A lemma or phrase with its polarity. With `when_negated`, that is its polarity under negation."""

    term: str
    polarity: float
    pos: str = ""
    when_negated: bool = False


def make_entry(written: str, polarity: float, pos: str, lang: Language) -> Entry:
    """The entry for a term as a lexicon writes it: ``_`` may join words, and ``!`` means "when negated"."""
    written = written.strip()
    when_negated = written[:1] == "!" and written[1:2].isalpha()
    words = _JOINER.sub(" ", written[when_negated:]).split()
    term = " ".join(map(normalizer(lang.code), words)).lower()
    return Entry(term, polarity, "PHRASE" if len(words) > 1 or PAIRING.fullmatch(term) else pos, when_negated)


def without_pairings(entries: Iterable[Entry], words: Container[str]) -> list[Entry]:
    """The entries but those that pair one of the words with a noun."""
    return [entry for entry in entries if not ((pair := PAIRING.fullmatch(entry.term)) and pair[1] in words)]


def merge(*lexicons: Iterable[Entry]) -> tuple[Entry, ...]:
    """One entry for each term. A later one wins, but keeps the earlier part of speech if it has none."""
    merged: dict[tuple[str, bool], Entry] = {}
    for lexicon in lexicons:
        for entry in lexicon:
            key = entry.term, entry.when_negated
            merged[key] = entry if entry.pos or key not in merged else entry._replace(pos=merged[key].pos)
    return tuple(merged.values())


def of_parts_of_speech(entries: tuple[Entry, ...], chosen: Iterable[str]) -> tuple[Entry, ...]:
    wanted = [chosen] if isinstance(chosen, str) else check_texts(chosen, "parts_of_speech")
    for pos in wanted:
        check_choice("parts_of_speech", pos, PARTS_OF_SPEECH)
    if entries and all(entry.pos in ("", "PHRASE") for entry in entries):
        raise InputError("The lexicon names no parts of speech. Add a pos column, or drop parts_of_speech.")
    return tuple(entry for entry in entries if entry.pos in wanted)


def check_entries(entries: tuple[Entry, ...]) -> None:
    """Refuse the entries of a damaged model file."""
    if not isinstance(entries, tuple):
        raise ValueError("the entries are not a tuple")
    for entry in entries:
        sound = isinstance(entry, Entry) and tuple(map(type, entry)) == (str, float, str, bool)
        if not (sound and abs(entry.polarity) <= MAX_POLARITY and entry.term.strip()):
            raise ValueError("unsound lexicon entry")


def _compact_entries(lines: Iterable[str], lang: Language) -> Iterator[Entry]:
    for line in lines:
        polarity, pos, terms = line.split("\t")
        for term in terms.split():
            yield make_entry(term, float(polarity), pos, lang)


@cache
def bundled_entries(lang: Language) -> tuple[Entry, ...]:
    lines = lang.path("lexicon.tsv").read_text(encoding="utf-8").splitlines()
    return tuple(_compact_entries([line for line in lines if not line.startswith("#")][1:], lang))
