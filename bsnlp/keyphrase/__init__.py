"""Keyphrase extraction with formulas evolved by genetic programming."""

from bsnlp.keyphrase.extractor import GPKeyphraseExtractor
from bsnlp.keyphrase.formula import Formula
from bsnlp.keyphrase.history import History
from bsnlp.keyphrase.selection import Keyphrase

__all__ = ["Formula", "GPKeyphraseExtractor", "History", "Keyphrase"]
