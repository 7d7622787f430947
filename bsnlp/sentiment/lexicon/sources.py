"""From the ``lexicon`` and ``synonyms`` parameters to entries."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product
from statistics import fmean
from typing import Any

from bsnlp.base import check_number, check_texts
from bsnlp.errors import InputError
from bsnlp.lang import Language
from bsnlp.sentiment.lexicon.cues import read_cues
from bsnlp.sentiment.lexicon.entries import (
    MAX_POLARITY,
    Entry,
    bundled_entries,
    make_entry,
    merge,
    without_pairings,
)
from bsnlp.sentiment.lexicon.files import read_lexicon
from bsnlp.sentiment.lexicon.rows import read_rows

BUNDLED = "bundled"


def gather(source: Any, lang: Language, encoding: str | None) -> tuple[Entry, ...]:
    """The entries of the bundled lexicon, a file, a mapping, or a list of those in which later ones win."""
    if not isinstance(source, list | tuple):
        return _entries(source, lang, encoding)
    if all(isinstance(part, Entry) for part in source):
        return merge(source)
    entries: tuple[Entry, ...] = ()
    for part in source:
        later = _entries(part, lang, encoding)
        kept = without_pairings(entries, {entry.term for entry in later if not entry.when_negated})
        entries = merge(kept, _adverbs_of(later, entries, lang), later)
    return entries


def _adverbs_of(later: Iterable[Entry], earlier: Iterable[Entry], lang: Language) -> Iterator[Entry]:
    """Whoever overrules an adjective means its adverb too, which is often spelt like one of its forms."""
    known = {entry.term: entry for entry in earlier if entry.pos in ("ADJ", "ADV") and entry.polarity}
    paradigms = [paradigm for paradigm in read_cues(lang).paradigms if paradigm.pos == "ADJ"]
    for entry in later:
        if entry.term in known and known[entry.term].pos == "ADJ" and not entry.when_negated:
            for paradigm in paradigms:
                for stem, ending in product(paradigm.stems(entry.term), paradigm.forms):
                    adverb = known.get(stem + ending)
                    if adverb and adverb.pos == "ADV":
                        yield adverb._replace(polarity=entry.polarity)


def _entries(source: Any, lang: Language, encoding: str | None) -> tuple[Entry, ...]:
    if isinstance(source, str) and source == BUNDLED:
        return bundled_entries(lang)
    if isinstance(source, str | os.PathLike):
        return _read_lexicon(_version(source), os.fspath(source), lang, encoding)
    if not isinstance(source, Mapping):
        raise InputError(
            f"lexicon holds {type(source).__name__}. Give 'bundled', a file's path, a dict of polarities, or "
            "a list of those."
        )
    for term, polarity in source.items():
        if not isinstance(term, str) or not term.strip():
            raise InputError(f"lexicon has the key {term!r}. Give words as its keys.")
        check_number(f"lexicon[{term!r}]", polarity, -MAX_POLARITY, MAX_POLARITY)
    return merge(make_entry(term, float(polarity), "", lang) for term, polarity in source.items())


def _version(path: Any) -> object:
    """What changes when a file does, so that an unfitted classifier need not read it for every batch."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino, status.st_mtime_ns, status.st_size


@lru_cache(maxsize=4)
def _read_lexicon(_: object, path: str, lang: Language, encoding: str | None) -> tuple[Entry, ...]:
    return read_lexicon(path, lang, encoding)


@lru_cache(maxsize=2)
def _read_synonyms(_: object, path: str, lang: Language, encoding: str | None) -> list[list[str]]:
    rows = read_rows(path, lang, encoding, scored=False)
    # "dobar: valjan, vrstan" and "dobar<tab>valjan, vrstan" are each one set.
    sets = [",".join(cells).replace(":", ",").split(",") for _, cells in rows]
    if not any(len(words) > 1 for words in sets):
        raise InputError(f"{path} has no synonyms. Put one set on each line, separated by commas or tabs.")
    return sets


def synonym_sets(source: Any, lang: Language, encoding: str | None) -> Sequence[Sequence[str]]:
    if isinstance(source, str | os.PathLike):
        return _read_synonyms(_version(source), os.fspath(source), lang, encoding)
    if isinstance(source, Mapping):
        source = [
            [word, *([same] if isinstance(same, str) else _words(same))] for word, same in source.items()
        ]
    if not isinstance(source, list | tuple):
        raise InputError(
            f"synonyms is {type(source).__name__}. Give a file's path, a dict or a list of sets."
        )
    return list(map(_words, source))


def _words(words: Any) -> list[str]:
    return check_texts(words, "a set of synonyms")


def augment(entries: tuple[Entry, ...], sets: Iterable[Sequence[str]], lang: Language) -> tuple[Entry, ...]:
    """Give each new synonym of an entry that entry's polarity; the mean, if it has several such seeds."""
    seeds = {entry.term: entry for entry in entries if not entry.when_negated}
    found: dict[str, list[tuple[float, int, str]]] = defaultdict(list)
    for words in sets:
        terms = dict.fromkeys(make_entry(word, 0.0, "", lang).term for word in words if word.strip())
        polar = [seeds[term] for term in terms if term in seeds and seeds[term].polarity]
        if polar:
            vote = fmean(seed.polarity for seed in polar), len(polar), polar[0].pos
            for term in terms:
                if term not in seeds:
                    found[term].append(vote)
    added = []
    for term, votes in found.items():
        polarities, weights, tags = zip(*votes, strict=True)
        added.append(make_entry(term, fmean(polarities, weights), tags[0].replace("PHRASE", ""), lang))
    return (*entries, *added)
