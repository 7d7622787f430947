from bsnlp.sentiment import (
    AspectCluePairer,
    AspectExtractor,
    OpinionLexicon,
    ReviewPolarityClassifier,
    ReviewRatingRegressor,
)
from tests.contract.case import Case

REVIEWS = [
    "Pizza je odlična, a dostava brza.",
    "Juha je bila ukusna :)",
    "Pizza je hladna i dostava spora.",
    "Konobar nije ljubazan :(",
    "Sve pohvale, odlična juha!",
    "Užasna pizza, nikad više.",
]
RATINGS = [5, 4.5, 2, 1, 5, 1]
SENTENCES = [
    (["dobra", "pizza", ",", "ali", "lazanje", "su", "užasne"], [(1, 2), (4, 5)], [(0, 1), (6, 7)]),
    (["juha", "topla", ",", "kruh", "star"], [(0, 1), (3, 4)], [(1, 2), (4, 5)]),
    (["brza", "dostava", "i", "jako", "fina", "hrana"], [(1, 2), (5, 6)], [(0, 1), (3, 5)]),
    (["hvala"], [], []),
]
PAIRS = [[(0, 0), (1, 1)]] * 3 + [[]]


def small_lexicon():
    clues = {"odličan": 3, "ukusan": 2, "ljubazan": 2, "hladan": -1, "užasan": -3}
    return OpinionLexicon(clues, ["pizza", "dostava"], ["hvala"])


CASES = [
    Case("AspectCluePairer", lambda: AspectCluePairer("hr", C=3), SENTENCES, PAIRS, {"gamma": [0.08, 0.2]}),
    Case(
        "AspectExtractor",
        lambda: AspectExtractor("hr"),
        REVIEWS,
        RATINGS,
        {"negation_window": [None, 3]},
        needs_fit=False,
    ),
    Case(
        "ReviewPolarityClassifier",
        lambda: ReviewPolarityClassifier("hr", C=3, lexicon=small_lexicon()),
        REVIEWS,
        ["good" if rating > 3 else "bad" for rating in RATINGS],
        {"gamma": [0.3, 1.0]},
    ),
    Case(
        "ReviewRatingRegressor",
        lambda: ReviewRatingRegressor("hr", C=3),
        REVIEWS,
        RATINGS,
        {"features": [("words", "clues"), ("words",)]},
    ),
]
