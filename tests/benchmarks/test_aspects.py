"""Aspect-oriented opinion mining (Glavaš, Korenčić and Šnajder 2013)"""

from itertools import accumulate

import numpy as np
import pytest
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.pipeline import make_pipeline, make_union
from sklearn.svm import LinearSVC, LinearSVR

from bsnlp.datasets import iter_splits, load_aspect_pairs, load_lexicon, load_ratings
from bsnlp.evaluation import bootstrap_interval, pair_scores, shuffling_test
from bsnlp.sentiment import (
    AspectCluePairer,
    AspectExtractor,
    OpinionLexicon,
    ReviewPolarityClassifier,
    ReviewRatingRegressor,
)
from bsnlp.sentiment.aspects.pair_features import GROUPS
from tests.benchmarks.peers import cpu_seconds
from tests.benchmarks.table import at_most, below

ROUNDS = 2000
TABLE_2 = {
    "Baseline": ({"method": "closest"}, (31.8, 71.0, 43.9)),
    "Basic": ({"features": GROUPS[:1]}, (77.2, 76.1, 76.6)),
    "Basic+Lex": ({"features": GROUPS[:2]}, (78.1, 82.6, 80.3)),
    "Basic+Lex+POS": ({"features": GROUPS[:3]}, (80.9, 79.7, 80.3)),
    "Basic+Lex+POS+Synt": ({}, (84.1, 80.4, 82.2)),
    "Rules, no training": ({"method": "rules"}, (None, None, None)),
}
BOW = ("words", "length")
TABLE_3 = {
    "BoW": (BOW, (94.1, 79.1, 86.6, 0.74, 0.94)),
    "BoW+E": ((*BOW, "emoticons"), (94.4, 80.3, 87.4, 0.75, 0.91)),
    "BoW+E+A": ((*BOW, "emoticons", "aspects"), (95.7, 85.2, 90.5, 0.80, 0.82)),
    "BoW+E+C": ((*BOW, "emoticons", "clues"), (95.7, 85.6, 90.7, 0.81, 0.79)),
    "BoW+E+A+C": ((*BOW, "emoticons", "aspects", "clues"), (96.0, 86.2, 91.1, 0.83, 0.76)),
}


def pair_f1(true, found):
    return 100 * pair_scores(true, found).f1


def class_f1(true, found, label):
    true, found = np.equal(true, label), np.equal(found, label)
    return 200 * (true & found).sum() / (true.sum() + found.sum())


def average_f1(true, found):
    return (class_f1(true, found, True) + class_f1(true, found, False)) / 2


def mean_error(true, found):
    return np.abs(np.subtract(true, found)).mean()


def certainty(true, found, metric, rival, digits=1):
    """The 95% interval, and the p-value of the difference from a rival's answers."""
    low, high = bootstrap_interval(true, found, metric)
    interval = f"{low:.{digits}f} to {high:.{digits}f}"
    if rival is found:
        return interval
    return f"{interval}; p = {shuffling_test(true, found, rival, metric, n_rounds=ROUNDS):.4f}"


def test_table_2(report):
    table = report(
        "Table 2: pairing aspects with clues",
        data="Cropinion's pairs, the paper's own split: 308 test candidates",
        method="Features and the kernel's width were chosen by cross-validation over the training reviews. "
        "Intervals are 95% bootstrap intervals over sentences; p is against the baseline, by stratified "
        f"shuffling ({ROUNDS:,} rounds).",
        labels=("model", "measure"),
    )
    [(X_train, X_test, y_train, y_test)] = iter_splits(load_aspect_pairs("hr_cropinion_pairs"))
    found = {}
    for name, (settings, paper) in TABLE_2.items():
        found[name] = AspectCluePairer("hr", **settings).fit(X_train, y_train).predict(X_test)
        precision, recall, f1 = 100 * np.array(pair_scores(y_test, found[name]))
        table.row((name, "P / R"), (precision, recall), paper=paper[0] and paper[:2])
        table.row((name, "F1"), f1, paper=paper[2], target=None if settings else 82.2)
        table.row((name, "F1 interval"), certainty(y_test, found[name], pair_f1, found["Baseline"]))
    p = shuffling_test(y_test, found["Basic+Lex+POS+Synt"], found["Basic"], pair_f1, n_rounds=ROUNDS)
    table.note(f"All four groups against Basic: p = {p:.4f} (paper: below 0.01).")
    table.note(
        "The baseline is far stronger than the paper reports. The files name words rather than positions; "
        "a repeated word's candidates are matched to its occurrences in order."
    )


@pytest.fixture(scope="module")
def ratings(data_home):
    [split] = iter_splits(load_ratings("hr_cropinion"))
    return split


def paper_lexicon():
    published = load_lexicon("hr_cropinion")
    return OpinionLexicon(published.scores, published.paths["aspects.txt"].read_text("utf-8-sig").split())


def polar(texts, ratings):
    kept = [(text, rating > 4) for text, rating in zip(texts, ratings, strict=True) if not 2.5 <= rating <= 4]
    return map(list, zip(*kept, strict=True))


def words_and_characters(model):
    words = TfidfVectorizer(ngram_range=(1, 2), sublinear_tf=True)
    characters = TfidfVectorizer(analyzer="char_wb", ngram_range=(2, 5), sublinear_tf=True)
    return make_pipeline(make_union(words, characters), model)


def test_table_3(report, ratings):
    table = report(
        "Table 3: review polarity and rating",
        data="Cropinion, the paper's own split",
        method="The paper's rows use its lexicon and its negation window; aspects are paired by the rules. "
        '"Own lexicon" is the last of them with the lexicon that `AspectExtractor.fit` acquires from the '
        "training reviews, unedited. Intervals are 95% bootstrap intervals; p is against BoW.",
        peer="linear SVM on words and characters",
        labels=("model", "measure"),
    )
    X_train, X_test, y_train, y_test = ratings
    polar_train, labels_train = polar(X_train, y_train)
    polar_test, labels = polar(X_test, y_test)
    peer = words_and_characters(LinearSVC(C=0.5, class_weight="balanced")).fit(polar_train, labels_train)
    peer_estimates = (
        words_and_characters(LinearSVR(max_iter=10_000)).fit(X_train, y_train).predict(X_test).clip(0.5, 6)
    )
    peers = (
        average_f1(labels, peer.predict(polar_test)),
        np.corrcoef(y_test, peer_estimates)[0, 1],
        mean_error(y_test, peer_estimates),
    )

    as_published = {"lexicon": paper_lexicon(), "unlisted_aspects": False, "negation_window": 3}
    models = {
        name: ({**as_published, "features": groups}, paper) for name, (groups, paper) in TABLE_3.items()
    }
    own = AspectExtractor("hr").fit(X_train, y_train).lexicon_
    models["Own lexicon"] = {"features": TABLE_3["BoW+E+A+C"][0], "lexicon": own}, TABLE_3["BoW+E+A+C"][1]
    models["Default"] = {}, TABLE_3["BoW+E+A+C"][1]
    guesses, estimates = {}, {}
    for name, (settings, paper) in models.items():
        guesses[name] = (
            ReviewPolarityClassifier("hr", **settings).fit(polar_train, labels_train).predict(polar_test)
        )
        estimates[name] = ReviewRatingRegressor("hr", **settings).fit(X_train, y_train).predict(X_test)
        aims = (91.1, 0.83, at_most(0.76)) if name in ("BoW+E+A+C", "Own lexicon", "Default") else [None] * 3
        rivals = peers if name == "Default" else [None] * 3
        by_class = tuple(class_f1(labels, guesses[name], label) for label in (True, False))
        correlation = np.corrcoef(y_test, estimates[name])[0, 1]
        table.row((name, "F1 positive / negative"), by_class, paper=paper[:2])
        table.row(
            (name, "average F1"),
            average_f1(labels, guesses[name]),
            paper=paper[2],
            peer=rivals[0],
            target=aims[0],
        )
        table.row((name, "average F1 interval"), certainty(labels, guesses[name], average_f1, guesses["BoW"]))
        table.row((name, "r"), correlation, paper=paper[3], peer=rivals[1], target=aims[1], digits=3)
        table.row(
            (name, "MAE"),
            mean_error(y_test, estimates[name]),
            paper=paper[4],
            peer=rivals[2],
            target=aims[2],
            digits=3,
        )
        table.row((name, "MAE interval"), certainty(y_test, estimates[name], mean_error, estimates["BoW"], 2))


def errors(true, found):
    return sum(len(set(one) ^ set(other)) for one, other in zip(true, found, strict=True))


def true_triplets(row, pairs, polarities):
    words, aspects, clues = row
    starts = list(accumulate((len(word) + 1 for word in words), initial=0))
    aspects, clues = (
        [(starts[start], starts[stop] - 1) for start, stop in spans] for spans in (aspects, clues)
    )
    return [
        (aspects[aspect], clues[clue], polarity)
        for (aspect, clue), polarity in zip(pairs, polarities, strict=True)
    ]


def snapped(found, true):
    """The true triplet whose spans both overlap the found one's and whose polarity is the same, if any."""
    for triplet in true:
        spans = zip(triplet[:2], found[:2], strict=True)
        if triplet[2] == found[2] and all(one[0] < other[1] and other[0] < one[1] for one, other in spans):
            return triplet
    return found


def test_polish_triplets(report):
    table = report(
        "Polish aspects",
        data="pl_aste, five folds by sentence",
        method="Pairing is given the gold spans; an error is a pair too many or too few. End to end, the "
        "unfitted `AspectExtractor` reads the raw sentences, and a triplet is aspect, clue and polarity. Its "
        "clues are lexicon words where the gold ones are whole phrases, and it is never neutral.",
        peer="closest clue",
        labels=("measure",),
    )
    corpus = load_aspect_pairs("pl_aste")
    true, found, baseline = [], [], []
    for X_train, X_test, y_train, y_test in iter_splits(corpus):
        true += y_test
        found += AspectCluePairer("pl", C=3).fit(X_train, y_train).predict(X_test)
        baseline += AspectCluePairer("pl", method="closest").predict(X_test)
    table.row(("pairing F1",), pair_f1(true, found), peer=pair_f1(true, baseline))
    limit = at_most(errors(true, baseline) * 2 // 3)
    table.row(("pairing errors",), errors(true, found), peer=errors(true, baseline), target=limit, digits=0)

    gold = list(map(true_triplets, corpus.data, corpus.target, corpus.polarity))
    opinions = AspectExtractor("pl").predict([" ".join(words) for words, _, _ in corpus.data])
    triplets = [[(*opinion.spans, opinion.polarity) for opinion in row if opinion.aspect] for row in opinions]
    loose = [[snapped(triplet, true) for triplet in row] for row, true in zip(triplets, gold, strict=True)]
    table.row(("triplet F1, exact spans",), pair_f1(gold, triplets))
    table.row(("triplet F1, overlapping spans",), pair_f1(gold, loose))


def test_speed(report, ratings):
    table = report(
        "Speed",
        data="1,000 Cropinion reviews",
        method="CPU seconds on one core from raw text to opinions, with the models loaded.",
        labels=("measure",),
    )
    # A trailing space makes each text new to the cache of analysed documents.
    reviews = [text + " " for text in ratings[1][:1000]]
    extractor = AspectExtractor("hr")
    extractor.predict(["Pizza je odlična."])
    table.row(("seconds",), cpu_seconds(lambda: extractor.predict(reviews)), target=below(20))
