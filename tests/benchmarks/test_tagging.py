"""Tags and lemmas in context (Agić, Ljubešić and Merkler 2013)"""

import json
import re
import subprocess
import sys
from collections import Counter, defaultdict
from functools import cache

import pytest

from bsnlp.datasets import load_treebank
from bsnlp.evaluation.tagging import tagging_accuracy
from bsnlp.lang import language
from bsnlp.morphology import MorphTagger
from bsnlp.text import Token
from bsnlp.text.normalize import fold, serbian_latin
from tests.benchmarks.peers import cpu_seconds, import_peer, race
from tests.benchmarks.table import above, at_least, at_most, below

# UPOS, features and lemma. A function makes the target from simplemma's accuracy.
TARGETS = {
    "hr_set": (97.0, 91.0, 97.0),
    "sr_set": (97.0, 91.0, 96.5),
    "sl_ssj": (96.5, 90.0, 97.4),
    "ru_gsd": (95.0, None, 96.5),
    "ru_taiga-2020": (None, None, None),
    "lt_alksnis": (91.0, 82.0, 90.0),
    "lv_lvtb": (93.5, None, 92.7),
    **dict.fromkeys(["cs_cac", "sk_snk", "pl_pdb", "uk_parlamint"], (91.0, None, above)),
    "be_hse": (91.0, None, 85.0),
    **dict.fromkeys(["bg_btb", "mk_mtb"], (85.0, None, at_least)),
}
MEASURES = ("UPOS", "features", "lemma")
# POS, MSD and lemma of HunPos and CST without a lexicon.
PAPER = {
    "hr_agic2013-set": (97.04, 87.11, 97.78),
    "sr_agic2013-set": (95.47, 85.00, 95.95),
    "hr_agic2013-wiki": (94.25, 80.83, 96.59),
    "sr_agic2013-wiki": (96.46, 82.74, 96.30),
}


@cache
def gold(name):
    return load_treebank(name, "test").sentences


def words(name, spell=str):
    return [[spell(token.text) for token in sentence] for sentence in gold(name)]


def scores(name, spell=str, **options):
    predicted = MorphTagger.pretrained(name[:2]).predict(words(name, spell))
    return [100 * share for share in tagging_accuracy(gold(name), predicted, **options)]


def simplemma_accuracy(name):
    code = language(name[:2]).dictionary_code
    if code is None:
        return None
    simplemma = import_peer("simplemma")
    # A factory of its own lets each dictionary go after use.
    strategy = simplemma.strategies.DefaultStrategy(
        dictionary_factory=simplemma.strategies.DefaultDictionaryFactory()
    )
    lemmatize = simplemma.Lemmatizer(lemmatization_strategy=strategy).lemmatize
    found = [[Token(word, lemma=lemmatize(word, code)) for word in sentence] for sentence in words(name)]
    return 100 * tagging_accuracy(gold(name), found).lemma


def test_tagging_accuracy(report):
    table = report(
        "Tags and lemmas",
        data="UD test sets, gold tokens",
        method="Features are right if all the universal ones are. Lemmas ignore case and ё. Bulgarian and "
        "Macedonian are tagged without a treebank of their own, and Polish is not trained on pl_pdb.",
        peer="simplemma",
        labels=("test set", "measure"),
    )
    for name, targets in TARGETS.items():
        peers = None, None, simplemma_accuracy(name)
        for measure, ours, peer, target in zip(MEASURES, scores(name), peers, targets, strict=True):
            table.row((name, measure), ours, peer=peer, target=target(peer) if callable(target) else target)


def cyrillic(word):
    letters = {serbian_latin(letter): letter for letter in "љњџабвгдђежзијклмнопрстћуфхцчш"}
    if not set(word.lower()) & set("qwxy"):
        for latin, letter in letters.items():
            word = (
                word.replace(latin, letter)
                .replace(latin.upper(), letter.upper())
                .replace(latin.title(), letter.upper())
            )
    return word


def test_tagging_other_spellings(report):
    table = report(
        "Points lost to other spellings",
        data="UD test sets, rewritten",
        method="The fall in accuracy from the text as written. Without diacritics, lemmas are folded.",
        labels=("test set", "spelling", "measure"),
        digits=2,
    )
    for name, spelling, spell, limits in (
        ("hr_set", "no diacritics", fold, (1.5, None, 1.5)),
        ("lt_alksnis", "no diacritics", fold, (1.5, None, 1.5)),
        ("hr_set", "lower case", str.lower, (None, None, None)),
        ("sr_set", "Cyrillic", cyrillic, (0.05, 0.05, 0.05)),
    ):
        before, after = (scores(name, each, fold_diacritics=spell is fold) for each in (str, spell))
        for measure, written, rewritten, limit in zip(MEASURES, before, after, limits, strict=True):
            table.row((name, spelling, measure), written - rewritten, target=limit and at_most(limit))


def multext_converter():
    """Give a UD tag the MULTEXT-East tag that it most often has in the dev sets."""
    seen = defaultdict(Counter)
    for name in ("hr_set", "sr_set"):
        for token in (token for sentence in load_treebank(name, "dev").sentences for token in sentence):
            for key in ((token.upos, token.feats), token.upos):
                seen[key][token.xpos] += 1
    return lambda token: (seen[token.upos, token.feats] or seen[token.upos] or Counter("X")).most_common(1)[
        0
    ][0]


def reduced(msd):
    """Drop the definiteness of adjectives, as the paper's tag set v5r1 does."""
    return re.sub(r"^(A.{5}).", r"\1", msd)


def test_tagging_tables_4_and_5(report):
    table = report(
        "Tables 4 and 5: Croatian and Serbian",
        data="the paper's four test sets, in their 2016 revision",
        method="The tag sets differ: the paper predicts MULTEXT-East v5r1 and we predict UD. Each of our "
        "tags is turned into the MULTEXT-East tag it most often has in the dev sets, without the "
        "definiteness of adjectives; POS is its first letter. A tag that the dev sets lack counts against "
        "us in MSD. The paper trains on 90,000 Croatian words; ours are the bundled taggers, trained on "
        "about four times as many and on no test sentence.",
        labels=("test set", "measure"),
        digits=2,
    )
    multext = multext_converter()
    for name, paper in PAPER.items():
        predicted = MorphTagger.pretrained(name[:2]).predict(words(name))
        pairs = [
            (reduced(right.xpos), reduced(multext(given)))
            for sentences in zip(gold(name), predicted, strict=True)
            for right, given in zip(*sentences, strict=True)
        ]
        ours = (
            sum(right[0] == given[0] for right, given in pairs) / len(pairs),
            sum(right == given for right, given in pairs) / len(pairs),
            tagging_accuracy(gold(name), predicted).lemma,
        )
        for measure, share, theirs in zip(("POS", "MSD", "lemma"), ours, paper, strict=True):
            table.row((name, measure), 100 * share, paper=theirs)


def test_tagging_speed(report):
    natasha = import_peer("natasha")
    peer = natasha.NewsMorphTagger(natasha.NewsEmbedding())
    tagger, sentences = MorphTagger.pretrained("ru"), words("ru_gsd")
    count = sum(map(len, sentences))
    table = report(
        "Tagging speed",
        data="ru_gsd test",
        method="One core, CPU time, the best of five turns. Ours gives tags and lemmas, natasha tags alone. "
        "The tagger caches its work on each word. Half of these tokens are new to an empty cache and none to "
        "a full one; a long run lies between.",
        peer="natasha",
    )

    def from_nothing():
        tagger._model().forget()
        tagger.predict(sentences)

    for cache_state, work in (("empty", from_nothing), ("full", lambda: tagger.predict(sentences))):
        timing = race(work, lambda: list(peer.map(sentences)), repeats=5)
        table.row(
            f"tokens a second, {cache_state} cache",
            round(count / timing.ours),
            peer=round(count / timing.peer),
        )
        table.row(f"times natasha, {cache_state} cache", timing.speedup, target=4)
    stream = [word for sentence in sentences for word in sentence] * 10
    short, long = (cpu_seconds(lambda n=n: tagger.predict([stream[:n]]), 3) for n in (10_000, 100_000))
    table.row("time of a 100,000-token sentence over a 10,000-token one", long / short, target=at_most(15))


LOAD = """
import json, re, sys, time
from bsnlp.morphology import MorphTagger
def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
imported, start = peak(), time.process_time()
MorphTagger.pretrained(sys.argv[1]).predict([["Ovo", "je", "qqqč", "ыыыя"]])
print(json.dumps([time.process_time() - start, peak() - imported, peak()]))
"""


def test_tagging_load(report):
    if sys.platform != "linux":
        pytest.skip("memory is read from /proc")
    table = report(
        "Loading a tagger",
        data="the four languages with the largest dictionaries",
        method="CPU time and peak memory of the first sentence in a new process, once bsnlp and "
        "scikit-learn are imported.",
        labels=("language", "measure"),
    )
    for lang in ("pl", "ru", "sk", "uk"):
        seconds, added, total = json.loads(subprocess.check_output([sys.executable, "-c", LOAD, lang]))
        table.row((lang, "seconds"), seconds, target=below(2))
        table.row((lang, "MB added"), round(added), target=below(300))
        table.row((lang, "MB of the whole process"), round(total), target=below(300))
