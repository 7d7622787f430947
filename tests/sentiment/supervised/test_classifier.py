import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.special import softmax
from sklearn.metrics import recall_score

from bsnlp import LemmaTokenizer
from bsnlp.sentiment import SentimentClassifier
from bsnlp.sentiment.supervised.blend import probabilities
from tests.sentiment.supervised.reviews import reviews


@pytest.fixture(scope="module")
def small():
    return SentimentClassifier("hr").fit(*reviews({"good": 4, "bad": 4}))


def test_the_lexicon_covers_words_that_training_never_showed(small):
    assert small.predict(["Predivan ambijent", "Bezobrazan konobar"]).tolist() == ["good", "bad"]


def test_negation_reverses_a_verdict(small):
    assert small.predict(["Nije predivan", "Nije bezobrazan"]).tolist() == ["bad", "good"]


def test_labels_decide_what_the_lexicon_means():
    texts, labels = reviews({"good": 4, "bad": 4})
    model = SentimentClassifier("hr").fit(texts, labels[::-1])
    assert model.predict(["Predivan ambijent"]).tolist() == ["bad"]


def test_probabilities_match_the_noise_in_the_labels():
    # Four texts in ten take their verdict from either class, so a verdict is right eight times in ten.
    model = SentimentClassifier("hr").fit(*reviews({"good": 400, "bad": 400}, noise=0.4))
    chances = model.predict_proba(reviews({"good": 100, "bad": 100}, seed=1)[0])
    assert chances.max(axis=1).mean() == pytest.approx(0.8, abs=0.05)


def test_copies_of_a_text_do_not_make_the_model_sure():
    texts, labels = reviews({"good": 60, "bad": 60}, noise=1)
    model = SentimentClassifier("hr").fit(texts * 5, labels * 5)
    assert model.predict_proba(reviews({"good": 50, "bad": 50}, seed=1)[0]).max(axis=1).mean() < 0.7


def test_balance_finds_a_rare_class_and_predict_follows_the_probabilities():
    model = SentimentClassifier("hr").fit(*reviews({"good": 760, "bad": 40}, noise=0.25))
    texts, labels = reviews({"good": 380, "bad": 20}, noise=0.25, seed=1)
    recalls = []
    for balance in (0, 0.5, 1):
        chances = model.set_params(balance=balance).predict_proba(texts)
        assert model.predict(texts).tolist() == model.classes_[chances.argmax(axis=1)].tolist()
        recalls.append(recall_score(labels, model.predict(texts), pos_label="bad"))
    assert recalls[0] < recalls[1] <= recalls[2]
    assert recalls[1] > 0.7


def test_a_tokenizer_in_context_mode():
    model = SentimentClassifier("hr", tokenizer=LemmaTokenizer("hr")).fit(*reviews({"good": 4, "bad": 4}))
    assert model.predict(["Kolači su odlični", "Kolači su grozni"]).tolist() == ["good", "bad"]


@given(arrays(float, (3, 4), elements=st.floats(-800, 800)), arrays(float, 4, elements=st.floats(0, 6)))
def test_only_close_calls_move(logits, favour):
    moved, plain, favoured = probabilities(logits, favour), softmax(logits, 1), softmax(logits + favour, 1)
    chosen = favoured.argmax(axis=1)
    assert (moved >= 0).all()
    assert moved.sum(axis=1) == pytest.approx(1)
    assert moved[np.arange(3), chosen] == pytest.approx(moved.max(axis=1))
    agreed = plain.argmax(axis=1) == chosen
    assert moved[agreed] == pytest.approx(plain[agreed], abs=1e-3)
