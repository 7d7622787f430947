"""From the readings of a sentence to its best trees, whatever the sentence is."""

from collections.abc import Iterator
from itertools import islice

from bsnlp.parsing.chart.assembly import Tree, glue, join
from bsnlp.parsing.chart.kernel import Chart
from bsnlp.parsing.chart.leaves import Lattice, LeafEncoder
from bsnlp.parsing.chart.ranking import LinkCosts, Ranking
from bsnlp.parsing.rules.grammar import Grammar
from bsnlp.text import Token

# The scorer sorts these by length, so more of them waste less on padding.
_PIECES_AT_ONCE = 512
# Bounds the time of one search; the shipped grammars stay far below it on ordinary text.
_STEPS_PER_TOKEN = 200_000
_BREAKS = {**dict.fromkeys(".!?;…", 3), ":": 2, ",": 1}


def pieces_of(lattice: Lattice, max_length: int) -> Iterator[Lattice]:
    """Cut a long sentence after the strongest mark in the second half of each stretch."""
    start = 0
    while len(lattice) - start > max_length:
        ends = range(start + max_length, start + max_length // 2, -1)
        end = max(ends, key=lambda end: _BREAKS.get(lattice[end - 1][0].token.text[:1], 0))
        yield lattice[start:end]
        start = end
    if lattice:
        yield lattice[start:]


def _best_tokens(lattice: Lattice) -> list[Token]:
    return [readings[0].token for readings in lattice]


class Search:
    def __init__(self, grammar: Grammar, ranking: Ranking, max_length: int) -> None:
        self._grammar, self._ranking, self._max_length = grammar, ranking, max_length
        self._chart = Chart(grammar)
        self._encoder = LeafEncoder(grammar)

    def best_trees(self, sentences: list[Lattice], count: int = 1) -> list[list[Tree]]:
        """For each sentence, from one to `count` trees, best first."""
        cut = [list(pieces_of(sentence, self._max_length)) for sentence in sentences]
        found = self._each([(piece, count if len(pieces) == 1 else 1) for pieces in cut for piece in pieces])
        return [
            next(found) if len(pieces) == 1 else [join([trees[0] for trees in islice(found, len(pieces))])]
            for pieces in cut
        ]

    def _each(self, jobs: list[tuple[Lattice, int]]) -> Iterator[list[Tree]]:
        for start in range(0, len(jobs), _PIECES_AT_ONCE):
            batch = jobs[start : start + _PIECES_AT_ONCE]
            costs = self._ranking.costs([_best_tokens(piece) for piece, _ in batch])
            for (piece, count), links in zip(batch, costs, strict=True):
                yield self._trees(piece, links, count)

    def _trees(self, piece: Lattice, costs: LinkCosts, count: int) -> list[Tree]:
        chart, weighting = self._chart, self._ranking.weighting
        leaves = self._encoder.encode(piece)
        readings = [reading.token for readings in piece for reading in readings]
        weighting.start(costs.heads, costs.punctuation)
        found: list[Tree] = []
        for pruning in self._ranking.attempts(count):
            if costs.relations:
                weighting.rank_relations(costs.relations, max(pruning.link_limit, pruning.fallback_limit))
            steps = _STEPS_PER_TOKEN * min(count, 5) * len(piece) if len(piece) > 1 else pruning.steps
            if not chart.fill(leaves, weighting, pruning._replace(steps=steps)):
                if count > 1:
                    return found or self._trees(piece, costs, count // 5 or 1)
                half = len(piece) // 2
                return [join([trees[0] for trees in self._each([(piece[:half], 1), (piece[half:], 1)])])]
            if parses := chart.parses():
                found = self._distinct(parses, readings, count)
                if len(found) == count:
                    break
        if found:
            return found
        fragments = chart.fragments()
        trees = [self._tree(phrase, weight, readings) for weight, _, phrase in fragments]
        return [glue(trees, [as_root for _, as_root, _ in fragments], costs, self._ranking.relations)]

    def _distinct(self, parses: list[tuple[float, int]], readings: list[Token], count: int) -> list[Tree]:
        if count == 1:
            return [self._tree(parses[0][1], parses[0][0], readings)]
        trees: dict[tuple, Tree] = {}
        for weight, phrase in parses:
            tree = self._tree(phrase, weight, readings)
            links = zip(tree.heads, tree.relations, strict=True)
            trees.setdefault(tuple(link for link in links if link[1] != "punct"), tree)
        return list(trees.values())[:count]

    def _tree(self, phrase: int, weight: float, readings: list[Token]) -> Tree:
        steps, links = self._chart.derivation(phrase)
        return Tree.derived(steps, links, weight, readings, self._grammar.arcs, self._ranking.relations)
