"""The learned scores that rank what the grammar licenses."""

from bsnlp.parsing.ranking.scorer import LinkScorer

__all__ = ["LinkScorer"]
