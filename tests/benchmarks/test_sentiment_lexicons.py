"""Sentiment lexicons

LexiconClassifier with no training, beside the lexicons of Chen and Skiena (2014).
"""

import re
from functools import cache

import numpy as np
import pytest

from bsnlp.datasets import iter_splits, load_lexicon, load_sentiment
from bsnlp.lang import language
from bsnlp.sentiment import LexiconClassifier
from tests.benchmarks.peers import import_peer
from tests.benchmarks.table import above

SETS = {
    "hr": "hr_cropinion",
    "ru": "ru_romip2012_quotes",
    "pl": "pl_polemo2_in",
    "cs": "cs_facebook",
    "sr": "sr_senticomments",
    "lv": "lv_ltec",
    "mk": "mk_tweets",
}
# The peer's figures as first measured. Ours must beat both these and the rerun.
CHEN_SKIENA = {"hr": 64.6, "ru": 65.0, "pl": 64.1, "cs": 58.9, "sr": 51.5, "lv": 61.8, "mk": 71.0}
SIGNS = {"positive": 1, "negative": -1}
MEASURE = "Balanced accuracy on the positive and negative test texts; a neutral answer earns half."


@cache
def polar_texts(lang):
    """The positive and negative texts of the test split or, for a set with folds, of all folds."""
    rows = [
        (text, SIGNS[label])
        for _, texts, _, labels in iter_splits(load_sentiment(SETS[lang]))
        for text, label in zip(texts, labels, strict=True)
        if label in SIGNS
    ]
    return [text for text, _ in rows], np.array([sign for _, sign in rows])


def balanced_accuracy(scores, signs):
    credit = (np.sign(scores) * signs + 1) / 2
    return 50 * (credit[signs > 0].mean() + credit[signs < 0].mean())


@cache
def measure(lang, **options):
    texts, signs = polar_texts(lang)
    return balanced_accuracy(LexiconClassifier(lang, **options).decision_function(texts), signs)


def peer(lang):
    simplemma = import_peer("simplemma")
    polarities = load_lexicon("multi_chen_skiena", lang=lang).scores
    code = language(lang).dictionary_code

    @cache
    def polarity(word):
        return polarities.get(simplemma.lemmatize(word, code).lower(), 0)

    texts, signs = polar_texts(lang)
    return balanced_accuracy([sum(map(polarity, re.findall(r"\w+", text.lower()))) for text in texts], signs)


def test_against_chen_and_skiena(report):
    table = report(
        "Bundled lexicons",
        data="the seven sentiment sets (cs and sr: all texts)",
        method=f"{MEASURE} The peer sums its polarities over simplemma lemmas. The rules were tuned "
        "on the training splits of hr, ru, pl, lv and mk.",
        peer="Chen & Skiena",
        labels=("language",),
    )
    ours, theirs = {lang: measure(lang) for lang in SETS}, {lang: peer(lang) for lang in SETS}
    for lang in SETS:
        table.row(lang, ours[lang], peer=theirs[lang], target=above(max(theirs[lang], CHEN_SKIENA[lang])))
    table.row("mean", np.mean(list(ours.values())), peer=np.mean(list(theirs.values())), target=74)


def test_what_the_rules_add(report):
    table = report(
        "Rules against summed polarities",
        data="the seven sentiment sets",
        method=f"{MEASURE} Ours is the default; the peer is the same lexicon with method='paper'.",
        peer="summed",
        labels=("language",),
    )
    for lang in SETS:
        summed = measure(lang, method="paper")
        table.row(lang, measure(lang), peer=summed, target=above(summed), known_miss=lang == "mk")
    table.note("The mk tweets were published without punctuation, which the rules need to end a negation.")


def test_neutral_texts(report):
    table = report(
        "Three classes",
        data="the test splits that have a neutral class",
        method="Recall of the negative / neutral / positive texts.",
        labels=("language", "threshold"),
    )
    for lang in ("ru", "pl", "cs", "lv", "mk"):
        splits = list(iter_splits(load_sentiment(SETS[lang])))
        texts = [text for split in splits for text in split[1]]
        labels = np.concatenate([split[3] for split in splits])
        for threshold in (0, 1.5):
            model = LexiconClassifier(lang, threshold=threshold)
            predicted = model.predict(texts)
            recalls = (100 * np.mean(predicted[labels == label] == label) for label in model.classes_)
            table.row((lang, str(threshold)), tuple(recalls))


def test_induced_lexicons(report):
    table = report(
        "Induced lexicons",
        data="the sets with a training split",
        method=f"{MEASURE} Induced alone / added to the bundled lexicon.",
        peer="bundled",
        labels=("language",),
    )
    for lang in ("hr", "ru", "pl", "lv", "mk"):
        texts, _, labels, _ = next(iter_splits(load_sentiment(SETS[lang])))
        rows = [row for row in zip(texts, labels, strict=True) if row[1] != "ambiguous"]
        test_texts, signs = polar_texts(lang)
        scores = []
        for lexicon in ({}, "bundled"):
            model = LexiconClassifier(lang, lexicon=lexicon, induce=True).fit(*zip(*rows, strict=True))
            scores.append(balanced_accuracy(model.decision_function(test_texts), signs))
        table.row(lang, tuple(scores), peer=measure(lang))


@pytest.mark.parametrize(
    ("name", "lang"),
    [("hr_cropinion", "hr"), ("ru_rusentilex", "ru"), ("sl_job", "sl"), ("multi_chen_skiena", "lt")],
)
def test_published_lexicons_load(name, lang):
    published = load_lexicon(name, lang=lang)
    paths = [
        path for file, path in published.paths.items() if file.endswith(".txt") and file != "aspects.txt"
    ]
    entries = LexiconClassifier(lang, lexicon=paths).fit().entries_
    ours = {entry.term: np.sign(entry.polarity) for entry in entries}
    agreed = [ours.get(term.replace("_", " ").lower()) == np.sign(x) for term, x in published.scores.items()]
    assert np.mean(agreed) > 0.97
