"""Sentiment from a lexicon, with no training."""

from bsnlp.sentiment.lexicon.emoticons import emoticon_polarity
from bsnlp.sentiment.lexicon.entries import Entry
from bsnlp.sentiment.lexicon.rules import lexicon_scorer

__all__ = ["Entry", "emoticon_polarity", "lexicon_scorer"]
