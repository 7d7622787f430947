"""A compiled grammar."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

# chart/kernel.pyx has the same three numbers.
MAX_ARITY = 8
MAX_COMPOUND = 5
# A rule whose weight is this far below zero may overrule a learned ranking.
INSISTENCE = 50


class Arc(NamedTuple):
    """A link that a rule makes between two places of its template, counted from 0."""

    rule: str
    head: int
    dependent: int
    # A link type, "Any", or "Junction" for the link that attaches a junction.
    type: str
    # Empty where the rule names no UD relation.
    relations: tuple[str, ...]
    role: str = ""

    @property
    def in_paper_style(self) -> bool:
        return not self.relations and self.type not in ("Any", "Junction")


class Variant(NamedTuple):
    """A rule with each of its optional junctions either present or absent."""

    name: str
    arity: int


@dataclass(frozen=True, eq=False)
class Grammar:
    """The tables that the chart runs. Expressions are indices into `nodes`, or -1 for none.

    Attributes
    ----------
    columns : dict
        The properties of a phrase, in order, with their domains.
    words, word_sets
        Numbers of the words that rules mention, from 1, and whether each is in each set.
    compounds : set
        The first words of the entries that have several.
    nodes
        Rows of (operation, three operands).
    tests, test_places
        What one phrase must satisfy: rows of (types, condition, whether a bare token is needed, range in
        `test_places`), and the (place, variant) pairs that each test admits a phrase to.
    variant_rows
        Rows laid out as the struct Rule of chart/kernel.pyx.
    arc_rows
        Rows of (head, dependent, whether it coordinates, whether it attaches a junction).
    actions
        Rows of (column, expression).
    word_rules
        Rows of (condition, range in `actions`).
    root_weight, fragment_weight
        What a phrase costs as a whole sentence, and as a fragment of one.
    least_weight
        The lowest weight that a rule can have.
    """

    lang: str
    columns: dict[str, str]
    variants: tuple[Variant, ...]
    arcs: tuple[Arc, ...]
    words: dict[str, int]
    compounds: frozenset[str]
    word_sets: np.ndarray
    nodes: np.ndarray
    tests: np.ndarray
    test_places: np.ndarray
    variant_rows: np.ndarray
    arc_rows: np.ndarray
    actions: np.ndarray
    word_rules: np.ndarray
    root_weight: int
    fragment_weight: int
    least_weight: float
