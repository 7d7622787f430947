"""From scored candidates to a short list without near-duplicates."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from bsnlp.keyphrase.candidates import Candidates
from bsnlp.keyphrase.display import Display
from bsnlp.keyphrase.duplicates import Duplicates

Spans: TypeAlias = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Keyphrase:
    """An extracted phrase.

    Attributes
    ----------
    text : str
        The phrase in a grammatical form, which need not occur in the document.
    score : float
        The formula's value. Scores compare within one document only.
    spans, title_spans : tuple of (start, end)
        The character offsets of its occurrences in the text and in the title.

    Examples
    --------
    >>> print(Keyphrase("nafta", 2.5, spans=((7, 12),), title_spans=()))
    nafta
    """

    text: str
    score: float
    spans: Spans
    title_spans: Spans

    def __str__(self) -> str:
        return self.text


class Selector:
    """Picks among the candidates of one document. `distinct` skips near-duplicates of a better phrase."""

    def __init__(self, candidates: Candidates, lang: str, *, distinct: bool) -> None:
        self._candidates, self._display = candidates, Display(candidates.words, lang)
        self._duplicates = Duplicates(candidates) if distinct else None
        self._described: dict[int, tuple[str, Spans, Spans]] = {}

    def best(self, scores: np.ndarray, top_k: int) -> list[Keyphrase]:
        """Of equal scores, the earlier phrase wins."""
        taken: list[int] = []
        phrases: dict[str, Keyphrase] = {}
        for number in np.argsort(-scores, kind="stable").tolist():
            if len(phrases) == top_k:
                break
            if self._duplicates and any(self._duplicates.displaces(other, number) for other in taken):
                continue
            text, spans, title_spans = self._describe(number)
            if text.lower() not in phrases:
                taken.append(number)
                phrases[text.lower()] = Keyphrase(text, float(scores[number]), spans, title_spans)
        return list(phrases.values())

    def _describe(self, number: int) -> tuple[str, Spans, Spans]:
        if number not in self._described:
            words, occurrences = self._candidates.words, self._candidates.occurrences(number)
            spans = tuple((words.starts[start], words.ends[stop - 1]) for start, stop in occurrences)
            in_title = sum(start < words.title_length for start, _ in occurrences)
            self._described[number] = self._display.phrase(occurrences), spans[in_title:], spans[:in_title]
        return self._described[number]
