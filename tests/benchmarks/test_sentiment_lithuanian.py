"""Sentiment: lexicon, naive Bayes and SVM on Lithuanian comments

BSNLP_LITHUANIAN_COMMENTS may name a table of Lithuanian texts and their polarities, and
BSNLP_LITHUANIAN_SYNONYMS a synonym table for it. The figures are then run on those as well.
"""

import os
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from sklearn.model_selection import StratifiedKFold, cross_val_score

from bsnlp.cli.sentiment_scores import labelled
from bsnlp.datasets import load_sentiment
from bsnlp.io.tables import open_table
from bsnlp.sentiment import LexiconClassifier, NaiveBayesClassifier, SentimentClassifier, SVMClassifier
from bsnlp.sentiment.lexicon.labels import label_signs
from bsnlp.sentiment.supervised.paper_features import FEATURES
from tests.benchmarks.peers import import_peer

N_FOLDS = 10
DICTIONARIES = [
    ("ADJ",),
    ("ADJ", "ADV"),
    ("ADJ", "NOUN"),
    ("ADJ", "VERB"),
    ("ADJ", "NOUN", "VERB"),
    ("ADJ", "ADV", "NOUN", "VERB"),
]
PLAIN = {"emoticons": False, "fold_diacritics": False}
LEXICON_STEPS = {
    "none": {},
    "no diacritics": {"fold_diacritics": True},
    "emoticons": {"emoticons": True},
    "both": {"emoticons": True, "fold_diacritics": True},
}
LEARNER_STEPS = {
    "none": {},
    "emoticons": {"emoticons": True},
    "no stop words": {"stop_words": True},
    "no diacritics": {"fold_diacritics": True},
}
# The paper prints only these two of its bars as numbers.
PAPER_LEXICON, PAPER_BAYES = 0.489, 0.679


class Corpus(NamedTuple):
    lang: str
    texts: list
    signs: np.ndarray
    synonyms: Path | None
    stem: str
    about: dict

    def accuracy(self, model):
        folds = StratifiedKFold(N_FOLDS, shuffle=True, random_state=0)
        return cross_val_score(model, self.texts, self.signs, cv=folds, error_score="raise").mean()


def balanced(texts, labels):
    """As many texts of each class as the smallest has, as in the paper."""
    signs, random = np.array(label_signs(labels)), np.random.RandomState(0)
    classes = [random.permutation(np.flatnonzero(signs == sign)) for sign in np.unique(signs)]
    size = min(map(len, classes))
    if size < N_FOLDS:
        pytest.fail(f"The smallest class has {size} texts, too few for {N_FOLDS} folds.", pytrace=False)
    kept = np.sort(np.concatenate([rows[:size] for rows in classes]))
    return [texts[row] for row in kept], signs[kept]


@pytest.fixture(params=["stand_in", "own_file"])
def corpus(request):
    if request.param == "stand_in":
        dataset = load_sentiment("lv_ltec")
        texts, signs = balanced(dataset.data, dataset.target.tolist())
        about = {
            "data": f"Latvian tweets about food (lv_ltec), cut to {len(texts):,} in equal classes",
            "stand_in": "the paper's 4,500 Lithuanian news comments",
        }
        return Corpus("lv", texts, signs, Path(__file__).with_name("synonyms_lv.txt"), "sentiment", about)
    if not (path := os.environ.get("BSNLP_LITHUANIAN_COMMENTS")):
        pytest.skip(
            "no Lithuanian data: set BSNLP_LITHUANIAN_COMMENTS to a table with text and label columns"
        )
    with open_table(path, {"text": None, "label": None}, lang="lt") as table:
        texts, signs = balanced(*zip(*labelled(table), strict=True))
    about = {"data": f"Lithuanian texts from {Path(path).name}, cut to {len(texts):,} in equal classes"}
    return Corpus("lt", texts, signs, os.environ.get("BSNLP_LITHUANIAN_SYNONYMS"), "sentiment-lt", about)


def bar_chart(groups, series, heights, chance, marks=None):
    """`heights` and `marks` are groups x series. The bars rise from the accuracy of guessing."""
    figure = import_peer("matplotlib.figure").Figure(figsize=(8, 3.2))
    axes = figure.subplots()
    width = 0.8 / len(series)
    for index, (name, colour) in enumerate(
        zip(series, ["#bdd7e7", "#6baed6", "#3182bd", "#08519c"], strict=True)
    ):
        places = np.arange(len(groups)) + (index + 0.5) * width - 0.4
        axes.bar(places, heights[:, index] - chance, width, bottom=chance, label=name, color=colour)
        if marks is not None:
            axes.plot(
                places, marks[:, index], "_", color="#d55e00", mew=2, label=None if index else "with synonyms"
            )
    axes.set_xticks(range(len(groups)), groups)
    axes.set_ylabel(f"accuracy (chance: {chance:.3f})")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(ncols=5, frameon=False, loc="lower center", bbox_to_anchor=(0.5, 1))
    return figure


def test_lithuanian_figure_1(report, corpus):
    def accuracy(parts, step, synonyms):
        options = PLAIN | LEXICON_STEPS[step]
        model = LexiconClassifier(
            corpus.lang, method="paper", parts_of_speech=parts, synonyms=synonyms, **options
        )
        return model.score(corpus.texts, corpus.signs)

    tables = [None, corpus.synonyms] if corpus.synonyms else [None]
    scores = np.array([accuracy(*setting) for setting in product(DICTIONARIES, LEXICON_STEPS, tables)])
    scores = scores.reshape(len(DICTIONARIES), len(LEXICON_STEPS), len(tables))
    table = report(
        "Figure 1: the summed lexicon",
        method="Accuracy of the paper's method with the bundled lexicon. The four figures in a cell are for "
        "no preprocessing / diacritics replaced / emoticons replaced / both.",
        labels=("dictionaries", "lexicon"),
        digits=3,
        **corpus.about,
    )
    for parts, by_step in zip(DICTIONARIES, scores, strict=True):
        for name, figures in zip(("plain", "with synonyms"), by_step.T, strict=False):
            table.row((" + ".join(parts), name), tuple(figures))
    table.row(("the best of these", ""), scores.max(), paper=PAPER_LEXICON)
    default = LexiconClassifier(corpus.lang).score(corpus.texts, corpus.signs)
    table.row(("LexiconClassifier's default rules", "plain"), default)
    if "stand_in" in corpus.about:
        table.note("A small model-labelled table of Latvian synonyms stands in for the paper's WordNet.")
    groups, chance = ["\n".join(parts) for parts in DICTIONARIES], 1 / len(set(corpus.signs))
    chart = bar_chart(
        groups, LEXICON_STEPS, scores[..., 0], chance, scores[..., 1] if corpus.synonyms else None
    )
    table.plot(chart, f"{corpus.stem}-figure-1", "Accuracy of the summed lexicon")


def learner_table(report, corpus, make, number, name, paper):
    table = report(
        f"Figure {number}: {name}",
        method=f"Mean accuracy over {N_FOLDS} stratified folds.",
        labels=("preprocessing", "features"),
        digits=3,
        **corpus.about,
    )
    scores = []
    for step, features in product(LEARNER_STEPS, FEATURES):
        scores.append(corpus.accuracy(make(corpus.lang, features=features, **PLAIN | LEARNER_STEPS[step])))
        table.row((step, features), scores[-1], paper=paper.get((step, features)))
    heights = np.reshape(scores, (len(LEARNER_STEPS), len(FEATURES)))
    chart = bar_chart(LEARNER_STEPS, FEATURES, heights, 1 / len(set(corpus.signs)))
    table.plot(chart, f"{corpus.stem}-figure-{number}", f"Accuracy of {name}")


def test_lithuanian_figure_2(report, corpus):
    learner_table(report, corpus, SVMClassifier, 2, "the SVM", {})


def test_lithuanian_figure_3(report, corpus):
    paper = {("no diacritics", "unigrams+bigrams"): PAPER_BAYES}
    learner_table(report, corpus, NaiveBayesClassifier, 3, "naive Bayes", paper)


def test_lithuanian_with_the_default_classifier(report, corpus):
    table = report(
        "SentimentClassifier on the same folds",
        method="The paper's figure is its best, from naive Bayes on its own data.",
        digits=3,
        **corpus.about,
    )
    table.row("accuracy", corpus.accuracy(SentimentClassifier(corpus.lang)), paper=PAPER_BAYES)
