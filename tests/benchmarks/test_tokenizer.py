"""Tokens, sentences and dictionary lemmas"""

import json
import subprocess
import sys

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.metrics import f1_score
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC

from bsnlp import LemmaTokenizer
from bsnlp.datasets import iter_splits, list_treebanks, load_sentiment, load_treebank
from bsnlp.lang import language
from tests.benchmarks.peers import import_peer
from tests.benchmarks.table import above

TREEBANKS = [name for name in list_treebanks(split="test") if "agic" not in name]
TARGETS = {
    "hr_set": (99.3, 94.0),
    "ru_gsd": (above(92.6), above(91.3)),
    "ru_taiga-2020": (above(95.7), above(63.7)),
}


def span_f1(gold, found):
    return 200 * len(gold & found) / (len(gold) + len(found))


def running_text(sentences):
    tokens, spans, offset = set(), set(), 0
    for sentence in sentences:
        tokens |= {(offset + token.start, offset + token.end) for token in sentence}
        spans.add((offset, offset + len(sentence.text)))
        offset += len(sentence.text) + 1
    return " ".join(sentence.text for sentence in sentences), tokens, spans


def test_segmentation(report):
    razdel = import_peer("razdel")
    table = report(
        "Token and sentence F1",
        data="UD test sets, their sentences joined by spaces",
        method="A token or sentence counts if both its offsets are right. The rules were developed on the "
        "dev sets. They are the same everywhere, so treebanks that cut the dot off abbreviations and "
        "ordinals, or split at hyphens, score lower. Bosnian has no treebank.",
        peer="razdel",
        labels=("test set", "unit"),
    )
    for name in TREEBANKS:
        text, tokens, sentences = running_text(load_treebank(name, "test").sentences)
        document = LemmaTokenizer(name[:2], mode="dictionary").analyze(text)
        token_target, sentence_target = TARGETS.get(name, (None, None))
        for unit, gold, ours, theirs, target in (
            ("tokens", tokens, document.tokens, razdel.tokenize(text), token_target),
            ("sentences", sentences, document.sentences, razdel.sentenize(text), sentence_target),
        ):
            table.row(
                (name, unit),
                span_f1(gold, {(part.start, part.end) for part in ours}),
                peer=span_f1(gold, {(part.start, part.stop) for part in theirs}),
                target=target,
            )


def test_dictionary_lemmas(report):
    simplemma = import_peer("simplemma")
    table = report(
        "Lemma accuracy in dictionary mode",
        data="UD test sets, gold tokens",
        method="Letter case and ё/е are ignored. Belarusian has no dictionary: "
        "its tagger is asked about each word alone.",
        peer="simplemma",
        labels=("test set",),
    )
    for name in TREEBANKS:
        sentences = load_treebank(name, "test").sentences
        gold = [token for sentence in sentences for token in sentence]
        words = [[token.text for token in sentence] for sentence in sentences]
        analysed = LemmaTokenizer(name[:2], mode="dictionary").analyze_words(words)
        code = language(name[:2]).dictionary_code
        theirs = code and accuracy(gold, [simplemma.lemmatize(token.text, code) for token in gold])
        table.row((name,), accuracy(gold, [token.lemma for row in analysed for token in row]), peer=theirs)


def accuracy(gold, lemmas):
    pairs = zip(gold, lemmas, strict=True)
    return (
        100
        * sum(a.lemma.lower().replace("ё", "е") == b.lower().replace("ё", "е") for a, b in pairs)
        / len(gold)
    )


TIMER = """
import json, sys, time
texts = json.load(sys.stdin)
{setup}
for _ in range(2):
    start = time.process_time()
    run(texts)
    print(time.process_time() - start)
"""
OURS = "from bsnlp import LemmaTokenizer; run = LemmaTokenizer({lang!r}, mode='dictionary').transform"
THEIRS = """
from simplemma import lemmatize, simple_tokenizer
def run(texts): return [[lemmatize(word, {code!r}) for word in simple_tokenizer(text)] for text in texts]
"""


def cold_and_warm_seconds(setup, texts):
    command = [sys.executable, "-c", TIMER.format(setup=setup)]
    return list(map(float, subprocess.check_output(command, input=json.dumps(texts), text=True).split()))


def test_dictionary_speed(report):
    import_peer("simplemma")
    table = report(
        "Speed of dictionary mode, as a multiple of simplemma's",
        data="five sentiment corpora",
        method="CPU time of `transform` against simplemma's tokenizer and `lemmatize`, each in a fresh "
        "process, the best of three turns. The first pass includes loading the dictionary.",
        peer="simplemma",
        labels=("corpus", "pass"),
        digits=2,
    )
    for name in ("hr_cropinion", "cs_facebook", "lv_ltec", "ru_romip2012_quotes", "pl_polemo2_in"):
        corpus = load_sentiment(name)
        texts = list(corpus.data)
        scripts = OURS.format(lang=corpus.lang), THEIRS.format(code=language(corpus.lang).dictionary_code)
        runs = [[cold_and_warm_seconds(script, texts) for script in scripts] for _ in range(3)]
        ours, theirs = np.min(runs, axis=0)
        for label, our_time, their_time in zip(("first", "second"), ours, theirs, strict=True):
            # These posts are full of words to repair once, which puts them within noise of the target.
            known_miss = name in ("cs_facebook", "lv_ltec") and label == "first"
            table.row((name, label), their_time / our_time, peer=1.0, target=1.0, known_miss=known_miss)


def test_lemmas_in_a_pipeline(report):
    table = report(
        "Lemmas as features",
        data="hr_cropinion, positive against negative",
        method="Macro-F1 of `TfidfVectorizer(analyzer=LemmaTokenizer('hr'))` and `LinearSVC`.",
        peer="the same over plain words",
        labels=("measure",),
    )
    [(X_train, X_test, y_train, y_test)] = iter_splits(load_sentiment("hr_cropinion"))
    scores = []
    for vectorizer in (TfidfVectorizer(analyzer=LemmaTokenizer("hr")), TfidfVectorizer()):
        model = make_pipeline(vectorizer, LinearSVC()).fit(X_train, y_train)
        scores.append(100 * f1_score(y_test, model.predict(X_test), average="macro"))
    table.row(("macro-F1",), scores[0], peer=scores[1])
