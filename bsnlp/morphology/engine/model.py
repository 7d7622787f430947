"""The three stages put together, with what is known of each word cached."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, filterfalse, islice, starmap
from operator import itemgetter
from threading import Lock
from typing import Any, NamedTuple

from bsnlp.lang import Language
from bsnlp.morphology.engine.chain import MAX_WORDS, Chain
from bsnlp.morphology.engine.guesser import Guess, Guesser
from bsnlp.morphology.engine.hashing import MAX_LETTERS
from bsnlp.morphology.engine.lemmas import LemmaRanker
from bsnlp.morphology.engine.reader import Reader, modes
from bsnlp.morphology.engine.tagset import Tagset
from bsnlp.morphology.memo import Memo
from bsnlp.morphology.negation import drops_negation
from bsnlp.text.document import NO_FEATS, Feats, Token
from bsnlp.text.normalize import normalizer

# About 1 kB each.
_CACHED_WORDS = 80_000
# Running each stage over many words at a time keeps its tables in the processor's cache.
_BATCH_TOKENS = 4000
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
        self._words: dict[tuple[str, int], _Word] = {}
        # The kernels work in buffers of their own.
        self._lock = Lock()

    def annotate(self, sentences: Iterable[Sequence[Token]]) -> None:
        for pieces in _batches(sentences):
            with self._lock:
                guessed = self._guess(pieces)
                chosen = [self._chain.best([word[1] for word in words]) for words in guessed]
                tokens, words, tags = map(chain.from_iterable, (pieces, guessed, chosen))
                for token, word, tag in zip(tokens, words, tags, strict=True):
                    token.norm, _, readings = word
                    reading = readings.get(tag) if token.kind == "word" else None
                    token.lemma, token.upos, token.feats = reading or self._reading(token, word, tag)

    def candidates(self, sentences: Sequence[Sequence[Token]], k: int) -> list[list[list[Analysis]]]:
        found = []
        for pieces in _batches(sentences):
            with self._lock:
                for piece, words in zip(pieces, self._guess(pieces), strict=True):
                    scored = self._chain.scored([word[1] for word in words])
                    for token, word, tags in zip(piece, words, scored, strict=True):
                        best = sorted(tags, key=itemgetter(1), reverse=True)[:k]
                        found.append(self._analyses(token, word, best))
        rest = iter(found)
        return [list(islice(rest, len(tokens))) for tokens in sentences]

    def forget(self) -> None:
        """Empty the caches of words."""
        self._normalized.clear()
        self._words.clear()

    def _analyses(self, token: Token, word: _Word, tags: list[tuple[int, float]]) -> list[Analysis]:
        # Tags that a rule overrides can come out alike.
        distinct: dict[_Reading, float] = {}
        for tag, score in tags:
            distinct.setdefault(self._reading(token, word, tag), score)
        return [Analysis(*reading, score) for reading, score in distinct.items()]

    def _guess(self, pieces: list[Sequence[Token]]) -> list[list[_Word]]:
        normalized, known = self._normalized, self._words
        if len(known) > _CACHED_WORDS:
            known.clear()
        keys = []
        for piece in pieces:
            words = [normalized[token.text] if token.kind == "word" else token.text for token in piece]
            keys.append(list(zip(words, modes(self._language, words), strict=True)))
        new = dict.fromkeys(filterfalse(known.__contains__, chain.from_iterable(keys)))
        for key, (norm, evidence) in zip(new, list(starmap(self._reader.read, new)), strict=True):
            known[key] = norm, self._guesser.guess(evidence), {}
        guessed = [list(map(known.__getitem__, row)) for row in keys]
        for key in new:
            if len(key[0]) > MAX_LETTERS:
                del known[key]
        return guessed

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


def _batches(sentences: Iterable[Sequence[Token]]) -> Iterator[list[Sequence[Token]]]:
    """Lists of sentences, long ones in pieces."""
    pieces: list[Sequence[Token]] = []
    size = 0
    for tokens in sentences:
        for start in range(0, len(tokens), MAX_WORDS):
            pieces.append(tokens[start : start + MAX_WORDS])
            size += len(pieces[-1])
            if size >= _BATCH_TOKENS:
                yield pieces
                pieces, size = [], 0
    yield pieces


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
