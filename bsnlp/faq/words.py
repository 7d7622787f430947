"""Texts as the words that search compares, spelled so that script and diacritics do not matter."""

import math
import re
import tomllib
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from bsnlp.lang import language
from bsnlp.morphology.frequency import frequency
from bsnlp.text import Document
from bsnlp.text.normalize import fold
from bsnlp.tokenizer import LemmaTokenizer

RAREST = 1e-6  # every word below this share of running text counts as equally informative
MAX_INFORMATION = -math.log(RAREST)
MAX_QUERY_CHARACTERS = 2000
_STOP_WORD_SHARE = 1e-3  # stands in where a language has no frequency list
_MAX_KEY_LENGTH = 40

_LATIN = dict(
    zip("абвгґдђѓеёєжзѕиіїйјклмнпорстћќуўфхцчшыэ", "abvggddgeeezzziiiiiklmnporstckuufhccsie", strict=True)
)
_LATIN |= {"љ": "li", "њ": "ni", "џ": "dz", "щ": "sc", "ю": "iu", "я": "ia", "ъ": "", "ь": ""}
# People write one sound in several ways when they leave out diacritics or type Cyrillic in Latin letters.
_SOUNDS = {
    "sh": "s",
    "ch": "c",
    "zh": "z",
    "kh": "h",
    "ts": "c",
    "dj": "d",
    "y": "i",
    "j": "i",
    "w": "v",
    "x": "ks",
}
_SOUND = re.compile("|".join(_SOUNDS) + r"|[\W_]")


class Word(NamedTuple):
    """One term of a text. `term` and `form` are the keys of its lemma and of its spelling."""

    term: str
    form: str
    lemma: str
    information: float
    is_stop: bool
    start: int
    end: int


class Wording:
    """What search knows of a language: its ``faq.toml``, and how informative each word is."""

    def __init__(self, lang: str) -> None:
        self._language = language(lang)
        facts = tomllib.loads(self._language.path("faq.toml").read_text(encoding="utf-8"))
        self._latin = str.maketrans(_LATIN | facts.get("latin", {}))
        self.describe = lru_cache(maxsize=100_000)(self._describe)
        self._courtesy = dict.fromkeys(self._phrases(facts["courtesy"]), "courtesy")
        self._interrogatives = {
            phrase: kind
            for kind, phrases in facts["interrogatives"].items()
            for phrase in self._phrases(phrases)
        }
        self.question_types = sorted(facts["interrogatives"])
        self.page: dict[str, str] = facts["page"]
        self.synonyms: dict[str, list[str]] = {}
        for group in facts["synonyms"]:
            keys = [self.key(word) for word in group.split()]
            for key in keys:
                self.synonyms.setdefault(key, []).extend(other for other in keys if other != key)

    def key(self, word: str) -> str:
        """A rough Latin spelling, shared by the ways in which one word gets typed."""
        word = word[:_MAX_KEY_LENGTH].lower()
        plain = fold(word.translate(self._latin))
        return _SOUND.sub(lambda match: _SOUNDS.get(match[0], ""), plain) or word

    def without_courtesy(self, words: list[Word]) -> list[Word]:
        """Drop greetings and thanks, unless the text is nothing else."""
        polite = {at for start, stop, _ in _find(self._courtesy, words) for at in range(start, stop)}
        return [word for at, word in enumerate(words) if at not in polite] or words

    def question_type(self, words: Sequence[Word]) -> str:
        """The type given by the first interrogative, or "statement"."""
        return next((kind for _, _, kind in _find(self._interrogatives, words)), "statement")

    def _phrases(self, listed: str) -> list[tuple[str, ...]]:
        return [tuple(map(self.key, phrase.split())) for phrase in listed.split(",")]

    def _describe(self, lemma: str, spelling: str) -> tuple[str, str, str, float, bool]:
        spelling = spelling.lower()
        share_of = frequency(self._language.code)
        is_stop = lemma in self._language.stop_words or spelling in self._language.stop_words
        share = max(share_of(lemma), share_of(spelling), _STOP_WORD_SHARE if is_stop else RAREST)
        return self.key(lemma), self.key(spelling), lemma, -math.log(share), is_stop


def _find(phrases: dict[tuple[str, ...], str], words: Sequence[Word]) -> Iterator[tuple[int, int, str]]:
    """Where listed phrases of up to three words stand: from the left, and the longest first."""
    forms = tuple(word.form for word in words)
    for start in range(len(forms)):
        for stop in range(min(start + 3, len(forms)), start, -1):
            if kind := phrases.get(forms[start:stop]):
                yield start, stop, kind


@cache
def wording(lang: str) -> Wording:
    return Wording(lang)


def read_words(tokenizer: LemmaTokenizer, texts: list[str]) -> list[list[Word]]:
    """The words of each text, in order."""
    describe = wording(tokenizer.lang).describe
    terms = tokenizer._analyzer().terms  # tokenizer.terms would check the settings again for each token

    def words_of(document: Document) -> list[Word]:
        return [
            Word(*describe(term, token.norm or token.text), token.start, token.end)
            for token in document.tokens
            for term in terms(token)
        ]

    return [words_of(document) for document in tokenizer.analyze_batch(texts)]


def read_queries(tokenizer: LemmaTokenizer, texts: list[str]) -> list[list[Word]]:
    """Like `read_words`, for the start of each text: a query's cost must not grow with a pasted book."""
    return read_words(tokenizer, [text[:MAX_QUERY_CHARACTERS] for text in texts])
