"""Sentiment: seven languages, and ROMIP 2012"""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from typing import NamedTuple

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.metrics import accuracy_score, f1_score, precision_recall_fscore_support
from sklearn.pipeline import make_pipeline, make_union
from sklearn.svm import LinearSVC
from threadpoolctl import threadpool_limits

from bsnlp.datasets import iter_splits, load_sentiment
from bsnlp.sentiment import LexiconClassifier, NaiveBayesClassifier, SentimentClassifier, SVMClassifier
from tests.benchmarks.table import at_most

ROMIP = "ru_romip2012_quotes"
SETS = ["hr_cropinion", ROMIP, "pl_polemo2_in", "cs_facebook", "sr_senticomments", "lv_ltec", "mk_tweets"]
FLOORS = {"hr_cropinion": 91.1, ROMIP: 62.1}
PEER = "word + character SVM"
PROTOCOL = "the official split of each set; five stratified folds for cs and sr, development data for pl"


class Run(NamedTuple):
    """For each split its true and predicted labels and top probabilities; the CPU time of the first split."""

    truths: list
    guesses: list
    confidences: list
    seconds: float

    @property
    def macro_f1(self):
        splits = zip(self.truths, self.guesses, strict=True)
        return 100 * np.mean([f1_score(truth, guess, average="macro") for truth, guess in splits])

    @property
    def calibration_error(self):
        confidence = np.concatenate(self.confidences)
        correct = np.concatenate(self.truths) == np.concatenate(self.guesses)
        bins = np.minimum(10 * confidence, 9).astype(int)
        return 100 * np.abs(np.bincount(bins, confidence - correct)).sum() / len(bins)


def make_peer(lang):
    return make_pipeline(
        make_union(
            TfidfVectorizer(ngram_range=(1, 2), sublinear_tf=True),
            TfidfVectorizer(analyzer="char_wb", ngram_range=(2, 5), sublinear_tf=True),
        ),
        LinearSVC(C=0.5, class_weight="balanced", random_state=0),
    )


def run_splits(make, dataset):
    truths, guesses, confidences, times = [], [], [], []
    for X_train, X_test, y_train, y_test in iter_splits(dataset):
        start = time.process_time()
        model = make(dataset.lang).fit(X_train, y_train)
        guesses.append(model.predict(X_test))
        times.append(time.process_time() - start)
        truths.append(y_test)
        if hasattr(model, "predict_proba"):
            confidences.append(model.predict_proba(X_test).max(axis=1))
    return Run(truths, guesses, confidences, times[0])


def run_both(dataset):
    with threadpool_limits(1):
        peer = run_splits(make_peer, dataset)
        return run_splits(SentimentClassifier, dataset), peer


@cache
def ours_and_peer(name):
    """Run in a new process, so that no dictionary, lexicon or analysed word is there already."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(run_both, load_sentiment(name)).result()


def test_sentiment_seven_sets(report):
    runs = {name: ours_and_peer(name) for name in SETS}
    table = report(
        "SentimentClassifier on seven sets",
        data=PROTOCOL,
        method="Macro-F1, with one configuration for all languages. The peer is `LinearSVC(C=0.5, "
        'class_weight="balanced")` over sublinear tf-idf of word 1-2-grams and `char_wb` 2-5-grams.',
        peer=PEER,
        labels=("set",),
    )
    for name, (ours, peer) in runs.items():
        table.row(name, ours.macro_f1, peer=peer.macro_f1, target=max(peer.macro_f1, FLOORS.get(name, 0)))
    ours, peer = np.mean([[run.macro_f1 for run in pair] for pair in runs.values()], axis=0)
    table.row("mean", ours, peer=peer, target=73.0)
    table.note(
        "The mk_tweets row is not a blind result: a shortfall there prompted fitting the blend partly on the "
        "lexicon alone. The form and share of that step were chosen on training data."
    )

    table = report(
        "Calibration of SentimentClassifier",
        data="the same",
        method="Expected calibration error: the mean gap, in percentage points, between the top probability "
        "and the accuracy in ten bins. Lower is better. The peer gives no probabilities.",
        labels=("set",),
    )
    for name, (ours, _) in runs.items():
        table.row(name, ours.calibration_error)
    table.note(
        "Calibration needs new texts to be like the training texts. In mk_tweets they are not: "
        "a few keywords give away nearly every training label."
    )

    table = report(
        "Time of SentimentClassifier",
        data="the same; the first fold for cs and sr",
        method="CPU time of fit plus predict in a new process, as a multiple of the peer's. Ours includes "
        "loading the dictionary and the lexicon, and tokenizing with empty caches.",
        peer=PEER,
        labels=("set",),
        digits=2,
    )
    for name, (ours, peer) in runs.items():
        table.row(name, ours.seconds / peer.seconds, peer=f"{peer.seconds:.1f} s", target=at_most(3))
    ours, peer = np.sum([[run.seconds for run in pair] for pair in runs.values()], axis=0)
    table.row("all", ours / peer, peer=f"{peer:.1f} s", target=at_most(3))


def test_sentiment_romip_table_3(report):
    X_train, X_test, y_train, y_test = next(iter_splits(load_sentiment(ROMIP)))

    def measures(guesses):
        *macro, _ = precision_recall_fscore_support(y_test, guesses, average="macro", zero_division=0)
        return (*macro, accuracy_score(y_test, guesses))

    table = report(
        "ROMIP 2012, Table 3: news quotations",
        data=f"the task's quotations labelled +, - or 0: {len(X_train):,} to train, {len(X_test):,} to test",
        method="Each cell is macro precision / macro recall / macro-F1 / accuracy.",
        peer=PEER,
        labels=("system",),
        digits=3,
    )
    table.row("best run, xxx-4 (lexicon and rules)", None, paper=(0.626, 0.616, 0.621, 0.616))
    table.row("xxx-11 (rules)", None, paper=(0.606, 0.579, 0.592, 0.571))
    table.row("xxx-15 (rules)", None, paper=(0.563, 0.560, 0.562, 0.582))
    majority = max(set(y_train), key=y_train.count)
    table.row("majority class", measures([majority] * len(y_test)), paper=(0.138, 0.333, 0.195, 0.413))
    for make in (LexiconClassifier, NaiveBayesClassifier, SVMClassifier):
        table.row(make.__name__, measures(make("ru").fit(X_train, y_train).predict(X_test)))
    ours, peer = ours_and_peer(ROMIP)
    table.row("SentimentClassifier", measures(ours.guesses[0]), peer=measures(peer.guesses[0]))
    table.row("SentimentClassifier, macro-F1", ours.macro_f1 / 100, paper=0.621, target=0.621)
