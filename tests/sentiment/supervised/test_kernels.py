import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from sklearn.svm import LinearSVC

from bsnlp.sentiment.supervised._solver import descend
from bsnlp.sentiment.supervised.hashing import ngram_keys, pair_keys, string_keys

RANDOM = np.random.default_rng(0)
MATRIX = sparse.random_array((60, 20), density=0.3, format="csr", dtype=np.float32, random_state=RANDOM)
SIGNS = RANDOM.choice(np.float32([-1, 1]), (60, 6))
COSTS = np.full((60, 6), 0.7, np.float32)
SCALES = RANDOM.uniform(0.2, 2, (20, 6)).astype(np.float32)


def test_the_solver_agrees_with_liblinear_on_a_stretched_subset():
    passes = np.array([RANDOM.permutation(40) for _ in range(200)], np.longlong)
    weights, biases = descend(MATRIX, passes, SIGNS, COSTS, SCALES)
    for machine, stretch in enumerate(np.sqrt(SCALES).T):
        expected = LinearSVC(C=0.7, tol=1e-8).fit(MATRIX[:40].toarray() * stretch, SIGNS[:40, machine])
        assert weights[:, machine] == pytest.approx(expected.coef_[0] * stretch, abs=1e-3)
        assert biases[machine] == pytest.approx(expected.intercept_[0], abs=1e-3)


@pytest.mark.parametrize(("row", "scales"), [(60, SCALES), (-1, SCALES), (0, SCALES[:-1])])
def test_the_solver_reads_nothing_out_of_bounds(row, scales):
    with pytest.raises(ValueError, match="matrix"):
        descend(MATRIX, np.array([[row]], np.longlong), SIGNS, COSTS, scales)


def test_keys_stay_as_saved_models_know_them():
    words = string_keys(["šaunus", "фильм"])
    found = [*words, *pair_keys(words[:1], words[1:]), *ngram_keys(["gera"], range(4, 5))[0]]
    assert found == [837512751059614913, 12641661233193115137, 10956116890377541378, 8475663327318852902]


@given(st.lists(st.text("abč\0😀", max_size=7), max_size=6))
def test_keys_are_equal_just_where_strings_are(strings):
    assert len(set(zip(strings, string_keys(strings), strict=True))) == len(set(strings))
    assert len(set(string_keys(strings))) == len(set(strings))
    keys, owners, places = ngram_keys(strings, range(2, 4))
    expected = [
        (owner, place, string[place : place + size])
        for size in (2, 3)
        for owner, string in enumerate(strings)
        for place in range(len(string) - size + 1)
    ]
    assert list(zip(owners, places, strict=True)) == [row[:2] for row in expected]
    ngrams = [row[2] for row in expected]
    assert len(set(zip(ngrams, keys, strict=True))) == len(set(ngrams)) == len(set(keys))
