"""The features of SentimentClassifier. Saved models depend on them: a change needs a new stored version."""

import re

import numpy as np
from scipy import sparse

from bsnlp.sentiment.lexicon.reading import Reading
from bsnlp.sentiment.supervised.blocks import Batch, Block
from bsnlp.sentiment.supervised.hashing import ngram_keys, pair_keys, string_keys
from bsnlp.text.document import Token
from bsnlp.text.normalize import fold
from bsnlp.tokenizer import LemmaTokenizer

WORDS, PAIRS, CHARACTERS, LEXICON = range(4)

_NGRAM_SIZES = range(3, 6)
_LONGEST_WORD = 40
# Each block's length in a text of typical size, and how many features such a text has in it.
_EMPHASIS = {WORDS: (0.57, 40), PAIRS: (0.52, 40), CHARACTERS: (0.63, 250)}
# 1 would give all texts the same length. A little less lets a longer text be surer.
_LENGTH_NORMALIZATION = 0.75

_STRETCHED = re.compile(r"(.)\1{2,}")
_NAMELESS_KINDS = frozenset({"url", "email", "mention", "number"})
_LEMMA, _NEGATED_LEMMA = string_keys(["<lemma>"]), string_keys(["<negated>"])
_START, _END = string_keys(["<start>"]), string_keys(["<end>"])


def make_blocks(batch: Batch, tokenizer: LemmaTokenizer, readings: list[Reading]) -> list[Block]:
    """Words and lemmas, their adjacent pairs, character n-grams, and what the lexicon found."""
    spellings = list(map(_spelling, batch.distinct))
    lemmas = [_lemma(token, tokenizer) or word for token, word in zip(batch.distinct, spellings, strict=True)]
    word_keys, lemma_keys = string_keys(spellings)[batch.types], string_keys(lemmas)[batch.types]
    negated = np.array([flag for reading in readings for flag in reading.negated], bool)
    scoped_keys = pair_keys(np.where(negated, _NEGATED_LEMMA, _LEMMA), lemma_keys)
    every = np.arange(len(batch.tokens))
    ngrams, types, _ = ngram_keys([f" {word} " for word in spellings], _NGRAM_SIZES)
    return [
        Block.of_keys((word_keys, every, every), (scoped_keys, every, every)),
        Block.of_keys(*_pairs(batch, word_keys), *_pairs(batch, pair_keys(_LEMMA, lemma_keys))),
        Block.of_parts(batch, ngrams, types),
        _lexicon_block(batch, readings),
    ]


def feature_values(counts: sparse.csr_array, block: int) -> sparse.csr_array:
    """Damped counts. They need nothing learned, so a held-out text is treated just like a new one."""
    values = np.sign(counts.data) * np.log1p(np.abs(counts.data))
    if block != LEXICON:
        emphasis, typical = _EMPHASIS[block]
        values /= np.log(2)
        sizes = np.diff(counts.indptr)
        squares = np.bincount(np.repeat(np.arange(len(sizes)), sizes), values**2, len(sizes))
        factors = (
            emphasis / np.sqrt(typical) * (typical / np.maximum(squares, 1)) ** (_LENGTH_NORMALIZATION / 2)
        )
        values *= np.repeat(factors.astype(np.float32), sizes)
    return sparse.csr_array((values, counts.indices, counts.indptr), counts.shape)


def _spelling(token: Token) -> str:
    if token.kind == "url":
        return "<url>"
    return _STRETCHED.sub(r"\1\1", fold(token.norm[:_LONGEST_WORD].lower()))


def _lemma(token: Token, tokenizer: LemmaTokenizer) -> str:
    if token.kind in _NAMELESS_KINDS:
        return f"<{token.kind}>"
    return fold(" ".join(tokenizer.terms(token))[:_LONGEST_WORD]) if token.kind == "word" else ""


def _pairs(batch: Batch, keys: np.ndarray) -> list[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    left = batch.neighbours(np.arange(len(keys)))
    filled = np.diff(batch.bounds) > 0
    first, last = batch.bounds[:-1][filled], batch.bounds[1:][filled] - 1
    return [
        (pair_keys(keys[left], keys[left + 1]), left, left + 1),
        (pair_keys(_START, keys[first]), first, first),
        (pair_keys(keys[last], _END), last, last),
    ]


def _lexicon_block(batch: Batch, readings: list[Reading]) -> Block:
    """Praise, blame, their balance, and the balance with later words counting for more."""
    hits = [
        (offset + hit.start, offset + hit.stop - 1, hit.score, (hit.start + 0.5) / len(reading.negated))
        for offset, reading in zip(batch.bounds.tolist(), readings, strict=False)
        for hit in reading.hits
    ]
    first, last, scores, lateness = np.array(hits).reshape(-1, 4).T
    amounts = np.column_stack([np.maximum(scores, 0), np.maximum(-scores, 0), scores, scores * lateness])
    return Block.of_amounts(amounts, first.astype(np.intp), last.astype(np.intp))
