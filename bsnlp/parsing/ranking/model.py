"""A trained network with its vocabulary, and the compact form in which it is saved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bsnlp.io.registry import storable
from bsnlp.parsing.ranking.features import TAG_SLOTS, WORD_SLOTS, key, tag_keys, word_keys
from bsnlp.parsing.ranking.network import Pass, Weights, shapes
from bsnlp.text.document import Token

SLOTS = 1 + WORD_SLOTS + TAG_SLOTS
ROOT_KEY = key("root")
BATCH_TOKENS = 1500


def sentence_keys(lang: str, tokens: Sequence[Token]) -> np.ndarray:
    """The hashed features of the root and each token: the language, the word's, then the tag's."""
    own = key(f"language {lang}")
    rows = [(own, *word_keys(lang, token), *tag_keys(token)) for token in tokens]
    return np.array([(own, ROOT_KEY, *[0] * (SLOTS - 2)), *rows], dtype=np.uint32)


def look_up(vocabulary: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """The embedding row of each key; row 0 where the vocabulary lacks it."""
    rows = np.searchsorted(vocabulary, keys, "right") - 1
    return np.where(vocabulary[rows] == keys, rows, 0).astype(np.int32)


def batches(lengths: np.ndarray, order: np.ndarray, tokens: int) -> Iterator[np.ndarray]:
    """Cut sentences, in an order of about rising length, into batches of some padded size."""
    first = longest = 0
    for last, length in enumerate(lengths[order].tolist()):
        longest = max(longest, length)
        if last > first and (last - first + 1) * longest > tokens:
            yield order[first:last]
            first, longest = last, length
    if len(order):
        yield order[first:]


@dataclass
class Links:
    """The scores of one sentence's possible links. Column 0 is the root, and column j + 1 is token j."""

    heads: np.ndarray
    _weights: Weights
    _dependents: np.ndarray
    _governors: np.ndarray
    _bands: np.ndarray

    def relations(self, dependents: np.ndarray, heads: np.ndarray) -> np.ndarray:
        """A row for each given token and column: log-probabilities of relations, up to a constant."""
        hidden = self._weights["distances"][self._bands[dependents, heads]]
        hidden += self._dependents[dependents]
        hidden += self._governors[heads]
        return np.maximum(hidden, 0) @ self._weights["relations"] + self._weights["relations_bias"]


@storable("parsing.LinkModel")
@dataclass(eq=False)
class LinkModel:
    """Weights as bytes with one scale for each row, a quarter of their size as floats."""

    vocabulary: np.ndarray
    relations: list[str]
    levels: dict[str, np.ndarray]
    scales: dict[str, np.ndarray]

    @classmethod
    def pack(cls, vocabulary: np.ndarray, relations: list[str], weights: Weights) -> "LinkModel":
        levels, scales = {}, {}
        for name, values in weights.items():
            # Embeddings are most of the file, and bear a coarser grid, which compresses better.
            top = 15 if name == "embeddings" else 127
            scales[name] = np.maximum(abs(values).max(axis=-1, keepdims=True), 1e-6) / np.float32(top)
            levels[name] = np.rint(values / scales[name]).astype(np.int8)
        return cls(vocabulary, relations, levels, scales)

    @cached_property
    def weights(self) -> Weights:
        return {name: (self.levels[name] * self.scales[name]).astype(np.float32) for name in self.levels}

    def score(self, lang: str, sentences: Sequence[Sequence[Token]]) -> list[Links]:
        lengths = np.array([len(tokens) + 1 for tokens in sentences], dtype=np.intp)
        scored: dict[int, Links] = {}
        for batch in batches(lengths, np.argsort(lengths, kind="stable"), BATCH_TOKENS // 3):
            keys = np.zeros((lengths[batch].max(), len(batch), SLOTS), np.uint32)
            for column, index in enumerate(batch):
                keys[: lengths[index], column] = sentence_keys(lang, sentences[index])
            run = Pass(self.weights, look_up(self.vocabulary, keys), lengths[batch])
            for column, (index, heads) in enumerate(zip(batch, run.forward(), strict=True)):
                end = lengths[index]
                dependents, governors = run.named_dependents[column, 1:end], run.named_heads[column, :end]
                scored[index] = Links(
                    heads[1:end, :end], self.weights, dependents, governors, run.bands[1:end, :end]
                )
        return [scored[index] for index in range(len(sentences))]

    def _check_loaded(self) -> None:
        size = self.levels["views"].shape[0] // 2
        expected = shapes(size, len(self.vocabulary), len(self.relations))
        if size < 2 or {name: values.shape for name, values in self.weights.items()} != expected:
            raise ValueError("its link weights do not fit together")
        if (
            self.vocabulary.ndim != 1
            or self.vocabulary[0] != 0
            or (self.vocabulary[1:] <= self.vocabulary[:-1]).any()
        ):
            raise ValueError("its link features are out of order")
        if not all(abs(values).max() < 1e3 for values in self.weights.values()):
            raise ValueError("its link weights are out of range")
        if not self.relations or not all(isinstance(relation, str) for relation in self.relations):
            raise ValueError("its relations are not names")

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "weights"}
