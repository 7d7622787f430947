"""The metrics of the papers, and tests of significance."""

from bsnlp.evaluation.keyphrases import (
    keyphrase_f1,
    keyphrase_gap,
    keyphrase_precision,
    keyphrase_recall,
    keyphrase_votes,
)
from bsnlp.evaluation.pairs import pair_scores
from bsnlp.evaluation.parsing import attachment_scores
from bsnlp.evaluation.ranking import mean_average_precision, mean_reciprocal_rank, r_precision
from bsnlp.evaluation.significance import bootstrap_interval, shuffling_test

__all__ = [
    "attachment_scores",
    "bootstrap_interval",
    "keyphrase_f1",
    "keyphrase_gap",
    "keyphrase_precision",
    "keyphrase_recall",
    "keyphrase_votes",
    "mean_average_precision",
    "mean_reciprocal_rank",
    "pair_scores",
    "r_precision",
    "shuffling_test",
]
