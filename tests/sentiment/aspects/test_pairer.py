import pytest

from bsnlp import InputError
from bsnlp.sentiment import AspectCluePairer
from bsnlp.sentiment.aspects.pair_features import GROUPS
from tests.contract.cases.aspects import PAIRS, SENTENCES

NEW = (["ukusna", "salata", ",", "ali", "meso", "je", "jako", "tvrdo"], [(1, 2), (4, 5)], [(0, 1), (6, 8)])


@pytest.mark.parametrize("features", [GROUPS, ["basic"], ["basic", "syntax"]])
def test_the_svm_pairs_a_new_sentence(features):
    pairer = AspectCluePairer("hr", features=features).fit(SENTENCES, PAIRS)
    assert pairer.predict([NEW, SENTENCES[-1]]) == [[(0, 0), (1, 1)], []]


def test_each_group_brings_its_own_features():
    names = [
        set(AspectCluePairer("hr", features=[group], C=1).fit(SENTENCES, PAIRS).feature_names_)
        for group in GROUPS
    ]
    assert all(names)
    assert sum(map(len, names)) == len(set().union(*names))


def test_the_baseline_goes_by_distance_and_the_rules_by_the_tree():
    row = ["odlična", "juha", "od", "gljiva", "i", "loša", "kava"], [(1, 2), (3, 4), (6, 7)], [(0, 1), (5, 6)]
    assert AspectCluePairer("hr", method="closest").predict([row]) == [[(0, 0), (1, 1), (2, 1)]]
    assert AspectCluePairer("hr", method="rules").predict([row]) == [[(0, 0), (2, 1)]]


def test_negation_within_three_tokens():
    words = ["ukusna", "pizza", "im", "nikad", "nije", "bila", "baš", "jako", "hladna"]
    row = words, [(1, 2)], [(0, 1), (8, 9)]
    assert AspectCluePairer("hr").negated([row]) == [[True, False]]
    assert AspectCluePairer("hr", negation_window=2).negated([row]) == [[False, False]]
    assert AspectCluePairer("hr", negation_window=4).negated([row]) == [[True, True]]


@pytest.mark.parametrize(
    ("X", "y", "message"),
    [
        ([(["a"], [(0, 2)], [])], [[]], r"Row 0 of X has the span \(0, 2\)"),
        ([(["a"], [0], [])], [[]], "list of spans"),
        (["a b c"], [[]], r"must be \(words"),
        ([NEW], [[(0, 2)]], r"Row 0 of y has the pair \(0, 2\)"),
        ([NEW], [[]], "both true pairs and"),
        ([NEW], None, "y is missing"),
        ([(["a"] * 501, [], [])], [[]], "over the limit"),
    ],
)
def test_faulty_rows_are_named(X, y, message):
    with pytest.raises(InputError, match=message):
        AspectCluePairer("hr").fit(X, y)
