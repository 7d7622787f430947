"""What the three trained classifiers share: each is linear in blocks of features."""

from collections.abc import Callable, Iterable
from typing import Any, Self

import numpy as np
from scipy import sparse
from sklearn.utils.validation import check_is_fitted

from bsnlp.base import TextClassifier, check_same_length, check_texts
from bsnlp.errors import InputError
from bsnlp.parallel import map_batches, stream_batches
from bsnlp.sentiment.explanation import Evidence, Explanation
from bsnlp.sentiment.supervised.blocks import Batch, Block, Counts, join, look_up
from bsnlp.sentiment.supervised.labels import encode_labels
from bsnlp.tokenizer import LemmaTokenizer, resolve_tokenizer

_BATCH_SIZE = 2048
# Features x classes in one block. It bounds the model's size however large the training set is.
_MOST_WEIGHTS = 2**21


class LinearTextClassifier(TextClassifier):
    """A subclass says which blocks a batch has, how counts become values, and how weights are learned."""

    lang: str
    tokenizer: LemmaTokenizer | None
    n_jobs: int | None

    def _check_parameters(self) -> None:
        raise NotImplementedError

    def _blocks(self, batch: Batch) -> list[Block]:
        raise NotImplementedError

    def _values(self, counts: sparse.csr_array, block: int) -> sparse.csr_array:
        """The feature values for one block's counts, with its entries in the same order."""
        raise NotImplementedError

    def _learn(
        self, blocks: list[sparse.csr_array], targets: np.ndarray, texts: list[str]
    ) -> tuple[np.ndarray, np.ndarray]:
        """Weights (features of all blocks x classes) and an intercept for each class."""
        raise NotImplementedError

    def fit(self, X: Iterable[str], y: Iterable[Any]) -> Self:
        """Learn from texts and their labels: strings, numbers or booleans, of two or more classes."""
        return self._fit(X, y, iter)

    def _fit(
        self, X: Iterable[str], y: Iterable[Any], watch: Callable[[Iterable[Any]], Iterable[Any]]
    ) -> Self:
        """`watch` passes on the analysed batches, which lets a command show progress."""
        self._tokenizer().fit()
        self._check_parameters()
        texts = check_texts(X)
        classes, targets = encode_labels(y)
        check_same_length(texts, targets)
        batches = list(watch(stream_batches(self._featurize, texts, self.n_jobs, _BATCH_SIZE)))
        blocks = [join(parts, _MOST_WEIGHTS // len(classes)) for parts in zip(*batches, strict=True)]
        del batches
        if not any(block.matrix.nnz for block in blocks):
            raise InputError("The texts have no words to learn from. Check that they are the right column.")
        weights, intercept = self._learn([block.matrix for block in blocks], targets, texts)
        self.classes_ = classes
        self.keys_ = [block.keys for block in blocks]
        self.weights_ = np.split(weights.astype(np.float32), np.cumsum(list(map(len, self.keys_)))[:-1])
        self.intercept_ = intercept
        return self

    def predict(self, X: Iterable[str]) -> np.ndarray:
        """The label of each text."""
        scores = self._scores(X)
        return self.classes_[self._decide(scores)]

    def explain(self, X: Iterable[str]) -> list[Explanation]:
        """Each prediction with the words behind it.

        A word's weight is what it adds to the score of the predicted class, less what it adds on average to
        the other classes.
        """
        check_is_fitted(self)
        return map_batches(self._explain, check_texts(X), self.n_jobs)

    def _tokenizer(self) -> LemmaTokenizer:
        return resolve_tokenizer(self.lang, self.tokenizer, mode="dictionary")

    def _read(self, texts: list[str]) -> tuple[Batch, list[Block]]:
        batch = Batch(self._tokenizer().analyze_batch(texts))
        return batch, self._blocks(batch)

    def _featurize(self, texts: list[str]) -> list[list[Counts]]:
        batch, blocks = self._read(texts)
        counts = (block.count(batch) for block in blocks)
        return [[Counts(keys, self._values(matrix, index)) for index, (keys, matrix) in enumerate(counts)]]

    def _decide(self, scores: np.ndarray) -> np.ndarray:
        return scores.argmax(axis=1)

    def _scores(self, X: Iterable[str]) -> np.ndarray:
        check_is_fitted(self)
        parts = map_batches(self._score_batch, check_texts(X), self.n_jobs, _BATCH_SIZE)
        return np.concatenate([np.empty((0, len(self.classes_))), *parts])

    def _score_batch(self, texts: list[str]) -> list[np.ndarray]:
        blocks = zip(self._featurize(texts)[0], self.keys_, self.weights_, strict=True)
        return [self.intercept_ + sum(part.matrix @ look_up(part.keys, *model) for part, *model in blocks)]

    def _explain(self, texts: list[str]) -> list[Explanation]:
        batch, blocks = self._read(texts)
        counts = [block.count(batch).matrix for block in blocks]
        values = [self._values(matrix, index) for index, matrix in enumerate(counts)]
        weights = [
            look_up(block.keys, *model)
            for block, *model in zip(blocks, self.keys_, self.weights_, strict=True)
        ]
        chosen = self._decide(self.intercept_ + sum(map(sparse.csr_array.dot, values, weights)))
        credit = np.zeros(len(batch.tokens))
        for block, count, value, weight in zip(blocks, counts, values, weights, strict=True):
            lead = (weight * weight.shape[1] - weight.sum(axis=1, keepdims=True)) / (weight.shape[1] - 1)
            worth = value.data / count.data * lead[count.indices, np.repeat(chosen, np.diff(count.indptr))]
            credit += block.credit(batch, sparse.csr_array((worth, count.indices, count.indptr), count.shape))
        explanations = []
        for row, (text, label) in enumerate(zip(texts, self.classes_[chosen].tolist(), strict=True)):
            span = slice(*batch.bounds[row : row + 2])
            words = tuple(
                Evidence(text[token.start : token.end], token.start, token.end, weight)
                for token, weight in zip(batch.tokens[span], credit[span].tolist(), strict=True)
                if weight
            )
            explanations.append(Explanation(text, label, words))
        return explanations

    def _check_loaded(self) -> None:
        self._check_parameters()
        if not any(name.endswith("_") for name in vars(self)):
            return
        n_classes = len(self.classes_)
        shapes = [(len(keys), n_classes) for keys in self.keys_]
        if (
            self.classes_.ndim != 1
            or n_classes < 2
            or self.intercept_.shape != (n_classes,)
            or [weights.shape for weights in self.weights_] != shapes
            or len(shapes) != len(self._blocks(Batch([])))
            or not all(keys.dtype == np.uint64 and keys.ndim == 1 for keys in self.keys_)
            or not all(np.isfinite(array).all() for array in (self.intercept_, *self.weights_))
        ):
            raise ValueError("its weights do not fit its features and classes")
