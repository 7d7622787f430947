"""Tagging without a treebank (Hana, Feldman and Brew, 2004)."""

from collections import defaultdict
from dataclasses import replace
from random import Random

from bsnlp.datasets import load_treebank
from bsnlp.lang import language
from bsnlp.morphology import MorphTagger
from bsnlp.morphology.transfer.corpus import Filler, invent_corpus
from bsnlp.morphology.transfer.slots import to_slots
from bsnlp.morphology.transfer.vocabulary import build_vocabulary
from bsnlp.text import Token
from tests.benchmarks.table import above

FEATURES = ("Gender", "Number", "Person", "Tense")
# Part of speech, then FEATURES.
PAPER = {
    "random reading": (63.2, 59.2, 75.9, 97.1, 86.6),
    "relative's order": (88.5, 82.5, 91.2, 99.3, 96.5),
    "rewritten order": (90.1, 84.5, 92.6, 98.9, 97.6),
}


def accuracies(gold, predicted):
    pairs = [pair for sentences in zip(gold, predicted, strict=True) for pair in zip(*sentences, strict=True)]
    hits = [sum(right.upos == given.upos for right, given in pairs)]
    hits += [
        sum(right.feats.get(name) == given.feats.get(name) for right, given in pairs) for name in FEATURES
    ]
    return [100 * count / len(pairs) for count in hits]


def random_readings(vocabulary, sentences, random):
    """Words that the vocabulary lacks, which are mostly punctuation and digits, count as punctuation."""
    readings = defaultdict(list)
    for reading in vocabulary:
        readings[reading.form].append(reading)
    unknown = [Token("", upos="PUNCT")]
    return [
        [random.choice(readings.get(token.text.lower(), unknown)) for token in each] for each in sentences
    ]


def unchanged_corpus(vocabulary, models, random):
    """The relative's rows of tags as they are, with no word tied to a role."""
    filler = Filler([replace(reading, roles=()) for reading in vocabulary], random)
    corpus = [list(filter(None, map(filler.fill, to_slots(model, random)))) for model in models]
    for first, *_ in filter(None, corpus):
        first.text = first.text[0].upper() + first.text[1:]
    return corpus


def test_resource_light_table_7(report):
    gold = load_treebank("bg_btb", "test").sentences
    models = [
        sentence for name in ("hr_set", "sr_set") for sentence in load_treebank(name, "train").sentences
    ]
    bulgarian = language("bg")
    vocabulary = build_vocabulary(bulgarian)
    corpora = {
        "relative's order": unchanged_corpus(vocabulary, models, Random(0)),
        "rewritten order": list(invent_corpus(bulgarian, vocabulary, models, Random(0))),
    }
    ours = {"random reading": accuracies(gold, random_readings(vocabulary, gold, Random(0)))}
    for name, corpus in corpora.items():
        ours[name] = accuracies(gold, MorphTagger("bg", epochs=3).fit(corpus).predict(gold))

    table = report(
        "Table 7: what word order from a relative is worth",
        data="bg_btb test, tagged from Croatian and Serbian",
        stand_in="the paper's Russian sample, tagged from Czech",
        method="Accuracy over all gold tokens; a feature that both sides omit is right. The taggers learn "
        "from the sentences of hr_set and sr_set train, filled with Bulgarian words, before and after "
        "rewriting them. The paper has 12 parts of speech and UD 17.",
        labels=("tagger", "measure"),
    )
    for name, figures in ours.items():
        for measure, figure, paper in zip(("part of speech", *FEATURES), figures, PAPER[name], strict=True):
            gains = (name, measure) == ("rewritten order", "part of speech")
            target = above(ours["relative's order"][0]) if gains else None
            table.row((name, measure.lower()), figure, paper=paper, target=target)
