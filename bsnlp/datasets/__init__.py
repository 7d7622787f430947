"""Loaders of public sets. They read `data_home`, else BSNLP_DATA, and download what is absent.

Every Bunch has `name`, `lang`, `licence` and `credit`. Labelled sets have `data`, `target` and `splits`, a
list of (train, test) index arrays that scikit-learn accepts as `cv`.
"""

from bsnlp.datasets.aspects import load_aspect_pairs
from bsnlp.datasets.faq import load_faq, load_questions
from bsnlp.datasets.home import MissingDataError
from bsnlp.datasets.keyphrases import load_keyphrases
from bsnlp.datasets.lexicons import load_lexicon
from bsnlp.datasets.sentiment import load_ratings, load_sentiment
from bsnlp.datasets.splits import iter_splits
from bsnlp.datasets.treebanks import list_treebanks, load_treebank

__all__ = [
    "MissingDataError",
    "iter_splits",
    "list_treebanks",
    "load_aspect_pairs",
    "load_faq",
    "load_keyphrases",
    "load_lexicon",
    "load_questions",
    "load_ratings",
    "load_sentiment",
    "load_treebank",
]
