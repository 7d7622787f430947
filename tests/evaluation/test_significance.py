import numpy as np
import pytest

from bsnlp import InputError
from bsnlp.evaluation import bootstrap_interval, shuffling_test


def accuracy(true, found):
    return np.mean(np.equal(true, found))


def test_shuffling_approaches_the_exact_sign_test():
    # The systems differ on 8 rows, 7 to 1: the two-sided binomial tail is 18 / 256.
    first, second = [1] * 7 + [0] + [1] * 5, [0] * 7 + [1] + [1] * 5
    assert shuffling_test([1] * 13, first, second, accuracy, n_rounds=4000) == pytest.approx(
        18 / 256, abs=0.012
    )


def test_equal_systems_do_not_differ():
    assert shuffling_test([1, 0], [1, 1], [1, 1], accuracy, n_rounds=50) == 1


def test_the_interval_matches_the_normal_one_for_a_proportion():
    interval = bootstrap_interval([1] * 400, [1] * 300 + [0] * 100, accuracy)
    assert interval == pytest.approx((0.75 - 0.0424, 0.75 + 0.0424), abs=0.007)


def test_rows_must_line_up():
    with pytest.raises(InputError, match="y_second has 1"):
        shuffling_test([1, 0], [1, 1], [1], accuracy)
