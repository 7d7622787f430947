"""Keyphrases: GPKEX (BSNLP 2013)

Set BSNLP_SEEDS=30 for the paper's 30 runs of each configuration.
"""

import gc
import os
import time
from dataclasses import replace
from functools import cache, partial
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import ttest_1samp, ttest_ind

from bsnlp import LemmaTokenizer, load
from bsnlp.datasets import iter_splits, load_keyphrases
from bsnlp.evaluation.keyphrases import keyphrase_f1, keyphrase_gap, keyphrase_precision, keyphrase_recall
from bsnlp.keyphrase import Formula, GPKeyphraseExtractor
from bsnlp.keyphrase.candidates import find_candidates
from bsnlp.keyphrase.evolution import Evolution
from bsnlp.keyphrase.features import Features
from bsnlp.keyphrase.grammar import grammar
from bsnlp.keyphrase.presets import BASELINES, PRESETS
from bsnlp.keyphrase.selection import Selector
from bsnlp.keyphrase.training import prepare, read_labelled
from bsnlp.keyphrase.words import read_words
from bsnlp.lang import language
from tests.benchmarks.peers import cpu_seconds, import_peer
from tests.benchmarks.table import above, at_most

SEEDS = range(int(os.environ.get("BSNLP_SEEDS", "5")))
SETS = ["index-hr", "ru-kw-eval"]
STAND_IN = "the paper's HINA news with eight annotators"
# GAP, then P@10 and R@10 at strong and at weak agreement.
TABLE_1 = {
    "A": (13.0, 8.3, 28.7, 28.7, 8.4),
    "B": (12.8, 8.2, 30.2, 28.4, 8.5),
    "C": (12.5, 7.7, 27.3, 27.3, 7.7),
    "D": (9.9, 5.1, 25.9, 20.4, 7.3),
    "tf-idf": (7.4, 5.8, 22.3, 21.5, 12.4),
}
PAPER_NODES = {"A": 30, "B": 20, "C": 9}
# YAKE, the floors of `pretrained` and of training, and boosted trees.
F1_MARKS = {"index-hr": (10.6, 22, 29, 30.5), "ru-kw-eval": (21.3, 24, 32, 33.8)}
GAP_DEPTH = 20
# Table 1 has 40 runs on every candidate, so they breed on no more documents than this.
TABLE_1_DOCUMENTS = 400


@cache
def corpus(name):
    """A set, analysed once for all the runs."""
    dataset = load_keyphrases(name)
    X_train, X_test, y_train, y_test = next(iter_splits(dataset))
    tokenizer = LemmaTokenizer(dataset.lang)
    start = time.process_time()
    train = [read_labelled(tokenizer, [row])[0] for row in zip(X_train, y_train, strict=True)]
    seconds = time.process_time() - start
    test = [read_words(tokenizer, [document])[0] for document in X_test]
    return SimpleNamespace(lang=dataset.lang, train=train, test=test, gold=y_test, seconds=seconds)


class Trial:
    """The steps of `fit` and `predict`, with those that no seed changes done once."""

    def __init__(self, data, preset):
        self.data, self.preset = data, preset
        self.training = prepare(data.train, data.lang, preset)
        self.documents = []
        for words in data.test:
            found = find_candidates(
                words, self.training.patterns, None if preset.paper else grammar(data.lang)
            )
            features = Features(found, data.lang, self.training.corpus)
            matrix = features.matrix(preset.features) if found.keys else np.zeros((len(preset.features), 0))
            self.documents.append((Selector(found, data.lang, distinct=not preset.paper), matrix))

    def predict(self, formula, top_k):
        rows = [self.preset.features.index(name) for name in formula.features]
        return [
            [phrase.text for phrase in selector.best(formula._program.scores(matrix[rows]), top_k)]
            for selector, matrix in self.documents
        ]

    def measures(self, formula):
        arguments, lang = (self.data.gold, self.predict(formula, GAP_DEPTH)), self.data.lang
        measures = (keyphrase_gap, keyphrase_precision, keyphrase_recall, keyphrase_f1)
        return [100 * measure(*arguments, lang=lang) for measure in measures]


def spread(values):
    return f"{np.mean(values):.1f} ± {np.std(values, ddof=1):.1f}"


@pytest.mark.parametrize("name", SETS)
def test_keyphrase_f1(report, name):
    data = corpus(name)
    yake, pretrained_floor, trained_floor, trees = F1_MARKS[name]
    table = report(
        f"F1@5 on {name}",
        data=f"{name}, 70:30",
        stand_in=STAND_IN,
        method=f"The default preset with {len(SEEDS)} seeds. The peers' figures were measured beforehand on "
        "this split. The pretrained formula was evolved on the training portions of both sets.",
        peer="YAKE, boosted trees",
        labels=("extractor",),
    )
    ready = GPKeyphraseExtractor.pretrained(data.lang)
    for label, titles in [("pretrained", 1), ("pretrained, title read as a first sentence", 0)]:
        documents = [replace(words, title_length=words.title_length * titles) for words in data.test]
        predicted = [list(map(str, ready._extract_analysed(words))) for words in documents]
        f1 = 100 * keyphrase_f1(data.gold, predicted, lang=data.lang)
        table.row(label, f1, peer=yake, target=pretrained_floor if titles else None)

    trial = Trial(data, PRESETS["default"])
    formulas = [Evolution(trial.preset).run(trial.training.examples, seed)[0] for seed in SEEDS]
    scores = [
        100 * keyphrase_f1(data.gold, trial.predict(formula, 5), lang=data.lang) for formula in formulas
    ]
    table.row("trained, mean", np.mean(scores), target=trained_floor)
    table.row("trained, mean against boosted trees", np.mean(scores), peer=trees, target=above(trees))
    table.row("trained, worst / best seed", (min(scores), max(scores)))
    table.row("nodes of the largest formula", max(formula.size for formula in formulas), target=at_most(40))
    table.note(f"The first seed's formula: `{formulas[0]}`")


@pytest.mark.parametrize("name", SETS)
def test_keyphrase_table_1(report, name):
    data = corpus(name)
    table = report(
        f"Table 1 on {name}",
        data=f"{name}, 70:30",
        stand_in=STAND_IN,
        method="These articles have one annotation each, so there are no levels of agreement and GAP is "
        f"average precision, here of the top {GAP_DEPTH}; the paper's P@10 and R@10 are strong / weak. "
        f"Mean ± standard deviation of {len(SEEDS)} seeds, 500 formulas for 50 generations. Patterns and idf "
        f"come from the whole training portion, fitness from up to {TABLE_1_DOCUMENTS} of its documents.",
        labels=("configuration", "measure"),
    )
    usual = Trial(data, PRESETS["A"])
    fixed = {
        "tf-idf": BASELINES["tf-idf"],
        "tf-idf, log": "tf * log(idf)",
        "published": BASELINES["published"],
    }
    fixed["published, reversed"] = f"-({fixed['published']})"
    results = {label: np.array([usual.measures(Formula(text))]) for label, text in fixed.items()}
    sizes = {}
    for label in "ABCD":
        trial = Trial(data, PRESETS[label]) if PRESETS[label].all_patterns else usual
        examples = trial.training.examples[:TABLE_1_DOCUMENTS]
        runs = [Evolution(PRESETS[label]).run(examples, seed) for seed in SEEDS]
        results[label] = np.array([trial.measures(formula) for formula, _ in runs])
        sizes[label] = [history.size[-1] for _, history in runs]

    for label in [*"ABCD", *fixed]:
        paper = TABLE_1.get(label)
        figures = [paper[0], paper[1::2], paper[2::2], None] if paper else [None] * 4
        for measure, values, figure in zip(
            ["GAP", "P@10", "R@10", "F1@5"], results[label].T, figures, strict=True
        ):
            table.row((label, measure), spread(values) if len(values) > 1 else values[0], paper=figure)
        if label in sizes:
            table.row((label, "nodes"), spread(sizes[label]), paper=PAPER_NODES.get(label))
    gap = {label: values[:, 0] for label, values in results.items()}
    table.row(("A less tf-idf", "GAP"), gap["A"].mean() - gap["tf-idf"][0], paper=13.0 - 7.4, target=above(0))
    pairs = [f"{a} and {b} {ttest_ind(gap[a], gap[b]).pvalue:.2g}" for a, b in combinations("ABCD", 2)]
    baseline = [f"{label} {ttest_1samp(gap[label], gap['tf-idf'][0]).pvalue:.2g}" for label in "ABCD"]
    table.note(f"p of the unpaired t-test on GAP: {'; '.join(pairs)}. Against tf-idf: {'; '.join(baseline)}.")
    table.note(
        "The paper's idf is a plain ratio; the log rows use the usual logarithm. "
        "As the paper prints its best formula, the term 1 / tf² puts the rarest phrases first. "
        "The reversed rows rank its lowest values first."
    )


@pytest.fixture
def settled_heap():
    """Keeps the garbage collector from charging a timed call for the corpora of earlier benchmarks."""
    gc.collect()
    gc.freeze()
    yield
    gc.unfreeze()


def test_keyphrase_speed(report, settled_heap):
    yake = import_peer("yake")
    table = report(
        "Speed of keyphrases",
        data="index-hr and ru-kw-eval",
        method="CPU time on one core. Training is 500 formulas for 50 generations on all the Russian "
        "training documents, from raw text. Extraction is `pretrained` against YAKE with phrases of up to "
        "three words, taking turns on 100 articles that neither has seen, after 20 to warm up.",
        peer="YAKE",
    )
    for name in SETS:
        dataset = load_keyphrases(name)
        # A tagger of its own remembers no word and no document from the other benchmarks.
        tokenizer = LemmaTokenizer(dataset.lang, tagger=load(language(dataset.lang).path("tagger.bsnlp")))
        ours = GPKeyphraseExtractor.pretrained(dataset.lang, tokenizer=tokenizer)
        peer = yake.KeywordExtractor(lan=dataset.lang, n=3, top=5)
        laps = [lap(ours, peer, dataset.data[start : start + 20]) for start in range(0, 120, 20)]
        our_seconds, peer_seconds = np.sum(laps[1:], axis=0)
        table.row(f"{name}, documents a second", 100 / our_seconds, peer=100 / peer_seconds)
        speedup = peer_seconds / our_seconds
        # On the Croatian articles the ratio is so close to the target that noise decides.
        table.row(f"{name}, times YAKE's speed", speedup, target=3, digits=2)
    data = corpus("ru-kw-eval")
    for preset in ("default", "A"):
        extractor = GPKeyphraseExtractor("ru", preset=preset, random_state=0)
        seconds = data.seconds + cpu_seconds(partial(extractor._fit_analysed, data.train))
        table.row(f"seconds to train {preset} on {len(data.train):,} documents", seconds, target=at_most(180))


def lap(ours, peer, documents):
    """Neither side is timed while collecting the other's garbage."""
    gc.collect()
    our_seconds = cpu_seconds(lambda: ours.predict(documents))
    gc.collect()
    return our_seconds, cpu_seconds(lambda: [peer.extract_keywords("\n\n".join(each)) for each in documents])
