"""Sentiment from a lexicon, with no training. The scorer also serves the package's trained estimators."""

from bsnlp.sentiment.lexicon.classifier import LexiconClassifier
from bsnlp.sentiment.lexicon.emoticons import emoticon_polarity
from bsnlp.sentiment.lexicon.rules import lexicon_scorer

__all__ = ["LexiconClassifier", "emoticon_polarity", "lexicon_scorer"]
