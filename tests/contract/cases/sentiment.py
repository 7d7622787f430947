from bsnlp.sentiment import NaiveBayesClassifier, SentimentClassifier, SVMClassifier
from tests.contract.case import Case

TEXTS = [
    "Odlična pizza, stigla je topla :)",
    "Juha je bila hladna i preslana.",
    "Naručili smo dvije porcije u podne.",
    "Sve pohvale, jako ukusno!",
    "Nije ukusno, a dostava je kasnila.",
    "Restoran radi i nedjeljom.",
    "Ljubazan dostavljač i odlični kolači.",
    "Užas, nikad više :(",
    "Platili smo karticom u restoranu.",
]
LABELS = ["positive", "negative", "neutral"] * 3

CASES = [
    Case(name=name, make=make, X=TEXTS, y=LABELS, grid=grid, method=method)
    for name, make, grid, method in [
        ("SentimentClassifier", lambda: SentimentClassifier("hr"), {"C": [0.4, 2.0]}, "predict_proba"),
        (
            "NaiveBayesClassifier",
            lambda: NaiveBayesClassifier("hr"),
            {"features": ["unigrams", "characters"]},
            "predict_proba",
        ),
        ("SVMClassifier", lambda: SVMClassifier("hr"), {"stop_words": [False, True]}, "decision_function"),
        (
            "SVMClassifier-characters",
            lambda: SVMClassifier("hr", features="characters"),
            {"C": [1.0, 0.1]},
            "predict",
        ),
    ]
]
