"""Sentiment of whole texts, from a lexicon or from labelled examples, and of the aspects they mention."""

from bsnlp.sentiment.explanation import Evidence, Explanation

__all__ = ["Evidence", "Explanation"]
