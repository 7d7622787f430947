"""Cutting a run of text without spaces into tokens."""

from collections.abc import Iterable

from bsnlp.lang import Language
from bsnlp.text._letters import is_plain_word
from bsnlp.text.normalize import fold, normalizer
from bsnlp.text.patterns import APOSTROPHES, scan

# Start, end and kind, with offsets into the run.
Piece = tuple[int, int, str]

_MAX_ABBREVIATION_PARTS = 5
_MAY_END = "$"


class WordSplitter:
    """Applies the token patterns, then joins each full stop to the abbreviation or ordinal it belongs to."""

    def __init__(self, lang: Language, abbreviations: Iterable[str] = ()) -> None:
        self._language = lang
        self._normalize = normalizer(lang.code)
        listed = [entry for line in lang.lines("abbreviations.txt") for entry in line.split()]
        added = [entry.rstrip(".") + "." for entry in abbreviations]
        # Whether each abbreviation may end a sentence.
        self._abbreviations: dict[str, bool] = {}
        for entry in (*listed, *added):
            key = self._key(entry.removesuffix(_MAY_END))
            self._abbreviations[key] = entry.endswith(_MAY_END)
            if len(key) > 3:
                self._abbreviations.setdefault(fold(key), entry.endswith(_MAY_END))

    def leads_on(self, token: str) -> bool:
        """Whether the token is an abbreviation that never ends a sentence."""
        return self._abbreviations.get(self._key(token)) is False

    def may_keep_dot(self, word: str) -> bool:
        """False if a full stop after this plain word is surely a token of its own."""
        return len(word) <= 2 or word.isupper() or self._key(word) + "." in self._abbreviations

    def split(self, run: str) -> list[Piece]:
        if is_plain_word(run):
            return [(0, len(run), "word")]
        end = len(run) - 1
        if run[end] in ",.!?" and is_plain_word(run[:end]):
            pieces = [(0, end, "word"), (end, end + 1, "punct")]
        else:
            pieces = list(scan(run))
        if "." not in run:
            return pieces
        joined: list[Piece] = []
        index = 0
        while index < len(pieces):
            count = self._dotted_length(run, pieces, index)
            joined.append((pieces[index][0], pieces[index + count - 1][1], pieces[index][2]))
            index += count
        return joined

    def _key(self, abbreviation: str) -> str:
        return self._normalize(abbreviation).lower().strip(APOSTROPHES)

    def _dotted_length(self, run: str, pieces: list[Piece], first: int) -> int:
        """How many pieces, from the first on, make one token."""
        parts: list[str] = []
        for index in range(first, min(len(pieces) - 1, first + 2 * _MAX_ABBREVIATION_PARTS), 2):
            (start, end, kind), (_, dot_end, _) = pieces[index], pieces[index + 1]
            if run[end:dot_end] != "." or kind not in ("word", "number"):
                break
            parts.append(run[start:end])
        if not parts:
            return 1
        if pieces[first][2] == "number":
            return 2 if self._language.ordinal_dot and _could_be_ordinal(parts[0]) else 1
        for count in range(len(parts), 0, -1):
            letters = count > 1 and all(len(part) == 1 and part.islower() for part in parts[:count])
            initials = count > 1 and all(is_initial(part) for part in parts[:count])
            if letters or (self._key(".".join(parts[:count]) + ".") in self._abbreviations and not initials):
                return 2 * count
        roman = self._language.ordinal_dot and not parts[0].strip("IVX")
        return 2 if roman or is_initial(parts[0]) else 1


def is_initial(word: str) -> bool:
    return (len(word) == 1 and word.isupper()) or word in ("Dž", "Lj", "Nj", "Ch", "Дж")


def _could_be_ordinal(number: str) -> bool:
    """Days, years, dates and section numbers; not amounts or times."""
    return all(part.isdecimal() and len(part) <= 4 for part in number.split("."))
