"""Where sentences end."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from operator import attrgetter

from bsnlp.lang import Language
from bsnlp.text.document import Token
from bsnlp.text.normalize import normalizer
from bsnlp.text.words import WordSplitter, is_initial

_FINAL_MARKS = ".!?…"
_CLOSERS = frozenset([*")]}»«”“’‘›\"'", "''"])
_DASHES = frozenset([*"-–—", "--"])
_OPENERS = frozenset([*"([«»„“”‚‘‹\"'•*", "``", "''"]) | _DASHES
_JOINERS = frozenset(",;:")
_FACES = ("emoticon", "emoji")
_START = attrgetter("start")
_FOOTNOTE = re.compile(r"\[[0-9]{1,3}\](?=\s|$)")
_LINE_BREAK = re.compile("\r\n|[\n\r\v\f\x85\u2028\u2029]")
# A full stop after a shorter word may be that of an abbreviation we do not list.
_SHORTEST_SURE_WORD = 5
_LONGEST_ASIDE = 12
_SHORTEST_HEADING = 3


class SentenceSplitter:
    """Decides at each final mark, smiley and line break whether a new sentence follows."""

    def __init__(self, lang: Language, words: WordSplitter, is_common_word: Callable[[str], bool]) -> None:
        self._language = lang
        self._words = words
        self._is_common_word = is_common_word
        self._normalize = normalizer(lang.code)

    def split(self, text: str, tokens: list[Token]) -> Iterator[list[Token]]:
        line_starts = {bisect_left(tokens, match.start(), key=_START) for match in _LINE_BREAK.finditer(text)}
        # Nothing ends between two ordinary words on one line, and that is most places.
        places = {len(tokens) - 1, *(start - 1 for start in line_starts)}
        for index, token in enumerate(tokens):
            if token.text[-1] in _FINAL_MARKS or token.kind in _FACES:
                places.add(index)
            if token.text[0].isupper():
                places.add(index - 1)
        first = stop = 0
        for index in sorted(places):
            if index < stop:
                continue
            token, stop, ends = tokens[index], index + 1, False
            if token.text[-1] in _FINAL_MARKS or token.kind in _FACES:
                stop = _after_trailers(text, tokens, stop)
                ends = stop < len(tokens) and self._ends_at_mark(tokens, first, index, stop)
            elif stop < len(tokens):
                ends = self._ends_unmarked(tokens, first, stop)
            if not ends and stop < len(tokens) and stop in line_starts:
                ends = self._ends_at_line_break(text, tokens[stop - 1], tokens[stop])
            if ends or stop == len(tokens):
                yield [*tokens[first:index], *self._free_full_stop(token), *tokens[index + 1 : stop]]
                first = stop

    def _ends_at_mark(self, tokens: list[Token], first: int, index: int, stop: int) -> bool:
        """Whether the mark at `index` ends the sentence begun at `first`, with `stop` as the next token."""
        mark, following = tokens[index], tokens[stop]
        if following.text in _JOINERS:
            return False
        word = next((token for token in tokens[stop : stop + 3] if token.text not in _OPENERS), following)
        capital = word.text[0].isupper()
        if mark.kind in _FACES:
            # A smiley closes a sentence; before any word it is a bullet.
            bullet = index == first or tokens[index - 1].text == ":"
            return not bullet and (capital or word.kind == "mention")
        if mark.kind != "punct" and not any(
            token.text[-1] in _FINAL_MARKS for token in tokens[index + 1 : stop]
        ):
            return capital and self._ends_at_own_dot(tokens, first, index, word)
        before = tokens[index - 1] if index > first else mark
        if index == first or (
            before.kind == "number" and mark.text == "." and _numbers_an_item(tokens, first, index - 1)
        ):
            return False
        if _is_aside(tokens, first, index, stop) and not (capital and tokens[stop - 1].text == ")"):
            return False
        touching = tokens[stop - 1].end == following.start
        if touching and mark.text == ".":
            return (
                word.text.istitle() and len(word.text) > 1 and before.text.islower() and len(before.text) > 2
            )
        if not word.text[0].islower():
            return capital or not touching
        quoted = word is not following or tokens[stop - 1].text in _CLOSERS
        if quoted or mark.text[-2:] == ".." or mark.text == "…":
            return False
        casual = tokens[first].text.islower() and len(before.text) > 2
        return mark.text != "." or (
            before.kind == "word" and (casual or len(before.text) >= _SHORTEST_SURE_WORD)
        )

    def _ends_at_own_dot(self, tokens: list[Token], first: int, index: int, word: Token) -> bool:
        """After an abbreviation, an initial or an ordinal, before a capitalised word."""
        stem = tokens[index].text[:-1]
        if tokens[index].kind == "number" and _numbers_an_item(tokens, first, index):
            return False
        following = self._normalize(word.text)
        if index == first or (following.endswith(".") and is_initial(following[:-1])):
            return False
        if is_initial(stem):
            before = tokens[index - 1].text
            if (before.endswith(".") and before[0].isupper()) or following.endswith(
                tuple(self._language.name_endings)
            ):
                return False
        elif self._words.leads_on(tokens[index].text):
            return False
        elif tokens[index].kind == "number" and len(stem) > 2:
            return True
        return self._is_common_word(following)

    def _ends_unmarked(self, tokens: list[Token], first: int, stop: int) -> bool:
        """A heading or a post has no full stop, but the ordinary word after it has a capital."""
        if stop - first < _SHORTEST_HEADING or stop + 1 == len(tokens):
            return False
        last, word, after = tokens[stop - 1], tokens[stop].text, tokens[stop + 1].text
        if not word.istitle() or not (after.islower() or after == ",") or len(word) == 1:
            return False
        lower = self._normalize(word).lower()
        if (
            not (lower in self._language.stop_words or lower in self._language.negations)
            or lower in self._language.polite_words
        ):
            return False
        closed = last.text in _CLOSERS and last.start == tokens[stop - 2].end
        return closed or (last.kind not in ("punct", "symbol") and last.text not in self._language.stop_words)

    def _ends_at_line_break(self, text: str, last: Token, following: Token) -> bool:
        breaks = len(_LINE_BREAK.findall(text, last.end, following.start))
        if breaks != 1:
            return breaks > 1
        # One break may be a wrapped line.
        unfinished = (
            last.text == "," or last.text in self._language.stop_words or self._words.leads_on(last.text)
        )
        return not (unfinished or following.text[0].islower())

    def _free_full_stop(self, token: Token) -> list[Token]:
        """At a sentence's end, the dot of a supposed ordinal or initial is the sentence's own."""
        stem = token.text[:-1]
        if token.text[-1] != "." or not (token.kind == "number" or (stem.isupper() and len(stem) == 1)):
            return [token]
        dot = Token(".", token.end - 1, token.end, kind="punct")
        return [Token(stem, token.start, token.end - 1, kind=token.kind), dot]


def _after_trailers(text: str, tokens: list[Token], stop: int) -> int:
    """Skip the closing marks and smileys that still belong to the sentence."""
    while stop < len(tokens):
        token, gap = tokens[stop], text[tokens[stop - 1].end : tokens[stop].start]
        closes = token.text in _CLOSERS and (not gap or token.text in ")]")
        final = token.kind == "punct" and token.text[0] in _FINAL_MARKS
        bullet = gap and text[token.end : token.end + 1].isalpha()
        if _LINE_BREAK.search(gap):
            break
        if token.text == "[" and _FOOTNOTE.match(text, token.start):
            stop += 3
        elif closes or ((final or token.kind in _FACES) and not bullet):
            stop += 1
        else:
            break
    return stop


def _numbers_an_item(tokens: list[Token], first: int, index: int) -> bool:
    """Whether a number opens the sentence, or an entry of a list within it."""
    number = tokens[index].text.rstrip(".")
    return (
        index == first
        or tokens[index - 1].text == ";"
        or (tokens[index - 1].text == ":" and number in ("1", "1.1"))
    )


def _is_aside(tokens: list[Token], first: int, index: int, stop: int) -> bool:
    """Whether the mark stands in a short bracket that opened in the middle of the sentence."""
    if any(token.text[-1] in _FINAL_MARKS for token in tokens[max(index + 1, stop - 1) : stop]):
        return False
    for token in reversed(tokens[max(first + 1, index - _LONGEST_ASIDE) : index]):
        if token.text in ("(", ")"):
            return token.text == "(" and any(
                later.text == ")" for later in tokens[index : index + _LONGEST_ASIDE]
            )
    return False
