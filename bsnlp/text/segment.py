"""From a text to its tokens and sentences, with offsets."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache

from bsnlp.lang import Language
from bsnlp.text._letters import is_plain_word
from bsnlp.text.document import Sentence, Token
from bsnlp.text.patterns import token_kind
from bsnlp.text.sentences import SentenceSplitter
from bsnlp.text.words import WordSplitter

__all__ = ["Segmenter", "has_bracket_smiles", "token_kind", "tokens_from_words"]

_SMILE_WITH_EYES = re.compile(r"[:;=]-?(?:\)+|\(+(?!\w))")
_CACHED_RUNS = 100_000
_LONGEST_CACHED_RUN = 100


class Segmenter:
    """Splits the texts of one language. `is_common_word` tells capitalised ordinary words from names."""

    def __init__(
        self, lang: Language, is_common_word: Callable[[str], bool], abbreviations: Iterable[str] = ()
    ) -> None:
        self.words = WordSplitter(lang, abbreviations)
        self._split_cached = lru_cache(_CACHED_RUNS)(self.words.split)
        self._sentences = SentenceSplitter(lang, self.words, is_common_word)

    def tokens(self, text: str) -> list[Token]:
        tokens: list[Token] = []
        end = 0
        for run in text.split():
            offset = text.index(run, end)
            end = offset + len(run)
            if is_plain_word(run):
                tokens.append(Token(run, offset, end))
                continue
            split = self._split_cached if len(run) <= _LONGEST_CACHED_RUN else self.words.split
            for first, last, kind in split(run):
                tokens.append(Token(run[first:last], offset + first, offset + last, kind=kind))
        return _join_bracket_smiles(text, tokens) if has_bracket_smiles(text) else tokens

    def sentences(self, text: str) -> list[Sentence]:
        return [
            Sentence(tokens, text[tokens[0].start : tokens[-1].end], tokens[0].start, tokens[-1].end)
            for tokens in self._sentences.split(text, self.tokens(text))
        ]


def has_bracket_smiles(text: str) -> bool:
    """Whether the text may hold eyeless smileys, as in ``спасибо))``. Balanced brackets are never that."""
    if "(" not in text and ")" not in text:
        return False
    eyeless = _SMILE_WITH_EYES.sub("", text)
    return eyeless.count("(") != eyeless.count(")")


def _join_bracket_smiles(text: str, tokens: list[Token]) -> list[Token]:
    unmatched: set[int] = set()
    opened: list[int] = []
    for index, token in enumerate(tokens):
        if token.text == "(":
            opened.append(index)
            if not text[token.end : token.end + 1].isalnum():
                unmatched.add(index)
        elif token.text == ")" and opened:
            unmatched.discard(opened.pop())
        elif token.text == ")":
            unmatched.add(index)
    joined: list[Token] = []
    index = 0
    while index < len(tokens):
        token, stop = tokens[index], index + 1
        if index in unmatched:
            while (
                stop in unmatched
                and tokens[stop].text == token.text
                and tokens[stop].start == tokens[stop - 1].end
            ):
                stop += 1
            # One bracket after a letter or a number marks an item of a list.
            before = tokens[index - 1] if index else token
            after_word = before.end == token.start and len(before.text) > 2 and before.kind == "word"
            if stop > index + 1 or (after_word and not text[token.end : token.end + 1].strip()):
                end = tokens[stop - 1].end
                token = Token(text[token.start : end], token.start, end, kind="emoticon")
        joined.append(token)
        index = stop
    return joined


def tokens_from_words(words: Iterable[str]) -> list[Token]:
    """Tokens for words that are already cut, with offsets as if they were joined by spaces."""
    tokens = []
    start = 0
    for word in words:
        tokens.append(Token(word, start, start + len(word), kind=token_kind(word)))
        start += len(word) + 1
    return tokens
