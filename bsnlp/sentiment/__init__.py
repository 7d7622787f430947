"""Sentiment of whole texts, from a lexicon or from labelled examples, and of the aspects they mention."""

from bsnlp.sentiment.explanation import Evidence, Explanation
from bsnlp.sentiment.lexicon import LexiconClassifier

__all__ = ["Evidence", "Explanation", "LexiconClassifier"]
