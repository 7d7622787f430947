"""Praise and complaints for each aspect, gathered from a stream of reviews."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from bsnlp.sentiment.aspects.extractor import Opinion

QUOTES_KEPT = 5
# Beyond this many aspects the rarer half is forgotten, so that memory stays flat.
MOST_ASPECTS = 20_000
_CONTEXT = 70
_LONGEST_QUOTE = 400


class Quote(NamedTuple):
    """An excerpt as consecutive pieces of text, each with its role: "aspect", "clue" or ""."""

    review: str
    pieces: list[tuple[str, str]]


@dataclass
class Side:
    """The praise of an aspect, or the complaints about it. A review counts once."""

    reviews: int = 0
    clues: Counter[str] = field(default_factory=Counter)
    quotes: list[Quote] = field(default_factory=list)


class Summary:
    def __init__(self, negation: str) -> None:
        self.reviews = 0
        self.opinions = 0
        self.aspects: dict[str | None, dict[str, Side]] = {}
        self._negation = negation

    def add(self, review: str, text: str, opinions: Sequence[Opinion]) -> None:
        self.reviews += 1
        self.opinions += len(opinions)
        counted = set()
        for opinion in opinions:
            sides = self.aspects.setdefault(opinion.aspect, {"positive": Side(), "negative": Side()})
            side = sides[opinion.polarity]
            side.clues[f"{self._negation} {opinion.clue}" if opinion.negated else opinion.clue] += 1
            if (opinion.aspect, opinion.polarity) not in counted:
                counted.add((opinion.aspect, opinion.polarity))
                side.reviews += 1
                if len(side.quotes) < QUOTES_KEPT:
                    side.quotes.append(quote(review, text, opinion))
        if len(self.aspects) > MOST_ASPECTS:
            kept = {None, *self.ranked()[: MOST_ASPECTS // 2]}
            self.aspects = {name: sides for name, sides in self.aspects.items() if name in kept}

    def ranked(self, *polarities: str) -> list[str]:
        """The named aspects that have opinions of these polarities (by default, either), most first."""
        totals = {
            name: sum(sides[polarity].reviews for polarity in polarities or sides)
            for name, sides in self.aspects.items()
            if name is not None
        }
        return sorted(filter(totals.__getitem__, totals), key=lambda name: (-totals[name], name))


def quote(review: str, text: str, opinion: Opinion) -> Quote:
    aspect, clue = opinion.spans
    marks = [(clue, "clue")]
    if aspect and (aspect[1] <= clue[0] or clue[1] <= aspect[0]):
        marks = sorted([*marks, (aspect, "aspect")])
    first, last = marks[0][0][0], marks[-1][0][1]
    before, after = text[max(first - _CONTEXT, 0) : first], text[last : last + _CONTEXT]
    if first > _CONTEXT:
        before = "… " + before.partition(" ")[2]
    if last + _CONTEXT < len(text):
        after = after.rpartition(" ")[0] + " …"
    pieces, position = [(before, "")], first
    for (start, end), role in marks:
        pieces += [(text[position:start][:_LONGEST_QUOTE], ""), (text[start:end][:_LONGEST_QUOTE], role)]
        position = end
    return Quote(review, [piece for piece in (*pieces, (after, "")) if piece[0]])
