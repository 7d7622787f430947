import numpy as np
import pytest
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import make_pipeline

from bsnlp.sentiment import NaiveBayesClassifier, SVMClassifier
from tests.sentiment.supervised.reviews import reviews

PLAIN = {"features": "unigrams", "emoticons": False, "stop_words": False, "fold_diacritics": False}


def keys(text, **options):
    """The features of a Lithuanian text."""
    model = NaiveBayesClassifier("lt", **PLAIN | options).fit([text, ""], [0, 1])
    return set(model.keys_[0].tolist())


@pytest.mark.parametrize(
    ("features", "counter"),
    [
        ("unigrams", CountVectorizer()),
        ("unigrams+bigrams", CountVectorizer(ngram_range=(1, 2))),
        ("characters", CountVectorizer(analyzer="char", ngram_range=(4, 4))),
    ],
)
def test_naive_bayes_is_the_textbook_one(features, counter):
    texts, labels = reviews({"good": 20, "bad": 10, "plain": 15}, noise=0.3)
    bare = [" ".join(word for word in text.rstrip(".").split() if word.isalpha()) for text in texts]
    expected = make_pipeline(counter, MultinomialNB()).fit(bare[::2], labels[::2]).predict_proba(bare)
    model = NaiveBayesClassifier("hr", **PLAIN | {"features": features}).fit(texts[::2], labels[::2])
    assert model.predict_proba(texts) == pytest.approx(expected, abs=1e-4)


def test_case_digits_and_punctuation_are_dropped():
    assert keys("GERAS, 10 filmas!!! :)") == keys("geras filmas")


@pytest.mark.parametrize(
    ("options", "text", "same"),
    [
        ({"emoticons": True}, "filmas :-)", "filmas laimingas"),
        ({"fold_diacritics": True}, "šaunus", "saunus"),
        ({"stop_words": True}, "tai yra filmas", "filmas"),
        ({"features": "lemmas"}, "gerų filmų", "geras filmas"),
    ],
)
def test_each_option_makes_two_texts_alike(options, text, same):
    assert keys(text, **options) == keys(same, **options)
    assert keys(text) != keys(same)


def test_interjections_and_negations_are_no_stop_words():
    assert len(keys("oi valio ne ir", stop_words=True)) == 3


def test_a_negation_prefix_survives_lemmatizing():
    assert keys("nepatiko", features="lemmas") != keys("patiko", features="lemmas")


@pytest.mark.parametrize("sizes", [{"good": 9, "bad": 9}, {"good": 9, "bad": 9, "plain": 9}])
def test_margins_have_the_shape_of_scikit_learn(sizes):
    texts, labels = reviews(sizes)
    model = SVMClassifier("hr").fit(texts, labels)
    margins = model.decision_function(texts)
    assert margins.shape == ((18,) if len(sizes) == 2 else (27, 3))
    chosen = (margins > 0).astype(int) if len(sizes) == 2 else np.argmax(margins, axis=1)
    assert model.classes_[chosen].tolist() == labels
