"""The user's word vectors or sentence encoder, as one more score for every entry."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.preprocessing import normalize

from bsnlp.errors import InputError
from bsnlp.faq.entries import Entry
from bsnlp.faq.words import read_words
from bsnlp.tokenizer import LemmaTokenizer

_ANSWER_WEIGHT = 0.5
_LEAST_SPREAD = 0.02
_BATCH = 1024


class Embedding:
    def __init__(self, source: Any, tokenizer: LemmaTokenizer, entries: Sequence[Entry]) -> None:
        if isinstance(source, str | os.PathLike):
            source = _read_vectors(Path(source))
        self._source = getattr(source, "wv", source)  # a trained gensim model keeps its vectors there
        if not (hasattr(self._source, "encode") or hasattr(self._source, "vector_size")):
            raise InputError(
                f"embedding is {type(source).__name__}. Give gensim word vectors, the path of a "
                "word2vec file, or an object with encode(texts)."
            )
        self._tokenizer = tokenizer
        questions = self.encode([entry.question for entry in entries])
        answers = self.encode([entry.answer or entry.question for entry in entries])
        self._entries = normalize(questions + _ANSWER_WEIGHT * answers)

    def encode(self, texts: list[str]) -> np.ndarray:
        """A unit vector for each text, or zeros where no word is known."""
        method = self._by_encoder if hasattr(self._source, "encode") else self._by_words
        return normalize(
            np.concatenate([method(texts[at : at + _BATCH]) for at in range(0, len(texts), _BATCH)])
        )

    def scores(self, vector: np.ndarray) -> np.ndarray:
        """Cosines in standard deviations above their mean, since every model has a scale of its own."""
        cosines = self._entries @ vector
        return (cosines - cosines.mean()) / max(cosines.std(), _LEAST_SPREAD)

    def _by_encoder(self, texts: list[str]) -> np.ndarray:
        vectors = np.asarray(self._source.encode(texts), dtype=np.float32)
        if vectors.ndim != 2 or len(vectors) != len(texts) or not np.isfinite(vectors).all():
            raise InputError(
                f"embedding.encode gave an array of shape {vectors.shape} for {len(texts)} texts. "
                "It must return one row of finite numbers for each text."
            )
        return vectors

    def _by_words(self, texts: list[str]) -> np.ndarray:
        vectors = np.zeros((len(texts), self._source.vector_size), dtype=np.float32)
        for vector, text, words in zip(vectors, texts, read_words(self._tokenizer, texts), strict=True):
            for word in words:
                typed = text[word.start : word.end]
                key = next((key for key in (word.lemma, typed.lower(), typed) if key in self._source), None)
                if key is not None and not word.is_stop:
                    vector += word.information * self._source.get_vector(key, norm=True)
        return np.nan_to_num(vectors)


def _read_vectors(path: Path) -> Any:
    from gensim.models import KeyedVectors

    if not path.is_file():
        raise InputError(f"The word vectors {path} do not exist. Check the path.")
    # Only the word2vec formats: gensim's own is a pickle, and a saved ranker may name this path.
    try:
        return KeyedVectors.load_word2vec_format(str(path.resolve()), binary=".bin" in path.suffixes)
    except (ValueError, EOFError, OSError, MemoryError) as error:
        raise InputError(
            f"{path} is not in word2vec format ({str(error)[:80]}). Write it with save_word2vec_format; "
            "a binary file's name must hold .bin."
        ) from None
