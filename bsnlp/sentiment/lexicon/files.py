"""Reading and writing lexicon files. docs/lexicons.md lists the formats."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import PurePath
from statistics import fmean
from typing import NamedTuple

from bsnlp.errors import InputError
from bsnlp.io.atomic import StrPath
from bsnlp.io.cells import parse_number
from bsnlp.io.delimited import Record
from bsnlp.io.output import table_writer
from bsnlp.lang import Language
from bsnlp.sentiment.lexicon.entries import COMPACT_HEADER, MAX_POLARITY, Entry, make_entry
from bsnlp.sentiment.lexicon.labels import sign_of_name
from bsnlp.sentiment.lexicon.rows import SAMPLE_ROWS, read_rows

# What a bare "positive" or "negative" is worth: moderate, on the scale from -3 to 3.
_LABEL_STRENGTH = 2.0
_TITLE_ROWS = 5
_POS_NAMES = {
    "ADJ": "adj adjective a",
    "ADV": "adv adverb r",
    "NOUN": "noun n",
    "VERB": "verb v",
    "INTJ": "intj interjection",
    "PHRASE": "phrase",
    "": "ng vg ag advg adjg part pronoun",
}
_POS_OF = {name: pos for pos, names in _POS_NAMES.items() for name in names.split()}
_TERM_HEADERS = ("lemma", "lemmas", "word", "term", "token")
_POLARITY_HEADERS = ("polarity", "score", "sentiment", "afinn", "valence", "weight", "value", "label")
_SIGN_IN_NAME = re.compile(r"(?<![^\W\d_])(?:(neg(?:at[^\W\d_]*)?)|po[sz](?:[iy]t[^\W\d_]*)?)(?![^\W\d_])")


class _Columns(NamedTuple):
    term: int
    polarity: int | None
    pos: int | None


def read_lexicon(path: StrPath, lang: Language, encoding: str | None = None) -> tuple[Entry, ...]:
    """The entries of a file. A term that is listed in several senses gets their mean polarity."""
    rows = read_rows(path, lang, encoding, scored=True)
    header, rows = _split_header(rows)
    if not rows:
        raise InputError(f"{path} has no entries. Give a word and its polarity on each line.")
    columns = _find_columns(header, [cells for _, cells in rows[:SAMPLE_ROWS]])
    scored = list(_scored_rows(rows, columns, path))
    sign = _sign_in_name(path)
    if columns.polarity is None and not sign:
        raise InputError(
            f"{path} has no polarities. Put a number or 'positive' or 'negative' after each word, or one of "
            "those two words in the file's name."
        )
    # A file of negative words may give their strengths without a sign.
    unsigned = columns.polarity is None or all(polarity >= 0 for _, polarity, _ in scored)
    factor = -1 if sign < 0 and unsigned else 1
    compact = tuple(header) == COMPACT_HEADER
    senses: dict[tuple[str, bool], list[Entry]] = defaultdict(list)
    for terms, polarity, pos in scored:
        for term in terms.split() if compact else [terms]:
            entry = make_entry(term, factor * polarity, pos, lang)
            senses[entry.term, entry.when_negated].append(entry)
    _check_script([term for term, _ in senses], lang, path)
    return tuple(
        same[0]._replace(polarity=fmean(sense.polarity for sense in same)) for same in senses.values()
    )


def write_lexicon(entries: Iterable[Entry], path: StrPath) -> None:
    with table_writer(path, ["lemma", "pos", "polarity"], None) as write:
        for entry in sorted(entries, key=lambda entry: (-entry.polarity, entry.term)):
            write(["!" * entry.when_negated + entry.term, entry.pos, f"{entry.polarity:g}"])


def _polarity(cell: str) -> float | None:
    number, sign = parse_number(cell), sign_of_name(cell)
    return number if sign is None else sign * _LABEL_STRENGTH


def _split_header(rows: list[Record]) -> tuple[list[str], list[Record]]:
    """Take off the header, and any title above it."""
    for position, (_, cells) in enumerate(rows[: _TITLE_ROWS + 1]):
        names = [cell.lower() for cell in cells]
        named = bool(set(names) & set(_TERM_HEADERS))
        # "pos" is a label, except in a header, where it stands for the part of speech.
        if any(_polarity(name) is not None for name in names if not (named and name == "pos")):
            break
        following = rows[position + 1][1] if position + 1 < len(rows) else []
        above_data = sum(map(bool, names)) > 1 and any(_polarity(cell) is not None for cell in following)
        if above_data or (named and (len(names) > 1 or position == 0)):
            return names, rows[position + 1 :]
    return [], rows


def _find_columns(header: list[str], sample: list[list[str]]) -> _Columns:
    def mostly(test: Callable[[str], bool]) -> list[int]:
        counts = [0] * max(map(len, sample))
        for cells in sample:
            for column, cell in enumerate(cells):
                counts[column] += bool(cell) and test(cell)
        return [column for column, count in enumerate(counts) if count >= len(sample) / 2]

    def named(names: Iterable[str]) -> int | None:
        return next((header.index(name) for name in names if name in header), None)

    scores, tags = (
        mostly(lambda cell: _polarity(cell) is not None),
        mostly(lambda cell: cell.lower() in _POS_OF),
    )
    texts = [column for column in mostly(bool) if column not in scores + tags] or [0]
    polarity = named(_POLARITY_HEADERS)
    if polarity is None:
        # A number before the word is more often a row number than a score.
        after = [column for column in scores if column > texts[0]]
        polarity = (
            after[0] if after else next((column for column in scores[::-1] if column != texts[0]), None)
        )
    term = named(_TERM_HEADERS)
    if term is None:
        # RuSentiLex gives the term, then its lemma, then its polarity.
        between = [
            column for column in texts if tags and polarity is not None and tags[0] < column < polarity
        ]
        term = (between or texts)[0]
    pos = named(("pos", "upos"))
    return _Columns(term, polarity, pos if pos is not None else next(iter(set(tags) - {term}), None))


def _scored_rows(rows: list[Record], columns: _Columns, path: StrPath) -> Iterator[tuple[str, float, str]]:
    for number, cells in rows:
        term, written, pos = (cells[at] if at is not None and at < len(cells) else "" for at in columns)
        polarity = _LABEL_STRENGTH if columns.polarity is None else _polarity(written)
        if not term:
            raise InputError(f"{path}, line {number} has no word. Add it or remove the line.")
        if polarity is None or abs(polarity) > MAX_POLARITY:
            raise InputError(
                f"{path}, line {number}: the polarity of {term[:40]!r} is {written[:40]!r}. Write a number "
                "such as -2 or 1.5, or 'positive', 'neutral' or 'negative'."
            )
        yield term, polarity, _POS_OF.get(pos.lower(), "")


def _sign_in_name(path: StrPath) -> int:
    signs = {-1 if match[1] else 1 for match in _SIGN_IN_NAME.finditer(PurePath(path).name.lower())}
    return sum(signs)


def _check_script(terms: list[str], lang: Language, path: StrPath) -> None:
    letters = set(lang.letters)
    words = [term for term in terms if term[:1].isalpha()]
    if len(words) >= 20 and not any(letters.intersection(word) for word in words):
        raise InputError(
            f"{path} has no word in {lang.name} letters (it begins with {words[0][:40]!r}). Check lang and "
            "the file's encoding."
        )
