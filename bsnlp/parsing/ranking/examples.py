"""Trees as arrays, and the noise that makes gold tags look like a tagger's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bsnlp.parsing.ranking.features import WORD_SLOTS, key, tag_keys
from bsnlp.parsing.ranking.model import sentence_keys
from bsnlp.text.document import Token

MAX_TRAINING_LENGTH = 120

_FIRST_TAG_SLOT = 1 + WORD_SLOTS
_WRONG_TAG = 0.1
_WORD_DROPOUT = 0.2
_TAG_DROPOUT = 0.05
# Some sentences lose their language, and some of those their cases: that is how Bulgarian will look.
_NO_LANGUAGE = 0.08
_NO_CASE = 0.5


@dataclass
class Corpus:
    """Trees of one language. `share` is how often, on average, each is seen in an epoch."""

    lang: str
    trees: Sequence[Sequence[Token]]
    share: float = 1.0


def main_relation(token: Token) -> str:
    return token.deprel.partition(":")[0] or "dep"


class Examples:
    """All training tokens in flat arrays, each sentence led by its root."""

    def __init__(self, corpora: Sequence[Corpus], relations: list[str]) -> None:
        numbers = {relation: number for number, relation in enumerate(relations)}
        keys, heads, labels, shares, endings = [], [], [], [], []
        for corpus in corpora:
            for tree in corpus.trees:
                if not 0 < len(tree) <= MAX_TRAINING_LENGTH:
                    continue
                keys.append(sentence_keys(corpus.lang, tree))
                heads += [
                    -1,
                    *(-1 if token.head in (None, at) else token.head for at, token in enumerate(tree, 1)),
                ]
                labels += [0, *(numbers[main_relation(token)] for token in tree)]
                endings += [0, *(key(f"{corpus.lang} {_confusable(token)}") for token in tree)]
                shares.append(corpus.share)
        self.keys = np.concatenate(keys)
        self.heads, self.relations = np.array(heads), np.array(labels)
        self.lengths = np.array(list(map(len, keys)))
        self.starts = np.cumsum(self.lengths) - self.lengths
        self.shares = np.array(shares)
        # Tokens sorted by ending; for each token, where its own ending's group starts and its size.
        self._by_ending = np.argsort(endings, kind="stable")
        _, first, group, size = np.unique(
            np.array(endings)[self._by_ending], return_index=True, return_inverse=True, return_counts=True
        )
        own_group = group[np.argsort(self._by_ending)]
        self._group_start, self._group_size = first[own_group], size[own_group]

    def frequent_keys(self, least: float) -> np.ndarray:
        """The features seen that often in an epoch; a corpus shown twice counts once."""
        keys, index = np.unique(self.keys, return_inverse=True)
        counts = np.repeat(np.minimum(self.shares, 1), self.lengths * self.keys.shape[1])
        return keys[np.bincount(index.ravel(), counts) >= least]

    def noisy_batch(
        self, batch: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Keys as (position, sentence, slot), with heads and relations as (sentence, position)."""
        positions = np.arange(self.lengths[batch].max())[:, None]
        real = positions < self.lengths[batch]
        tokens = np.where(real, self.starts[batch] + positions, 0)
        keys = self.keys[tokens]
        # A tagger's mistakes are the tags of other words with the same ending.
        wrong = rng.random(tokens.shape) < _WRONG_TAG
        chosen = tokens[wrong]
        others = self._by_ending[self._group_start[chosen] + rng.integers(self._group_size[chosen])]
        keys[wrong, _FIRST_TAG_SLOT:] = self.keys[others, _FIRST_TAG_SLOT:]
        chances = rng.random(keys.shape, dtype=np.float32)
        keys[1:, :, 1:_FIRST_TAG_SLOT] *= chances[1:, :, 1:_FIRST_TAG_SLOT] > _WORD_DROPOUT
        keys[..., _FIRST_TAG_SLOT + 1 :] *= chances[..., _FIRST_TAG_SLOT + 1 :] > _TAG_DROPOUT
        foreign = rng.random(len(batch))
        keys[:, foreign < _NO_LANGUAGE, 0] = 0
        keys[:, foreign < _NO_LANGUAGE, 2:4] = 0
        _drop_noun_cases(keys, foreign < _NO_LANGUAGE * _NO_CASE)
        return keys, np.where(real, self.heads[tokens], -1).T, self.relations[tokens].T


def _confusable(token: Token) -> str:
    """Short words are confused only with themselves, longer ones with words that end alike."""
    word = token.text.lower()
    return word if len(word) <= 4 else f"-{word[-3:]} {token.text[0].isupper()}"


def _drop_noun_cases(keys: np.ndarray, sentences: np.ndarray) -> None:
    for upos in ("NOUN", "PROPN", "ADJ", "DET", "ADP", "NUM"):
        caseless = tag_keys(Token("", upos=upos))
        chosen = sentences & (keys[..., _FIRST_TAG_SLOT] == caseless[0])
        keys[chosen, _FIRST_TAG_SLOT + 1 : _FIRST_TAG_SLOT + 3] = caseless[1:3]
