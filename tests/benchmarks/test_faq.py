"""FAQ retrieval (Karan, Žmak and Šnajder, 2013)"""

from functools import cache

import numpy as np
import pytest
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC

from bsnlp import LemmaTokenizer
from bsnlp.datasets import iter_splits, load_faq, load_questions
from bsnlp.faq import FAQRanker, QuestionTypeClassifier
from bsnlp.faq.assessment import assess, cross_validate, cutoff_for, cutoff_point, outcomes, summary
from bsnlp.faq.cutoffs import CUTOFFS
from bsnlp.faq.features import PRESETS
from tests.benchmarks.faq_peer import BM25

TARGETS = {
    "rutube-ru": {"cold": 0.62, "warm": 0.68, "unseen": 0.55},
    "upv-cs": {"cold": 0.67, "warm": 0.93, "unseen": 0.58},
}
STAND_IN = "the paper's Croatian Vip FAQ collection"
PEER = "bm25s with simplemma"
TABLE_5 = {
    "RM1": (14.1, 68.5, 23.1),
    "RM2": (25.8, 75.1, 37.8),
    "RM3": (24.4, 75.4, 36.3),
    "RM4": (25.7, 77.7, 38.2),
    "RM5": (25.3, 76.8, 37.2),
}
TABLE_6 = {
    "tf-idf": (34.1, 21.77, 15.28),
    "RM1": (32.6, 20.21, 17.6),
    "RM2": (42.3, 28.78, 24.37),
    "RM3": (43.2, 29.09, 24.9),
    "RM4": (47.9, 33.42, 28.74),
    "RM5": (47.5, 32.37, 27.3),
}


@cache
def collection(name):
    faq = load_faq(name)
    labelled = [(query, [int(position)]) for query, position in zip(faq.data, faq.target, strict=True)]
    return faq, labelled, {"warm": faq.splits, "unseen": faq.unseen_splits}


@cache
def ours(name, protocol, preset=None):
    faq, labelled, splits = collection(name)
    ranker = FAQRanker(faq.lang, faqs=faq.entries, preset=preset)
    if protocol == "cold":
        return assess(ranker.fit(), labelled)
    if preset == "RM5" and faq.lang == "ru":
        questions, _, types, _ = next(iter(iter_splits(load_questions("question-types-ru"))))
        ranker.question_types = dict(zip(questions, types, strict=True))
    return cross_validate(ranker, labelled, splits[protocol])


@cache
def peer(name, protocol):
    faq, labelled, splits = collection(name)
    found = []
    for train, test in splits.get(protocol, [([], range(len(labelled)))]):
        bm25 = BM25(faq.lang, faq.entries, [labelled[row] for row in train])
        found += outcomes([labelled[row] for row in test], (bm25.scores(labelled[row][0]) for row in test))
    return found


def tfidf_baseline(name):
    faq, labelled, _ = collection(name)
    vectorizer = TfidfVectorizer(analyzer=LemmaTokenizer(faq.lang, mode="dictionary", stop_words=True))
    texts = [f"{each['question']} {each['answer']} {each.get('category', '')}" for each in faq.entries]
    entries = vectorizer.fit_transform(texts)
    return list(outcomes(labelled, (vectorizer.transform(faq.data) @ entries.T).toarray()))


def percent(found, *measures):
    figures = summary(found)
    return tuple(100 * figures[measure] for measure in measures)


def test_faq_default_ranker(report):
    table = report(
        "The default ranker",
        data="rutube-ru (286 entries, 801 queries) and upv-cs (211 entries)",
        stand_in=STAND_IN,
        method="MRR over all entries; ties rank last. Cold has no labelled queries, warm is five folds by "
        "query, and unseen is five folds by entry. The sets have no test split, so the features, their "
        "constants, the starting weights and the built-in word lists were settled on the even-numbered "
        "queries of both sets, as one configuration. The odd-numbered queries played no part in that and are "
        "also shown alone.",
        peer=PEER,
        labels=("set", "protocol", "queries"),
        digits=3,
    )
    for name, targets in TARGETS.items():
        odd = set(collection(name)[0].data[1::2])
        for protocol, target in targets.items():
            both = ours(name, protocol), peer(name, protocol)
            mine, theirs = (summary(found)["MRR"] for found in both)
            table.row((name, protocol, "all"), mine, peer=theirs, target=target)
            mine, theirs = (summary([each for each in found if each.query in odd])["MRR"] for found in both)
            table.row((name, protocol, "odd"), mine, peer=theirs)


def test_faq_declining(report):
    table = report(
        "Declining to answer",
        data="the cold rankers, with the questions of xquad-ru as off-topic queries",
        method="Percentages at the default threshold. Its six weights were fitted on the even-numbered "
        "queries of rutube-ru and upv-cs against off-topic text from question-types-ru, Tilde's chatbot set "
        "and the ru_gsd and cs_cac development sets; xquad-ru played no part. The small FAQs are the "
        "entries of rutube-ru dealt into ten.",
        labels=("FAQ", "measure"),
    )
    faq, labelled, _ = collection("rutube-ru")
    off_topic = load_faq("xquad-ru").data

    def answered(ranker, queries):
        return [bool(ranker.search(query)) for query in queries]

    declined = 100 - 100 * np.mean(answered(FAQRanker("ru", faqs=faq.entries).fit(), off_topic))
    table.row(
        ("rutube-ru", "own queries answered"), percent(ours("rutube-ru", "cold"), "answered")[0], target=85
    )
    table.row(("rutube-ru", "off-topic declined"), declined, target=90)
    own, other = [], []
    for part in range(10):
        ranker = FAQRanker("ru", faqs=faq.entries[part::10]).fit()
        own += answered(ranker, [query for query, (position,) in labelled if position % 10 == part])
        other += answered(ranker, off_topic[part::10])
    table.row(("29 entries", "own queries answered"), 100 * np.mean(own))
    table.row(("29 entries", "off-topic declined"), 100 - 100 * np.mean(other))
    table.row(("upv-cs", "own queries answered"), percent(ours("upv-cs", "cold"), "answered")[0])


@pytest.mark.parametrize("name", TARGETS)
def test_faq_tables_5_and_6(report, name):
    shared = {"data": f"{name}, five folds by query", "stand_in": STAND_IN, "labels": ("model",)}
    table_5 = report(
        f"Table 5 on {name}: P / R / F1",
        method="Each relevant pair and two random ones are classified. The paper's precision is below the "
        "33 that accepting every pair gives on such a sample, so the columns are not comparable.",
        **shared,
    )
    table_6 = report(
        f"Table 6 on {name}: MRR / MAP / R-precision",
        method="In percent. Each query has one relevant entry, so MAP equals MRR. RM4 and RM5 use 53 "
        "expansions suggested from the training folds. RM5 takes question types from question-types-ru for "
        "Russian and from interrogatives for Czech. The peer is cold beside the baseline, and has the "
        "labelled queries appended to their entries beside the default.",
        peer=PEER,
        **shared,
    )
    ranking = "MRR", "MAP", "RP"
    table_6.row(
        "tf-idf",
        percent(tfidf_baseline(name), *ranking),
        paper=TABLE_6["tf-idf"],
        peer=percent(peer(name, "cold"), *ranking),
    )
    for preset in PRESETS:
        found = ours(name, "warm", preset)
        table_5.row(preset, percent(found, "P", "R", "F1"), paper=TABLE_5[preset])
        table_6.row(preset, percent(found, *ranking), paper=TABLE_6[preset])
    table_6.row("default", percent(ours(name, "warm"), *ranking), peer=percent(peer(name, "warm"), *ranking))


def test_faq_figure_1(report):
    from matplotlib.figure import Figure

    table = report(
        "Figure 1: recall by cut-off",
        data="rutube-ru, five folds by query",
        stand_in=STAND_IN,
        method="Recall in percent when each cut-off is set to return 2 / 5 / 10 entries on average. The "
        "paper found MTC and RTC slightly ahead.",
        peer=PEER,
        labels=("model", "cut-off"),
    )

    def curve(found, cutoff, counts=range(1, 16)):
        return np.array([cutoff_point(found, cutoff, cutoff_for(found, cutoff, count)) for count in counts]).T

    def recalls(found, cutoff):
        return tuple(100 * curve(found, cutoff, (2, 5, 10))[1])

    figure, bm25 = Figure(figsize=(9, 3.6)), peer("rutube-ru", "warm")
    for axes, preset in zip(figure.subplots(1, 2, sharey=True), ("RM4", None), strict=True):
        found, model = ours("rutube-ru", "warm", preset), preset or "default"
        for cutoff in CUTOFFS:
            axes.plot(*curve(found, cutoff), label=cutoff)
            table.row((model, cutoff), recalls(found, cutoff), peer=recalls(bm25, cutoff))
        axes.plot(*curve(bm25, "FN"), "--", color="grey", label="bm25s, FN")
        axes.set(title=model, xlabel="entries returned, on average", ylabel="recall" if preset else None)
        axes.grid(alpha=0.3)
    axes.legend()
    table.plot(figure, "faq-cutoffs", "Recall against the mean number of entries returned")


def test_faq_lithuanian_and_latvian(report):
    table = report(
        "Lithuanian and Latvian",
        data="Tilde's translated intent sets, official splits",
        method="MRR, cold / warm. An intent's first training question is its entry, with no answer text. "
        "Warm adds its other training questions as labelled queries. There are 2 to 8 entries. Nothing was "
        "tuned on these languages.",
        peer=PEER,
        labels=("set",),
        digits=3,
    )
    for name in (f"{topic}-{lang}" for lang in ("lt", "lv") for topic in ("askubuntu", "webapps", "chatbot")):
        questions = load_questions(name)
        train, test, intents, test_intents = next(iter(iter_splits(questions)))
        names = list(dict.fromkeys(intents))
        entries = [{"question": train[intents.index(intent)], "answer": ""} for intent in names]
        asked = [(query, [names.index(intent)]) for query, intent in zip(test, test_intents, strict=True)]
        rest = [
            (train[row], [names.index(intent)])
            for row, intent in enumerate(intents)
            if intent in intents[:row]
        ]
        mine, theirs = [], []
        for labelled in [], rest:
            ranker = FAQRanker(questions.lang, faqs=entries).fit(*zip(*labelled, strict=True))
            mine.append(summary(assess(ranker, asked))["MRR"])
            bm25 = BM25(questions.lang, entries, labelled)
            theirs.append(summary(list(outcomes(asked, map(bm25.scores, test))))["MRR"])
        table.row(name, tuple(mine), peer=tuple(theirs))


def test_faq_question_types(report):
    table = report(
        "Question types",
        data="question-types-ru, 13 types, official split",
        stand_in="the paper's Croatian questions of 6 types",
        method="Accuracy in percent. The set's authors report 60.2 for a linear SVM and 72.4 for a CNN.",
        peer="tf-idf word 1-2-grams, LinearSVC",
    )
    train, test, types, test_types = next(iter(iter_splits(load_questions("question-types-ru"))))
    linear = make_pipeline(TfidfVectorizer(ngram_range=(1, 2), token_pattern=r"\w+"), LinearSVC())
    mine, theirs = (
        100 * model.fit(train, types).score(test, test_types)
        for model in (QuestionTypeClassifier("ru"), linear)
    )
    table.row("accuracy", mine, paper=80.16, peer=theirs)
