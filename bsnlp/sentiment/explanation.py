"""What ``explain`` returns for every sentiment classifier."""

from dataclasses import dataclass
from html import escape
from typing import Any


@dataclass(frozen=True, slots=True)
class Evidence:
    """A word, emoticon or phrase and its share in a prediction.

    Attributes
    ----------
    text : str
        The words as written: ``explanation.text[start:end]``.
    start, end : int
        Half-open offsets into the original text.
    weight : float
        Above zero it speaks for the predicted label, below zero against it.
    note : str
        What changed the word's plain meaning, such as ``"negated"``; often empty.

    Examples
    --------
    >>> Evidence("odlična", 9, 16, 3.0).weight
    3.0
    """

    text: str
    start: int
    end: int
    weight: float
    note: str = ""


@dataclass(frozen=True, slots=True)
class Explanation:
    """A prediction with the words that drove it. A notebook shows it as highlighted text.

    Attributes
    ----------
    text : str
        The text that was classified.
    label : object
        The prediction, as ``predict`` gives it.
    words : tuple of Evidence
        Every word that carried weight, in text order. Where a lexicon answers "neutral", no word speaks for
        that label, and the weights are the words' polarities.

    Examples
    --------
    >>> words = (Evidence("Spora", 0, 5, -1.0), Evidence("odlična", 11, 18, 3.0))
    >>> explanation = Explanation("Spora, ali odlična.", "positive", words)
    >>> print(explanation)
    positive: odlična +3.00, Spora -1.00
    >>> explanation.top(1)[0].start
    11
    """

    text: str
    label: Any
    words: tuple[Evidence, ...]

    def top(self, k: int = 5) -> list[Evidence]:
        """The ``k`` weightiest words, for or against, strongest first."""
        return sorted(self.words, key=lambda word: -abs(word.weight))[:k]

    def __str__(self) -> str:
        reasons = ", ".join(f"{word.text} {word.weight:+.2f}" for word in self.top())
        return f"{self.label}: {reasons or 'no word carried weight'}"

    def _repr_html_(self) -> str:
        strongest = max((abs(word.weight) for word in self.words), default=0.0) or 1.0
        parts, position = [], 0
        for word in self.words:
            start = max(word.start, position)
            colour = "0,114,178" if word.weight > 0 else "213,94,0"
            style = f"background:rgba({colour},{0.6 * abs(word.weight) / strongest:.2f})"
            title = escape(f"{word.weight:+.2f} {word.note}".strip())
            parts.append(escape(self.text[position:start]))
            parts.append(
                f'<span style="{style}" title="{title}">{escape(self.text[start : word.end])}</span>'
            )
            position = max(word.end, position)
        parts.append(escape(self.text[position:]))
        return f"<p><b>{escape(str(self.label))}</b>: {''.join(parts)}</p>"
