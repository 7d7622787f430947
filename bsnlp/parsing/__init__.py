"""Parsing into dependency, constituency and hybrid trees at once."""

from bsnlp.parsing.parser import HybridParser
from bsnlp.parsing.trees.constituents import Phrase
from bsnlp.parsing.trees.dependencies import Link
from bsnlp.parsing.trees.parse import Parse

__all__ = ["HybridParser", "Link", "Parse", "Phrase"]
