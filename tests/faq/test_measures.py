import numpy as np
import pytest

from bsnlp import InputError
from bsnlp.evaluation.ranking import mean_average_precision, mean_reciprocal_rank, r_precision
from bsnlp.faq.assessment import cutoff_for, cutoff_point, outcomes, summary
from bsnlp.faq.cutoffs import CUTOFFS


def test_ties_rank_last():
    assert mean_reciprocal_rank([0], [[1, 1, 1, 1]]) == 1 / 4
    assert mean_average_precision([[0, 1]], [[1, 1, 1, 1]]) == pytest.approx((1 / 3 + 2 / 4) / 2)
    assert r_precision([[0, 1]], [[1, 1, 0, 0]]) == 1


@pytest.mark.parametrize(
    ("relevant", "scores"),
    [
        ([2], [[1, 0]]),
        (["a"], [[1, 0]]),
        ([0, 0], [[1]]),
        ([0], [[1], [1]]),
        ([0], [[np.nan]]),
        ([[]], [[1]]),
    ],
)
def test_unusable_input_is_refused(relevant, scores):
    with pytest.raises(InputError):
        mean_reciprocal_rank(relevant, scores)


def test_summary_of_known_scores():
    labelled = [("first", [0]), ("last", [0]), ("weak", [0]), ("off topic", [])]
    rows = np.array([[0.9, 0.1, 0.1], [0.6, 0.7, 0.7], [0.3, 0.1, 0.1], [0.2, 0.1, 0.0]])
    assert summary(list(outcomes(labelled, rows))) == pytest.approx(
        {
            "MRR": 7 / 9,
            "MAP": 7 / 9,
            "RP": 2 / 3,
            "P": 1 / 2,
            "R": 2 / 3,
            "F1": 4 / 7,
            "answered": 2 / 3,
            "declined": 1,
        }
    )


@pytest.mark.parametrize("name", CUTOFFS)
def test_a_cutoff_can_be_set_to_a_mean_length(name):
    found = list(outcomes([("", [0])] * 50, np.random.default_rng(0).random((50, 20))))
    assert cutoff_point(found, name, cutoff_for(found, name, 4))[0] == pytest.approx(4, abs=0.1)
