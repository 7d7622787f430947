"""The three stages put together, with what is known of each word cached."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from operator import itemgetter
from threading import Lock
from typing import Any, NamedTuple

from bsnlp.lang import Language
from bsnlp.morphology.engine.chain import MAX_WORDS, Chain
from bsnlp.morphology.engine.guesser import Guess, Guesser
from bsnlp.morphology.engine.hashing import MAX_LETTERS
from bsnlp.morphology.engine.lemmas import LemmaRanker
from bsnlp.morphology.engine.reader import BARE, CASELESS, Reader, modes
from bsnlp.morphology.engine.tagset import Tagset
from bsnlp.morphology.memo import Memo
from bsnlp.morphology.negation import drops_negation
from bsnlp.text.document import NO_FEATS, Feats, Token
from bsnlp.text.normalize import normalizer

# About 1 kB each.
_CACHED_WORDS = 80_000
# For kinds of token that treebanks barely cover: the parts of speech allowed, the default first.
_ALLOWED = {
    "punct": ("PUNCT", "SYM"),
    "symbol": ("SYM", "PUNCT", "NOUN", "X", "CCONJ"),
    "number": ("NUM", "ADJ"),
    "mention": ("PROPN",),
    "hashtag": ("X",),
    **dict.fromkeys(("url", "email", "emoticon", "emoji"), ("SYM",)),
}
_NEGATABLE = ("VERB", "AUX", "ADJ", "ADV", "NOUN")
_LONGEST_ACRONYM = 5


class Analysis(NamedTuple):
    """One reading of a token. `score` is the natural logarithm of its probability in the sentence."""

    lemma: str
    upos: str
    feats: Mapping[str, str]
    score: float


_Reading = tuple[str, str, Feats]
# A word's repaired spelling, its candidate tags and its readings by tag.
_Word = tuple[str, Guess, dict[int, _Reading]]


class Model:
    """Tags sentences with the weights that training made. Raises ValueError if they are unsound."""

    def __init__(self, lang: Language, weights: Mapping[str, Any]) -> None:
        self._language = lang
        self._tagset = Tagset(weights["tags"])
        self._reader = Reader(lang, weights["inventory"], self._tagset)
        self._guesser = Guesser(self._tagset, weights["guesser"])
        self._chain = Chain(self._tagset, weights["chain"])
        self._ranker = LemmaRanker(self._tagset, self._reader.witness, weights["lemmas"])
        self._normalized = Memo(normalizer(lang.code), _CACHED_WORDS)
        self._words = [Memo(partial(self._read, mode), _CACHED_WORDS) for mode in range(BARE + CASELESS + 1)]
        # The kernels work in buffers of their own.
        self._lock = Lock()

    def annotate(self, tokens: Sequence[Token]) -> None:
        with self._lock:
            for piece, words in self._pieces(tokens):
                tags = self._chain.best([word[1] for word in words])
                for token, word, tag in zip(piece, words, tags, strict=True):
                    token.norm, _, readings = word
                    reading = readings.get(tag) if token.kind == "word" else None
                    token.lemma, token.upos, token.feats = reading or self._reading(token, word, tag)

    def candidates(self, tokens: Sequence[Token], k: int) -> list[list[Analysis]]:
        found = []
        with self._lock:
            for piece, words in self._pieces(tokens):
                scored = self._chain.scored([word[1] for word in words])
                for token, word, tags in zip(piece, words, scored, strict=True):
                    best = sorted(tags, key=itemgetter(1), reverse=True)[:k]
                    found.append(self._analyses(token, word, best))
        return found

    def forget(self) -> None:
        """Empty the caches of words."""
        for memo in (self._normalized, *self._words):
            memo.clear()

    def _analyses(self, token: Token, word: _Word, tags: list[tuple[int, float]]) -> list[Analysis]:
        # Tags that a rule overrides can come out alike.
        distinct: dict[_Reading, float] = {}
        for tag, score in tags:
            distinct.setdefault(self._reading(token, word, tag), score)
        return [Analysis(*reading, score) for reading, score in distinct.items()]

    def _pieces(self, tokens: Sequence[Token]) -> Iterator[tuple[Sequence[Token], list[_Word]]]:
        normalized, known = self._normalized, self._words
        for start in range(0, len(tokens), MAX_WORDS):
            piece = tokens[start : start + MAX_WORDS]
            words = [normalized[token.text] if token.kind == "word" else token.text for token in piece]
            yield (
                piece,
                [known[mode][word] for word, mode in zip(words, modes(self._language, words), strict=True)],
            )

    def _read(self, mode: int, word: str) -> _Word:
        norm, evidence = self._reader.read(word, mode)
        return norm, self._guesser.guess(evidence), {}

    def _reading(self, token: Token, word: _Word, tag: int) -> _Reading:
        if token.kind != "word":
            upos, allowed = self._tagset.upos[tag], _ALLOWED.get(token.kind, ("SYM",))
            if upos in allowed and len(allowed) > 1:
                return token.text, upos, self._tagset.feats[tag]
            return token.text, allowed[0], NO_FEATS
        norm, guess, readings = word
        if tag not in readings:
            readings[tag] = self._lemmatize(norm, guess, tag)
        return readings[tag]

    def _lemmatize(self, norm: str, guess: Guess, tag: int) -> _Reading:
        upos, feats = self._tagset.upos[tag], self._tagset.feats[tag]
        if len(norm) >= MAX_LETTERS:
            return norm, upos, feats
        lower, lemma = norm.lower(), self._ranker.lemma(guess.evidence, tag)
        if lemma[:3] != lower[:3] and upos in _NEGATABLE and drops_negation(self._language, lower, lemma):
            feats = Feats.parse(str(Feats({**feats, "Polarity": "Neg"})))
        if upos == "PROPN" or lower != norm:
            lemma = _with_capitals(lemma, norm, upos, feats)
        return lemma, upos, feats


def _with_capitals(lemma: str, word: str, upos: str, feats: Feats) -> str:
    """Names, acronyms and foreign words keep their capitals."""
    if upos == "PROPN" and (word.islower() or (word.isupper() and len(word) > _LONGEST_ACRONYM)):
        return lemma.title()
    acronym = upos in ("NOUN", "NUM", "ADJ") and word[:2].isupper() and len(lemma) <= _LONGEST_ACRONYM
    if (
        upos in ("PROPN", "X", "SYM")
        or (upos == "ADJ" and "Poss" in feats)
        or (acronym and _is_spelt_out(word, feats))
    ):
        capitals = [letter.isupper() for letter in word]
        return "".join(
            letter.upper() if capitals[min(index, len(word) - 1)] else letter
            for index, letter in enumerate(lemma)
        )
    return lemma


def _is_spelt_out(word: str, feats: Feats) -> bool:
    """Whether a word in capitals is an acronym or a Roman numeral, rather than shouted."""
    return "Abbr" in feats or not word.isupper() or not word.strip("IVXLCDM.")
