import numpy as np
import pytest

from bsnlp import InputError
from bsnlp.sentiment import ReviewPolarityClassifier, ReviewRatingRegressor
from tests.contract.cases.aspects import RATINGS, REVIEWS

LABELS = [rating > 3 for rating in RATINGS]


@pytest.mark.parametrize(
    ("group", "good", "bad"),
    [
        ("words", "odlična", "hladna"),
        ("emoticons", "Stiglo je :D", "Stiglo je :-("),
        ("clues", "Izvrsno i divno", "Grozno i odvratno"),
        ("aspects", "Salata je izvrsna.", "Salata je grozna."),
        ("phrasing", "odličnost", "užasnost"),
        ("strength", "Izvrsno i divno", "Grozno i odvratno"),
    ],
)
def test_each_group_tells_good_from_bad_by_itself(group, good, bad):
    high, low = (
        ReviewPolarityClassifier("hr", features=[group]).fit(REVIEWS, LABELS).decision_function([good, bad])
    )
    assert high > low


def test_a_group_that_is_off_is_not_seen():
    model = ReviewPolarityClassifier("hr", features=["length"]).fit(REVIEWS, LABELS)
    same, also_same, longer = model.decision_function(["odlična :)", "užasna :(", "a b c d e f g"])
    assert same == also_same != longer


def test_three_classes():
    labels = ["good", "fair", "bad", "bad", "good", "bad"]
    assert ReviewPolarityClassifier("hr", C=100).fit(REVIEWS, labels).predict(REVIEWS).tolist() == labels


def test_ratings_follow_the_scale_and_stay_within_it():
    texts = ["Savršeno, izvrsno, odlično!", "Katastrofa, užas, grozno!"]
    stars = ReviewRatingRegressor("hr").fit(REVIEWS, RATINGS).predict(texts)
    percent = ReviewRatingRegressor("hr").fit(REVIEWS, np.array(RATINGS) * 20).predict(texts)
    assert 5 >= stars[0] > stars[1] >= 1
    np.testing.assert_allclose(percent, stars * 20, rtol=1e-3)


@pytest.mark.parametrize(
    ("settings", "ratings", "message"),
    [
        ({}, [5, "good", 1, 1, 1, 1], "Row 1 of y"),
        ({}, [5], "6 rows but y has 1"),
        ({"features": ["bow"]}, RATINGS, "Choose from 'words'"),
        ({"C": []}, RATINGS, "C is empty"),
    ],
)
def test_faults_name_the_remedy(settings, ratings, message):
    with pytest.raises(InputError, match=message):
        ReviewRatingRegressor("hr", **settings).fit(REVIEWS, ratings)
