"""The network behind the link scores: summed embeddings, BiLSTM layers, and head and relation scores."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from bsnlp.parsing.ranking import lstm

Weights = dict[str, np.ndarray]

LAYERS = 3
_DISTANCE_EDGES = np.array([1, 2, 3, 4, 5, 7, 10, 15, 25])
# Each band of distance to the left and right, the token itself, and the root.
_DISTANCES = 2 * len(_DISTANCE_EDGES) + 2
_IMPOSSIBLE = -1e4


def shapes(size: int, features: int, relations: int) -> dict[str, tuple[int, ...]]:
    """The shape of each weight array. `size` is the width of one LSTM direction."""
    part = 3 * size // 4
    layout: dict[str, tuple[int, ...]] = {"embeddings": (features, part)}
    for layer in range(LAYERS):
        layout[f"lstm{layer}"] = 2, (2 * size if layer else part) + size, 4 * size
        layout[f"lstm{layer}_bias"] = 2, 1, 4 * size
    # Four views of a token: as dependent and as head, for choosing the head and for naming the link.
    layout |= {"views": (2 * size, 4 * part), "views_bias": (4 * part,)}
    layout |= {"pair": (part, part + _DISTANCES), "pair_bias": (part + _DISTANCES,)}
    layout |= {
        "distances": (_DISTANCES, part),
        "relations": (part, relations),
        "relations_bias": (relations,),
    }
    return layout


def initial_weights(size: int, features: int, relations: int, rng: np.random.Generator) -> Weights:
    weights = {}
    for name, shape in shapes(size, features, relations).items():
        if name.endswith("bias") or name == "pair":
            scale = 0.0
        else:
            scale = 0.1 if name in ("embeddings", "distances") else 0.7 / np.sqrt(shape[-2])
        weights[name] = rng.normal(0, scale, shape).astype(np.float32)
    for layer in range(LAYERS):
        weights[f"lstm{layer}_bias"][..., size : 2 * size] = 0.5
    return weights


def distance_bands(length: int) -> np.ndarray:
    """For each dependent and head position, the band of their signed distance. Position 0 is the root."""
    offsets = np.arange(length)[None, :] - np.arange(length)[:, None]
    bands = len(_DISTANCE_EDGES) + np.sign(offsets) * np.searchsorted(_DISTANCE_EDGES, abs(offsets), "right")
    bands[:, 0] = _DISTANCES - 1
    return bands


def log_softmax(scores: np.ndarray) -> np.ndarray:
    scores = scores - scores.max(axis=-1, keepdims=True)
    scores -= np.log(np.exp(scores).sum(axis=-1, keepdims=True))
    return scores


def relation_scores(weights: Weights, hidden: np.ndarray) -> np.ndarray:
    flat = np.maximum(hidden, 0).reshape(-1, hidden.shape[-1])
    scores = log_softmax(flat @ weights["relations"] + weights["relations_bias"])
    return scores.reshape(*hidden.shape[:-1], -1)


@dataclass
class Pass:
    """One run over a batch. `rows` is (position, sentence, slot): embedding rows, 0 for an empty slot."""

    weights: Weights
    rows: np.ndarray
    lengths: np.ndarray
    # Makes a dropout mask of a given shape; only training has one.
    mask: Callable[[tuple[int, ...]], np.ndarray] | None = None
    _masks: list[np.ndarray] = field(default_factory=list)
    _traces: list[lstm.Trace] = field(default_factory=list)

    def forward(self) -> np.ndarray:
        """Log-probabilities of heads, as (sentence, dependent, head)."""
        weights, (steps, count, slots) = self.weights, self.rows.shape
        flat = self.rows.ravel()
        table, columns = weights["embeddings"], flat
        if self.mask:
            self._used, columns = np.unique(flat, return_inverse=True)
            table = table[self._used]
        self._counts = sparse.csr_array(
            ((flat > 0).astype(np.float32), columns, np.arange(0, len(flat) + 1, slots)),
            shape=(steps * count, len(table)),
        )
        x = self._dropped((self._counts @ table).reshape(steps, count, -1))
        self._flip = lstm.reversal(self.lengths)
        for layer in range(LAYERS):
            arguments = x, self._flip, weights[f"lstm{layer}"], weights[f"lstm{layer}_bias"]
            if self.mask:
                output, trace = lstm.forward(*arguments)
                self._traces.append(trace)
            else:
                output = lstm.infer(*arguments)
            x = self._dropped(output) + x if layer else self._dropped(output)
        self._context = x.transpose(1, 0, 2).reshape(count * steps, -1)
        views = (self._context @ weights["views"] + weights["views_bias"]).reshape(count, steps, -1)
        dependents, heads, self.named_dependents, self.named_heads = np.split(views, 4, axis=2)
        self._dependents, self._heads = np.maximum(dependents, 0), np.maximum(heads, 0)
        part = self._heads.shape[2]
        self._wanted = self._dependents @ weights["pair"] + weights["pair_bias"]
        self.bands = distance_bands(steps)
        scores = self._wanted[..., :part] @ self._heads.transpose(0, 2, 1)
        scores += self._wanted[:, np.arange(steps)[:, None], part + self.bands]
        padding = np.arange(steps) >= self.lengths[:, None]
        scores[padding[:, None, :] | np.eye(steps, dtype=bool)] = _IMPOSSIBLE
        return log_softmax(scores)

    def gradients(self, heads: np.ndarray, relations: np.ndarray) -> tuple[float, Weights, np.ndarray]:
        """The mean loss, its gradients, and the embedding rows they cover. A head of -1 is no target."""
        weights, found = self.weights, {}
        log_heads = self.forward()
        sentence, token = np.nonzero(heads >= 0)
        head, relation, total = heads[sentence, token], relations[sentence, token], len(token)
        band = self.bands[token, head]
        hidden = self.named_dependents[sentence, token] + self.named_heads[sentence, head]
        hidden += weights["distances"][band]
        log_relations = relation_scores(weights, hidden)
        loss = -(log_heads[sentence, token, head].sum() + log_relations[np.arange(total), relation].sum())

        named = np.exp(log_relations)
        named[np.arange(total), relation] -= 1
        named /= total
        found["relations"], found["relations_bias"] = np.maximum(hidden, 0).T @ named, named.sum(axis=0)
        named = (named @ weights["relations"].T) * (hidden > 0)
        found["distances"] = _sum_rows(named, band, _DISTANCES)

        count, steps, part = self._heads.shape
        # Denormal floats would slow every product that follows.
        scores = np.exp(np.maximum(log_heads, -30)) * (heads >= 0)[..., None]
        scores[sentence, token, head] -= 1
        scores /= total
        by_band = scores.transpose(1, 0, 2) @ np.eye(_DISTANCES, dtype=np.float32)[self.bands]
        wanted = np.concatenate([scores @ self._heads, by_band.transpose(1, 0, 2)], axis=2).reshape(
            count * steps, -1
        )
        dependents, as_heads = self._dependents.reshape(-1, part), self._heads.reshape(-1, part)
        found["pair"], found["pair_bias"] = dependents.T @ wanted, wanted.sum(axis=0)
        views = np.hstack(
            [
                (wanted @ weights["pair"].T) * (dependents > 0),
                (scores.transpose(0, 2, 1) @ self._wanted[..., :part]).reshape(-1, part) * (as_heads > 0),
                _sum_rows(named, sentence * steps + token, count * steps),
                _sum_rows(named, sentence * steps + head, count * steps),
            ]
        )
        found["views"], found["views_bias"] = self._context.T @ views, views.sum(axis=0)
        x = (views @ weights["views"].T).reshape(count, steps, -1).transpose(1, 0, 2)
        for layer in reversed(range(LAYERS)):
            name = f"lstm{layer}"
            below, found[name], found[f"{name}_bias"] = lstm.backward(
                x * self._masks[layer + 1], self._flip, weights[name], self._traces[layer]
            )
            x = below + x if layer else below
        found["embeddings"] = self._counts.T @ (x * self._masks[0]).reshape(steps * count, -1)
        return float(loss) / total, found, self._used

    def _dropped(self, x: np.ndarray) -> np.ndarray:
        if self.mask is None:
            return x
        self._masks.append(self.mask(x.shape))
        return x * self._masks[-1]


def _sum_rows(rows: np.ndarray, targets: np.ndarray, count: int) -> np.ndarray:
    ones = np.ones(len(targets), np.float32)
    return sparse.csc_array((ones, targets, np.arange(len(targets) + 1)), shape=(count, len(targets))) @ rows
