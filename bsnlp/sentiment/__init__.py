"""Sentiment of whole texts, from a lexicon or from labelled examples, and of the aspects they mention."""

from bsnlp.sentiment.explanation import Evidence, Explanation
from bsnlp.sentiment.lexicon import LexiconClassifier
from bsnlp.sentiment.supervised.classifier import SentimentClassifier
from bsnlp.sentiment.supervised.paper import NaiveBayesClassifier, SVMClassifier

__all__ = [
    "Evidence",
    "Explanation",
    "LexiconClassifier",
    "NaiveBayesClassifier",
    "SVMClassifier",
    "SentimentClassifier",
]
