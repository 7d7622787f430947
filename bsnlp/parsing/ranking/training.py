"""Fitting the network with Adam."""

from collections.abc import Callable, Sequence

import numpy as np

from bsnlp.parsing.ranking.examples import Corpus, Examples, main_relation
from bsnlp.parsing.ranking.model import BATCH_TOKENS, LinkModel, batches, look_up
from bsnlp.parsing.ranking.network import Pass, Weights, initial_weights
from bsnlp.threads import one_blas_thread

_DROPOUT = 0.2
_RATE_FROM_SCRATCH = 3e-3
_RATE_FROM_MODEL = 8e-4
# An embedding is updated only when its word occurs.
_EMBEDDING_BOOST = 4.0
_WEIGHT_DECAY = 0.02
_WARM_UP = 0.03
_MOMENTUM, _MEMORY = 0.9, 0.98
_MAX_GRADIENT_NORM = 2.0
_MASK_POOL = 1 << 22


@one_blas_thread()
def train(
    corpora: Sequence[Corpus],
    *,
    start: LinkModel | int,
    epochs: int,
    least_count: float,
    seed: int,
    report: Callable[[str], None],
) -> LinkModel:
    """Train on from a model, or from scratch if `start` is the size of a new one."""
    rng = np.random.default_rng(seed)
    known = [] if isinstance(start, int) else start.relations
    seen = {main_relation(token) for corpus in corpora for tree in corpus.trees for token in tree}
    relations = [*known, *sorted((seen | {"dep", "root"}) - set(known))]
    examples = Examples(corpora, relations)
    vocabulary = np.union1d(examples.frequent_keys(least_count), np.zeros(1, np.uint32))
    if isinstance(start, int):
        weights, rate = initial_weights(start, len(vocabulary), len(relations), rng), _RATE_FROM_SCRATCH
    else:
        vocabulary = np.union1d(vocabulary, start.vocabulary)
        weights, rate = _widened(start, vocabulary, len(relations)), _RATE_FROM_MODEL
    optimizer = _Adam(weights)
    mask = _mask_maker(rng)
    # A small treebank still needs enough steps.
    batch_tokens = int(np.clip(examples.lengths.sum() // 20, 30, BATCH_TOKENS))
    for epoch in range(epochs):
        chosen = np.repeat(
            np.arange(len(examples.shares)), (examples.shares + rng.random(len(examples.shares))).astype(int)
        )
        order = chosen[np.argsort(examples.lengths[chosen] + 2 * rng.random(len(chosen)))]
        planned = list(batches(examples.lengths, order, batch_tokens))
        losses = []
        for step, index in enumerate(rng.permutation(len(planned))):
            keys, heads, labels = examples.noisy_batch(planned[index], rng)
            if (heads < 0).all():
                continue
            run = Pass(weights, look_up(vocabulary, keys), examples.lengths[planned[index]], mask)
            loss, gradients, rows = run.gradients(heads, labels)
            progress = (epoch + (step + 0.5) / len(planned)) / epochs
            optimizer.step(gradients, rows, rate * min(progress / _WARM_UP, 1.0, 1.5 * (1 - progress)))
            losses.append(loss)
        report(f"epoch {epoch + 1} of {epochs}, loss {sum(losses) / max(len(losses), 1):.3f}")
    return LinkModel.pack(vocabulary, relations, weights)


def _widened(model: LinkModel, vocabulary: np.ndarray, relations: int) -> Weights:
    """A copy of the model's weights with room for new features and relations."""
    weights = {name: values.copy() for name, values in model.weights.items()}
    rows = look_up(model.vocabulary, vocabulary)
    weights["embeddings"] = weights["embeddings"][rows] * (rows > 0)[:, None]
    added = relations - len(model.relations)
    weights["relations"] = np.pad(weights["relations"], ((0, 0), (0, added)))
    weights["relations_bias"] = np.pad(weights["relations_bias"], (0, added))
    return weights


def _mask_maker(rng: np.random.Generator) -> Callable[[tuple[int, ...]], np.ndarray]:
    """Dropout masks cut from one random pool, since drawing each afresh costs a tenth of the training."""
    pool = (rng.random(_MASK_POOL, dtype=np.float32) > _DROPOUT) / np.float32(1 - _DROPOUT)

    def mask(shape: tuple[int, ...]) -> np.ndarray:
        size = int(np.prod(shape))
        offset = rng.integers(_MASK_POOL - size)
        return pool[offset : offset + size].reshape(shape)

    return mask


class _Adam:
    def __init__(self, weights: Weights) -> None:
        self._weights = weights
        self._means = {name: np.zeros_like(values) for name, values in weights.items()}
        self._squares = {name: np.zeros_like(values) for name, values in weights.items()}
        self._steps = 0

    def step(self, gradients: Weights, embedding_rows: np.ndarray, rate: float) -> None:
        self._steps += 1
        norm = float(np.sqrt(sum(np.vdot(gradient, gradient) for gradient in gradients.values())))
        scale = min(1.0, _MAX_GRADIENT_NORM / (norm + 1e-9))
        corrected = rate * (1 - _MEMORY**self._steps) ** 0.5 / (1 - _MOMENTUM**self._steps)
        for name, gradient in gradients.items():
            sparse = name == "embeddings"
            rows = embedding_rows if sparse else slice(None)
            gradient *= scale
            mean = _MOMENTUM * self._means[name][rows] + (1 - _MOMENTUM) * gradient
            square = _MEMORY * self._squares[name][rows] + (1 - _MEMORY) * gradient * gradient + 1e-20
            self._means[name][rows], self._squares[name][rows] = mean, square
            boost = _EMBEDDING_BOOST if sparse else 1.0
            change = corrected * boost * mean / (np.sqrt(square) + 1e-7)
            self._weights[name][rows] = self._weights[name][rows] * (1 - rate * _WEIGHT_DECAY) - change
