"""Search in a FAQ: ranking its entries for a query, with or without labelled queries."""

from bsnlp.faq.entries import Hit, Match
from bsnlp.faq.features import FAQFeatures
from bsnlp.faq.question_types import QuestionTypeClassifier
from bsnlp.faq.ranker import FAQRanker
from bsnlp.faq.reading import read_faq

__all__ = ["FAQFeatures", "FAQRanker", "Hit", "Match", "QuestionTypeClassifier", "read_faq"]
