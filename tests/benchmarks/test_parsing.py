"""Parsing: Skatov, Liverko, Okatiev and Strebkov (2013)"""

import gc
from collections import defaultdict
from functools import partial

import numpy as np
import pytest

from bsnlp.datasets import load_treebank
from bsnlp.evaluation.parsing import attachment_scores
from bsnlp.morphology.tagger import _bundled_model as bundled_tagger
from bsnlp.parsing import HybridParser
from bsnlp.parsing.chart.leaves import Reading
from bsnlp.parsing.chart.ranking import LinkCosts, Pruning, ShallowRanking, weighting_for
from bsnlp.parsing.chart.search import Search
from bsnlp.parsing.ranking.features import _word_keys as scorer_words
from bsnlp.parsing.rules.compiler import load_grammar
from bsnlp.text import Token
from tests.benchmarks.peers import cpu_seconds, import_peer

PAPER_DATA = "the paper's 800 sentences from Dialogue-2012, which are not public"
# UAS by rules alone, then UAS and LAS with the learned ranking.
TARGETS = {
    "ru_gsd": (68, 80, 75),
    "ru_taiga-2020": (None, 72, 65),
    "hr_set": (62, 81, 75),
    "lt_alksnis": (None, 65, 56),
}
OTHERS = [
    "be_hse",
    "bg_btb",
    "cs_cac",
    "lv_lvtb",
    "mk_mtb",
    "pl_pdb",
    "sk_snk",
    "sl_ssj",
    "sr_set",
    "uk_parlamint",
]
METHOD = "Gold words, predicted tags; punctuation and subtypes of relations do not count."


def words_of(sentences):
    return [[token.text for token in sentence] for sentence in sentences]


def percent(gold, predicted):
    return tuple(100 * share for share in attachment_scores(gold, predicted))


def evaluate(parser, gold):
    """UAS, LAS, and the share of links that a rule proper made."""
    parses = parser.predict(words_of(gold))
    rules = [
        link.rule for parse in parses for link in parse.links() if link.rule and link.relation != "punct"
    ]
    by_rules = 100 * np.mean([not rule.startswith(("Ranked", "Glue")) for rule in rules])
    return *percent(gold, [parse.tokens for parse in parses]), by_rules


class Natasha:
    def __init__(self):
        natasha = import_peer("natasha")
        embedding = natasha.NewsEmbedding()
        self.tagger, self.parser = natasha.NewsMorphTagger(embedding), natasha.NewsSyntaxParser(embedding)

    def parse(self, sentences):
        return [
            [Token(token.text, head=int(token.head_id), deprel=token.rel) for token in markup.tokens]
            for markup in self.parser.map(sentences)
        ]

    def tag_and_parse(self, sentences):
        return list(self.tagger.map(sentences)), list(self.parser.map(sentences))


@pytest.fixture(scope="module")
def natasha():
    return Natasha()


class OracleRanking(ShallowRanking):
    """Knows the right heads: every other one costs 1."""

    def __init__(self, grammar, fallback):
        self.weighting = weighting_for(grammar, self.relations, 1e-4, chained=False)
        self.fallback_limit = 0.5 if fallback else -1.0

    def costs(self, sentences):
        for tokens in sentences:
            punctuation = np.array([token.upos == "PUNCT" for token in tokens])
            heads = np.ones((len(tokens), len(tokens) + 1), dtype=np.single)
            heads[np.arange(len(tokens)), [token.head for token in tokens]] = 0
            heads[punctuation] = 0
            yield LinkCosts(heads, punctuation.view(np.uint8))

    def attempts(self, count):
        for bound in 0.5, 2.5, np.inf:
            yield Pruning(beam=12, keep=1, width=2.5, bound=bound, fallback_limit=self.fallback_limit)


def oracle_coverage(treebank, fallback):
    gold = [sentence for sentence in treebank.sentences[:400] if len(sentence) <= 60]
    grammar = load_grammar(treebank.lang)
    lattices = [[[Reading(token)] for token in sentence] for sentence in gold]
    found = Search(grammar, OracleRanking(grammar, fallback), 60).best_trees(lattices)
    reached = [
        token.head == head + 1 and (arc is not None or head < 0)
        for sentence, [tree] in zip(gold, found, strict=True)
        for token, head, arc in zip(sentence, tree.heads, tree.arcs, strict=True)
        if token.upos != "PUNCT"
    ]
    return 100 * np.mean(reached)


def test_oracle_coverage(report, monkeypatch):
    # The oracle cannot score half a sentence.
    monkeypatch.setattr("bsnlp.parsing.chart.search._STEPS_PER_TOKEN", 10**9)
    table = report(
        "What the grammar can reach",
        data="up to 400 sentences of each dev set, of at most 60 tokens, with gold tags",
        stand_in=PAPER_DATA,
        method="The chart is told the right heads and builds the licensed tree that has most of them (UAS). "
        "It still prunes, so these are lower bounds. The ru, hr and lt rules were developed on these sets.",
        labels=("treebank", "rules"),
    )
    for name in "ru_gsd", "hr_set", "lt_alksnis", "cs_cac", "sl_ssj", "lv_lvtb":
        treebank = load_treebank(name, "dev")
        table.row((name, "without last resorts"), oracle_coverage(treebank, fallback=False))
        table.row((name, "with last resorts"), oracle_coverage(treebank, fallback=True))


def test_accuracy(report, natasha):
    table = report(
        "Attachment scores in Russian, Croatian and Lithuanian",
        data="the test sets",
        stand_in=PAPER_DATA,
        method=METHOD,
        peer="natasha",
        labels=("treebank", "ranking", "measure"),
    )
    for name, (alone, uas_target, las_target) in TARGETS.items():
        treebank = load_treebank(name, "test")
        gold = treebank.sentences
        peer = percent(gold, natasha.parse(words_of(gold))) if treebank.lang == "ru" else (None, None)
        uas, las, _ = evaluate(HybridParser(treebank.lang), gold)
        table.row((name, "rules alone", "UAS"), uas, target=alone)
        table.row((name, "rules alone", "LAS"), las)
        uas, las, by_rules = evaluate(HybridParser.pretrained(treebank.lang), gold)
        table.row((name, "learned", "UAS"), uas, peer=peer[0], target=uas_target)
        table.row((name, "learned", "LAS"), las, peer=peer[1], target=las_target)
        table.row((name, "learned", "% of links made by a rule proper"), by_rules)
    table.row(("Dialogue-2012", "rules alone", "F1, not comparable"), None, paper=95.0)
    table.note(
        "The paper's figure is for reference only: its evaluation forgave errors such as the attachment of "
        "prepositional phrases. A rule proper is any but the last resorts and glue. The bundled tagger and "
        "ranking learned from the train and dev parts of these treebanks; natasha learned from news."
    )


def test_other_languages(report):
    table = report(
        "Attachment scores in the other languages",
        data="the test sets",
        stand_in=PAPER_DATA,
        method=f"UAS / LAS. {METHOD} No Bulgarian or Macedonian tree went into the bundled ranking, nor any "
        "of pl_pdb. Bosnian has no treebank.",
        labels=("treebank", "ranking"),
    )
    for name in OTHERS:
        treebank = load_treebank(name, "test")
        table.row((name, "rules alone"), evaluate(HybridParser(treebank.lang), treebank.sentences)[:2])
        table.row((name, "learned"), evaluate(HybridParser.pretrained(treebank.lang), treebank.sentences)[:2])


def test_speed(report, natasha):
    table = report(
        "Speed of tagging and parsing",
        data="the words of ru_gsd test",
        stand_in="the paper's million news sentences, of 12 tokens on average",
        method="One core, CPU time, the best of five runs in turns. Models are loaded before the clock "
        "starts, and our tagger and ranking begin each run with empty caches of words.",
        peer="natasha",
        digits=0,
    )
    sentences = words_of(load_treebank("ru_gsd", "test").sentences)

    def rate(run):
        bundled_tagger.cache_clear()
        scorer_words.cache_clear()
        run([["Мама", "мыла", "раму", "qqq", "кузявую", "."]])
        gc.collect()
        return len(sentences) / cpu_seconds(partial(run, sentences))

    runs = HybridParser.pretrained("ru").predict, natasha.tag_and_parse, HybridParser("ru").predict
    learned, peer, alone = np.max([[rate(run) for run in runs] for _ in range(5)], axis=0).tolist()
    table.row("sentences/s, rules alone", alone, paper=25)
    table.row("sentences/s, learned ranking", learned, peer=peer)
    table.row("learned ranking, times natasha's speed", learned / peer, target=1, digits=2)
    table.note("The paper's rate was measured on a processor of 2013, and on shorter sentences.")


def test_figure_6(report):
    figures = pytest.importorskip("matplotlib.figure")
    table = report(
        "Figure 6: time against length",
        data="Russian sentences of 3 to 40 tokens from ru_gsd, ru_pud and ru_taiga, up to 40 of each length",
        stand_in="the paper's million news sentences",
        method="Mean CPU time for each length, with tagging. The exponent is the slope of a line fitted "
        "to the logarithms of both.",
        labels=("ranking", "lengths"),
        digits=2,
    )
    by_length = defaultdict(list)
    for name, split in ("ru_gsd", "test"), ("ru_gsd", "dev"), ("ru_pud", "train"), ("ru_taiga", "train"):
        for words in words_of(load_treebank(name, split).sentences):
            by_length[len(words)].append(words)
    lengths = np.arange(3, 41)
    figure = figures.Figure(figsize=(6, 3.6), layout="constrained")
    axes = figure.subplots()
    for label, parser in ("rules alone", HybridParser("ru")), ("learned", HybridParser.pretrained("ru")):
        samples = [by_length[length][:40] for length in lengths]
        times = np.array(
            [1000 * cpu_seconds(partial(parser.predict, rows), 2) / len(rows) for rows in samples]
        )
        for shortest in 3, 20:
            chosen = lengths >= shortest
            exponent, intercept = np.polyfit(np.log(lengths[chosen]), np.log(times[chosen]), 1)
            table.row((label, f"{shortest} to 40"), exponent, paper=2.0 if shortest == 3 else None)
        [points] = axes.plot(
            lengths, times, "o", markersize=3, label=f"{label}: $n^{{{exponent:.1f}}}$ from 20 tokens"
        )
        axes.plot(lengths[chosen], np.exp(intercept) * lengths[chosen] ** exponent, color=points.get_color())
    axes.set(xlabel="tokens, n", ylabel="milliseconds for a sentence", ylim=0)
    axes.legend(frameon=False)
    table.plot(figure, "parsing-time", "Parsing time against the length of the sentence")
