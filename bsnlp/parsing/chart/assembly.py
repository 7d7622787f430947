"""Dependency trees as the chart derives them, and the gluing of several into one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bsnlp.parsing.chart.ranking import LinkCosts
from bsnlp.parsing.chart.universal import guess_relation, make_universal
from bsnlp.parsing.rules.grammar import Arc
from bsnlp.text import Token

ROOT = -1
# The columns of a step of a derivation; its properties follow, the first being the number of its leaf.
VARIANT, START, END, HEAD, PROPERTIES = range(5)


@dataclass(slots=True)
class Tree:
    """One entry for each token, positions counted from 0, and the steps that built the phrases."""

    tokens: list[Token]
    heads: list[int]
    relations: list[str]
    # The arc that made the link, and in which step; None and -1 for the root and for glue.
    arcs: list[Arc | None]
    made_in: list[int]
    steps: np.ndarray
    weight: float
    glued: bool = False

    @classmethod
    def derived(
        cls,
        steps: np.ndarray,
        links: list[tuple[int, int, int, int, int]],
        weight: float,
        readings: list[Token],
        arcs: Sequence[Arc],
        relations: Sequence[str],
    ) -> "Tree":
        tokens = [readings[leaf] for leaf in steps[steps[:, VARIANT] < 0, PROPERTIES].tolist()]
        if start := int(steps[-1, START]):
            steps[:, START:PROPERTIES] -= start
        size = len(tokens)
        tree = cls(tokens, [ROOT] * size, ["root"] * size, [None] * size, [-1] * size, steps, weight)
        in_paper_style = False
        for dependent, head, number, relation, step in links:
            dependent, head, arc = dependent - start, head - start, arcs[number]
            tree.heads[dependent], tree.arcs[dependent], tree.made_in[dependent] = head, arc, step
            name = relations[relation] if relation >= 0 else ""
            tree.relations[dependent] = _checked(name, arc, tokens[dependent], tokens[head])
            in_paper_style |= arc.in_paper_style
        if in_paper_style:
            make_universal(tokens, tree.heads, tree.relations, tree.arcs)
        return tree


def _checked(relation: str, arc: Arc | None, dependent: Token, head: Token) -> str:
    if dependent.upos == "PUNCT":
        return "punct"
    return guess_relation(arc, dependent, head) if relation in ("", "root") else relation


def _side_by_side(trees: list[Tree]) -> tuple[Tree, list[int]]:
    """The trees as one forest, with the positions of their roots."""
    forest = Tree([], [], [], [], [], np.empty((0, PROPERTIES), dtype=np.intc), 0.0, glued=len(trees) > 1)
    roots, steps, n_steps = [], [], 0
    for tree in trees:
        offset = len(forest.tokens)
        roots.append(offset + tree.heads.index(ROOT))
        forest.tokens += tree.tokens
        forest.heads += [head if head == ROOT else head + offset for head in tree.heads]
        forest.relations += tree.relations
        forest.arcs += tree.arcs
        forest.made_in += [step if step < 0 else step + n_steps for step in tree.made_in]
        forest.weight += tree.weight
        steps.append(tree.steps.copy())
        steps[-1][:, START:PROPERTIES] += offset
        n_steps += len(tree.steps)
    if steps:
        forest.steps = np.concatenate(steps)
    return forest, roots


def join(pieces: list[Tree]) -> Tree:
    """Hang the pieces of a long sentence on the first that has a word."""
    forest, roots = _side_by_side(pieces)
    main = min(roots, key=lambda root: forest.tokens[root].upos == "PUNCT", default=ROOT)
    for root in roots:
        if root != main:
            forest.heads[root] = main
            forest.relations[root] = _checked("parataxis", None, forest.tokens[root], forest.tokens[main])
    return forest


def glue(
    fragments: list[Tree], root_weights: list[float], costs: LinkCosts, relations: Sequence[str]
) -> Tree:
    """Grow one tree from the fragment that makes the best root, adding the cheapest link each time."""
    forest, roots = _side_by_side(fragments)
    tokens, ranked = forest.tokens, costs.relations is not None

    def unfitness(index: int) -> tuple[int, float, int]:
        root = roots[index]
        return (
            costs.punctuation[root],
            root_weights[index] + costs.heads[root, 0],
            -len(fragments[index].tokens),
        )

    ends = np.cumsum([len(fragment.tokens) for fragment in fragments]).tolist()
    latest = min(range(len(roots)), key=unfitness)
    waiting = [index for index in range(len(roots)) if index != latest]
    # A penalty for each possible head. Lengths alone cannot tell which inner word governs a fragment.
    closed = np.full(len(tokens), np.inf)
    closed[roots[latest]] = 0
    while waiting:
        span = slice(ends[latest] - len(fragments[latest].tokens), ends[latest]) if ranked else roots[latest]
        closed[span] = np.where(costs.punctuation[span], closed[span], 0)
        choices = costs.heads[[roots[index] for index in waiting], 1:] + closed
        row, head = divmod(int(choices.argmin()), len(tokens))
        latest = waiting.pop(row)
        root = roots[latest]
        name = ""
        if costs.relations:
            name = relations[int(costs.relations(np.array([root]), np.array([head + 1])).argmax())]
        forest.heads[root], forest.relations[root] = head, _checked(name, None, tokens[root], tokens[head])
    return forest
