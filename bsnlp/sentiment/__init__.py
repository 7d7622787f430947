"""Sentiment of whole texts, from a lexicon or from labelled examples, and of the aspects they mention."""

from bsnlp.sentiment.aspects.extractor import AspectExtractor, Opinion
from bsnlp.sentiment.aspects.opinion_lexicon import OpinionLexicon
from bsnlp.sentiment.aspects.pairer import AspectCluePairer
from bsnlp.sentiment.aspects.reviews import ReviewPolarityClassifier, ReviewRatingRegressor
from bsnlp.sentiment.explanation import Evidence, Explanation
from bsnlp.sentiment.lexicon import LexiconClassifier
from bsnlp.sentiment.supervised.classifier import SentimentClassifier
from bsnlp.sentiment.supervised.paper import NaiveBayesClassifier, SVMClassifier

__all__ = [
    "AspectCluePairer",
    "AspectExtractor",
    "Evidence",
    "Explanation",
    "LexiconClassifier",
    "NaiveBayesClassifier",
    "Opinion",
    "OpinionLexicon",
    "ReviewPolarityClassifier",
    "ReviewRatingRegressor",
    "SVMClassifier",
    "SentimentClassifier",
]
