"""The feature types and preprocessing steps of the Lithuanian paper."""

from functools import cache
from itertools import pairwise

import numpy as np

from bsnlp.lang import Language, language
from bsnlp.sentiment.lexicon.cues import read_cues
from bsnlp.sentiment.lexicon.entries import bundled_entries
from bsnlp.sentiment.supervised.blocks import Batch, Block
from bsnlp.sentiment.supervised.hashing import ngram_keys, pair_keys, string_keys
from bsnlp.text.document import Token
from bsnlp.text.normalize import fold, normalizer
from bsnlp.tokenizer import LemmaTokenizer

FEATURES = ("unigrams", "unigrams+bigrams", "lemmas", "characters")

_NGRAM_SIZE = 4


class PaperFeatures:
    """Lower-case words without digits and punctuation, prepared in the paper's order."""

    def __init__(
        self,
        tokenizer: LemmaTokenizer,
        features: str,
        *,
        emoticons: bool,
        stop_words: bool,
        fold_diacritics: bool,
    ) -> None:
        lang = language(tokenizer.lang)
        self._tokenizer = tokenizer
        self._features = features
        self._normalize = normalizer(lang.code)
        self._cues = read_cues(lang) if emoticons else None
        self._stop_words = _stop_words(lang) if stop_words else frozenset()
        self._spell = fold if fold_diacritics else str

    def block(self, batch: Batch) -> Block:
        terms = [self._spell(self._term(token)) for token in batch.distinct]
        if self._features == "lemmas":
            return _lemmas(batch, terms)
        kept = np.flatnonzero(np.array(list(map(bool, terms)), bool)[batch.types])
        if self._features == "characters":
            return _characters(batch, terms, kept)
        keys = string_keys(terms)[batch.types[kept]]
        if self._features == "unigrams":
            return Block.of_keys((keys, kept, kept))
        left = batch.neighbours(kept)
        return Block.of_keys(
            (keys, kept, kept), (pair_keys(keys[left], keys[left + 1]), kept[left], kept[left + 1])
        )

    def _term(self, token: Token) -> str:
        if token.kind in ("emoticon", "emoji"):
            return (self._cues and self._cues.emoticon_word(token.text)) or ""
        if token.kind not in ("word", "hashtag", "mention") or token.norm.lower() in self._stop_words:
            return ""
        if self._features == "lemmas" and token.kind == "word":
            return " ".join(self._tokenizer.terms(token))
        return "".join(filter(str.isalpha, self._normalize(token.text).lower()))


@cache
def _stop_words(lang: Language) -> frozenset[str]:
    return lang.stop_words - {entry.term for entry in bundled_entries(lang) if entry.pos == "INTJ"}


def _lemmas(batch: Batch, terms: list[str]) -> Block:
    # A token may stand for two lemmas: "nije" for "ne" and "biti".
    lemmas = [term.split() for term in terms]
    types = np.repeat(np.arange(len(terms)), np.fromiter(map(len, lemmas), np.intp))
    return Block.of_parts(batch, string_keys([lemma for each in lemmas for lemma in each]), types)


def _characters(batch: Batch, terms: list[str], kept: np.ndarray) -> Block:
    """The 4-grams of each text's words joined by spaces, so some span two words."""
    words = [terms[index] for index in batch.types[kept].tolist()]
    bounds = np.searchsorted(kept, batch.bounds)
    texts = [" ".join(words[start:stop]) for start, stop in pairwise(bounds)]
    keys, rows, places = ngram_keys(texts, range(_NGRAM_SIZE, _NGRAM_SIZE + 1))
    starts = np.cumsum([0, *(len(word) + 1 for word in words)])
    places += starts[bounds[rows]]
    # A space counts with the word inside the n-gram.
    first = np.searchsorted(starts, places + 1, side="right") - 1
    last = np.searchsorted(starts, places + _NGRAM_SIZE - 1, side="right") - 1
    return Block.of_keys((keys, kept[first], kept[last]))
