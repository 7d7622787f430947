import pytest

from bsnlp import InputError
from bsnlp.evaluation.keyphrases import (
    keyphrase_f1,
    keyphrase_gap,
    keyphrase_precision,
    keyphrase_recall,
    keyphrase_votes,
)

VOTES = [{"nafta": 8, "burza": 5, "dolar": 2, "kriza": 2, "rast": 1}]
RANKING = [["dolar", "voda", "nafta", "rast", "more", "kuća", "pas", "grad", "selo", "kriza", "burza"]]


@pytest.mark.parametrize(
    ("agreement", "precision", "recall"), [("strong", 0.1, 1 / 2), ("weak", 0.3, 3 / 4), (1, 0.4, 4 / 5)]
)
def test_levels_of_agreement(agreement, precision, recall):
    options = {"lang": "hr", "agreement": agreement}
    assert keyphrase_precision(VOTES, RANKING, **options) == pytest.approx(precision)
    assert keyphrase_recall(VOTES, RANKING, **options) == pytest.approx(recall)
    assert keyphrase_f1(VOTES, RANKING, k=10, **options) == pytest.approx(2 / (1 / precision + 1 / recall))


def test_gap_worked_example():
    got = 2 / 1 + 10 / 3 + 11 / 4 + 13 / 10 + 18 / 11
    ideal = 8 / 1 + 13 / 2 + 15 / 3 + 17 / 4 + 18 / 5
    assert keyphrase_gap(VOTES, RANKING, lang="hr") == pytest.approx(got / ideal)
    assert keyphrase_gap(VOTES, [list(VOTES[0])], lang="hr") == 1


def test_gap_of_one_annotator_is_average_precision():
    gap = keyphrase_gap([["nafta", "rast", "zlato"]], RANKING, lang="hr")
    assert gap == pytest.approx((1 / 3 + 2 / 4) / 3)


@pytest.mark.parametrize(
    ("lang", "gold", "predicted", "matches"),
    [
        ("hr", "ĐuroĐaković", "djuro djakovic", True),
        ("hr", "cijene nafte", "cijena nafte", True),
        ("hr", "cijena nafte", "nafta", False),
        ("sr", "Београд", "Beograd", True),
        ("ru", "газовый конфликт", "газовых конфликтов", True),
        ("be", "чыгунка", "Чыгунка", True),
    ],
)
def test_matching(lang, gold, predicted, matches):
    assert keyphrase_recall([[gold]], [[predicted]], lang=lang) == matches


def test_a_keyphrase_counts_once_on_either_side():
    assert keyphrase_f1([["nafta", "Nafta"]], [["nafta", "nafte", "nafta"]], lang="hr", k=3) == 0.5


def test_documents_are_averaged_and_those_without_keyphrases_left_out():
    assert keyphrase_recall([["nafta"], ["burza"], []], [["nafta"], [], ["more"]], lang="hr") == 0.5


def test_an_annotator_votes_once_for_a_phrase():
    assert keyphrase_votes([["nafta", "nafte"], {"Nafta", "more"}], lang="hr") == {"nafta": 2, "more": 1}


@pytest.mark.parametrize(
    ("gold", "options", "message"),
    [
        (["nafta"], {}, "one string"),
        ([["nafta"], ["more"]], {}, "2 rows"),
        ([["nafta"]], {"agreement": "strong"}, "5 or more votes"),
        ([["nafta"]], {"agreement": "full"}, "'weak'"),
        ([["nafta"]], {"k": 0}, "k=0"),
        ([{"nafta": "many"}], {}, "votes for"),
        ([[3]], {}, "not text"),
    ],
)
def test_bad_input(gold, options, message):
    with pytest.raises(InputError, match=message):
        keyphrase_precision(gold, [["nafta"]], lang="hr", **options)
