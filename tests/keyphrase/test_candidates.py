import numpy as np
import pytest

from bsnlp.keyphrase.candidates import find_candidates
from bsnlp.keyphrase.corpus import Corpus, count_corpus
from bsnlp.keyphrase.features import FEATURES, PAPER_FEATURES, Features
from bsnlp.keyphrase.gold import chosen_candidates, learn_patterns, locate
from bsnlp.keyphrase.grammar import grammar
from bsnlp.keyphrase.presets import PAPER_PATTERNS, PRESETS
from bsnlp.keyphrase.selection import Selector
from bsnlp.keyphrase.training import prepare
from tests.keyphrase.samples import tagged

PRICE = "cijena//NOUN/Case=Nom nafte/nafta/NOUN/Case=Gen"
WORDS = tagged("hr", f"{PRICE} raste/rasti/VERB", "ruska/ruski/ADJ nafta//NOUN", f"{PRICE}")


def features(words, corpus=None, chosen=None):
    candidates = find_candidates(words, PAPER_PATTERNS)
    matrix = Features(candidates, "hr", corpus or Corpus(), chosen).matrix(FEATURES)
    return {
        key: dict(zip(FEATURES, row, strict=True)) for key, row in zip(candidates.keys, matrix.T, strict=True)
    }


def test_the_papers_patterns_merge_by_lemma_and_stop_at_boundaries():
    assert find_candidates(WORDS, PAPER_PATTERNS).keys == [
        "cijena",
        "cijena nafta",
        "nafta",
        "rasti",
        "ruski nafta",
    ]
    words = tagged("hr", "porez//NOUN na//ADP dobit//NOUN i//CCONJ blorp//X")
    assert find_candidates(words, PAPER_PATTERNS).keys == ["porez", "porez na dobit", "dobit", "blorp"]


def test_the_papers_eleven_features():
    # Nine occurrences; the word nafta is in the third, sixth and ninth.
    corpus = Corpus(9, words={"nafta": 1}, phrases={"nafta": 1})
    expected = [3 / 9, 5, 15 / 9, 2, 8, 0, 1, 1, 1, 1, 1]
    assert [features(WORDS, corpus)["nafta"][name] for name in PAPER_FEATURES] == pytest.approx(expected)


def test_only_ten_words_are_discriminative():
    values = features(tagged("hr", *(f"riječ{number}//NOUN" for number in [*range(12), 11])))
    assert [key[5:] for key, row in values.items() if not row["rare"]] == ["9", "10"]


def test_a_training_document_is_left_out_of_its_own_counts():
    other = find_candidates(tagged("hr", "nafta//NOUN"), PAPER_PATTERNS)
    both = count_corpus([find_candidates(WORDS, PAPER_PATTERNS), other], [[1, 2], [0]])
    inside, outside = features(WORDS, both, chosen=[1, 2]), features(WORDS, count_corpus([other], [[0]]))
    assert inside == outside
    assert (inside["nafta"]["known"], inside["cijena nafta"]["known"]) == (1, 0)


def test_the_default_adds_names_and_drops_runs_that_are_no_phrase():
    words = tagged(
        "hr", "daje//VERB sestri//NOUN/Case=Dat knjigu//NOUN/Case=Acc o//ADP New//X York//X Timesu//NOUN"
    )
    assert "sestri knjigu" in find_candidates(words, ["NN"]).keys
    assert find_candidates(words, ["NN"], grammar("hr")).keys == ["new york timesu"]


@pytest.mark.parametrize("keyphrase", ["CIJENANAFTE", "cijene/cijena nafte/nafta", "Cijena nafte"])
def test_keyphrases_are_found_by_spelling_or_lemmas(keyphrase):
    gold = locate(WORDS, [tagged("hr", keyphrase), tagged("hr", "plin")])
    assert gold.count == 2
    assert chosen_candidates(find_candidates(WORDS, PAPER_PATTERNS), gold) == [1]


def test_patterns_come_from_the_keyphrases():
    gold = locate(WORDS, [tagged("hr", "nafte raste")])
    assert learn_patterns([WORDS], [gold]) == ["NV"]
    assert prepare([(WORDS, gold)], "hr", PRESETS["D"]).patterns == ["NV"]
    assert prepare([(WORDS, gold)], "hr", PRESETS["A"]).examples == []


@pytest.mark.parametrize(
    ("sentences", "distinct"),
    [
        (["kaže//VERB Ivan//PROPN Horvat//PROPN", *["kaže//VERB Horvat//PROPN"] * 5], ["Ivan Horvat"]),
        ([PRICE, "nafte/nafta/NOUN/Case=Gen cijena//NOUN/Case=Gen"], ["cijena nafte"]),
        ([PRICE, *["nafta//NOUN"] * 2], ["cijena nafte", "nafta"]),
    ],
)
def test_near_duplicates_give_way_to_the_better_phrase(sentences, distinct):
    candidates = find_candidates(tagged("hr", *sentences), ["N", "NN"])
    scores = np.array([len(key.split()) for key in candidates.keys])
    assert list(map(str, Selector(candidates, "hr", distinct=True).best(scores, 9))) == distinct
    assert len(Selector(candidates, "hr", distinct=False).best(scores, 9)) == len(scores) > len(distinct)


def test_the_default_drops_first_names_and_fragments():
    people = [f"kaže//VERB Ivan//PROPN {surname}//PROPN" for surname in ("Horvat", "Babić")]
    words = tagged("hr", *people, PRICE, PRICE, "nafta//NOUN")
    keys = find_candidates(words, ["N", "NN"], grammar("hr")).keys
    assert keys == ["ivan horvat", "ivan babić", "cijena nafta", "nafta"]
