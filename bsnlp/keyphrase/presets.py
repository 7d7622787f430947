"""The paper's configurations A to D, and the default."""

import math
from dataclasses import dataclass, replace

from bsnlp.keyphrase.features import CORPUS_FEATURES, DOCUMENT_FEATURES, PAPER_FEATURES

PAPER_PATTERNS = ("N", "AN", "NN", "NSN", "V", "U")
PAPER_LONGEST = 3


@dataclass(frozen=True)
class Preset:
    """`paper` selects the paper's candidates, fitness and breeding throughout."""

    paper: bool
    features: tuple[str, ...]
    operators: tuple[str, ...]
    all_patterns: bool = False
    alpha: float = math.inf  # of the parsimony pressure, equation (2)
    max_nodes: int | None = None
    validation_fraction: float = 0.0


_A = Preset(paper=True, features=PAPER_FEATURES, operators=("+", "-", "*", "/", "log", "*10", "/10", "1/"))

PRESETS = {
    "default": Preset(
        paper=False,
        features=DOCUMENT_FEATURES + CORPUS_FEATURES,
        operators=("+", "-", "*", "/", "log", "sqrt"),
        alpha=2000,
        max_nodes=40,
        validation_fraction=0.2,
    ),
    "A": _A,
    "B": replace(_A, alpha=1000),
    "C": replace(_A, alpha=100),
    "D": replace(_A, all_patterns=True),
}

BASELINES = {
    "tf-idf": "tfidf",
    "published": "1 / (tf * tf) + tfidf * (length + first) + rare / log(log(length))",
}
