"""The two ways to rank what the rules license: by the lengths of links, and by learned scores."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from bsnlp.parsing.chart.kernel import Weighting
from bsnlp.parsing.ranking import LinkScorer
from bsnlp.parsing.rules.grammar import INSISTENCE, Grammar
from bsnlp.parsing.rules.values import TYPE_OF_RELATION
from bsnlp.text import Token

# What one unit of a rule's weight is worth in squared words, and in nats. Both were chosen on dev sets.
SHALLOW_RULE_SCALE = 10.0
LEARNED_RULE_SCALE = 0.06
_MAX_COST = 40.0
# Where a mark hangs must not decide between trees.
_PUNCTUATION_SCALE = 0.005


class Pruning(NamedTuple):
    """What the chart may discard. The defaults discard nothing."""

    # Layers of equal weight kept for a head, phrases kept in a cell, trees kept for one set of properties.
    layers: int = 1 << 30
    beam: int = 1 << 30
    keep: int = 1 << 30
    # Phrases of a cell that may carry one tree; without a limit they crowd out the other parses.
    twins: int = 1 << 30
    # The most that a phrase may lag behind the best of its cell; that a tree's heads, or one, may cost.
    width: float = math.inf
    bound: float = math.inf
    link_limit: float = math.inf
    # The most that one application of a rule may cost.
    rule_limit: float = math.inf
    # The most that a link of a last-resort rule may cost; a negative limit turns those rules off.
    fallback_limit: float = -1.0
    steps: int = 1 << 60


class LinkCosts(NamedTuple):
    # (dependent, head + 1); column 0 is the root.
    heads: np.ndarray
    punctuation: np.ndarray
    # Scores each relation on the links of given dependents and columns.
    relations: Callable[[np.ndarray, np.ndarray], np.ndarray] | None = None


class Ranking(Protocol):
    weighting: Weighting
    relations: Sequence[str]

    def costs(self, sentences: list[list[Token]]) -> Iterator[LinkCosts]: ...

    def attempts(self, count: int) -> Iterator[Pruning]:
        """Ever wider searches for `count` parses."""


def weighting_for(grammar: Grammar, relations: Sequence[str], rule_scale: float, chained: bool) -> Weighting:
    number = {relation: index for index, relation in enumerate(relations)}
    # An arc may carry any relation if the treebank had none of those that it names.
    choices = [[number[name] for name in arc.relations if name in number] for arc in grammar.arcs]
    return Weighting(grammar, choices, rule_scale, chained)


def _punctuation(tokens: list[Token]) -> np.ndarray:
    return np.array([token.upos == "PUNCT" for token in tokens], dtype=bool)


class ShallowRanking:
    """A link between words i and j weighs ``|j - i| ** q``; `alpha` layers of equal weight survive."""

    relations: Sequence[str] = tuple(TYPE_OF_RELATION)

    def __init__(self, grammar: Grammar, q: float, alpha: int) -> None:
        self.weighting = weighting_for(grammar, self.relations, SHALLOW_RULE_SCALE, chained=True)
        self._q, self._alpha = q, alpha

    def costs(self, sentences: list[list[Token]]) -> Iterator[LinkCosts]:
        for tokens in sentences:
            punctuation = _punctuation(tokens)
            positions = np.cumsum(~punctuation)
            heads = np.zeros((len(tokens), len(tokens) + 1), dtype=np.single)
            heads[:, 1:] = np.abs(positions[:, None] - positions) ** float(self._q)
            heads[punctuation] = 0
            yield LinkCosts(heads, punctuation.view(np.uint8))

    def attempts(self, count: int) -> Iterator[Pruning]:
        layers, beam = self._alpha + count - 1, 3 * self._alpha + count - 1
        yield Pruning(
            layers=layers, beam=beam, keep=count, width=150.0 * self._alpha + 100 * math.log2(count)
        )


class LearnedRanking:
    """A link costs what it loses, in log-probability, against the best head of its dependent."""

    def __init__(self, grammar: Grammar, scorer: LinkScorer) -> None:
        self.relations: Sequence[str] = list(scorer.relations_)
        self.weighting = weighting_for(grammar, self.relations, LEARNED_RULE_SCALE, chained=False)
        self._scorer = scorer
        insists = grammar.least_weight <= -INSISTENCE
        self._insistence = -grammar.least_weight * LEARNED_RULE_SCALE * insists

    def costs(self, sentences: list[list[Token]]) -> Iterator[LinkCosts]:
        for tokens, links in zip(sentences, self._scorer.score_links(sentences), strict=True):
            punctuation = _punctuation(tokens)
            heads = np.fmin(links.heads.max(axis=1, keepdims=True) - links.heads, _MAX_COST, order="C")
            heads[punctuation] *= _PUNCTUATION_SCALE
            yield LinkCosts(heads, punctuation.view(np.uint8), links.relations)

    def attempts(self, count: int) -> Iterator[Pruning]:
        # The first search suffices for most sentences; the second also lets in the doubtful rules.
        for bound, link_limit, fallback_limit, rule_limit, slack in (
            (2.5, 1.5, 0.5, 2.2, 2.5 * math.log(count)),
            (6.0, 2.5, 1.5, math.inf, 5.0 * math.log(count)),
        ):
            yield Pruning(
                beam=2 * count,
                keep=count,
                twins=2,
                width=1.5 + slack,
                bound=bound + slack,
                link_limit=link_limit + slack + self._insistence,
                rule_limit=rule_limit + slack,
                fallback_limit=fallback_limit + slack / 4,
            )
