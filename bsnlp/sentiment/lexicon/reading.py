"""What a scorer finds in a text."""

from typing import NamedTuple


class Hit(NamedTuple):
    """A lexicon entry found at ``tokens[start:stop]``: its own `polarity`, and its `score` in context."""

    start: int
    stop: int
    entry: str
    polarity: float
    negated: bool
    score: float
    note: str = ""


class Reading(NamedTuple):
    """The hits of a text in order, and whether each of its tokens is in the scope of a negation."""

    hits: list[Hit]
    negated: list[bool]

    @property
    def score(self) -> float:
        # Rounding lets opposite hits cancel exactly.
        return round(sum((hit.score for hit in self.hits), 0.0), 9)
