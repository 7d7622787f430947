import enum
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bsnlp import InputError, LemmaTokenizer, load, save
from bsnlp.sentiment import NaiveBayesClassifier, SentimentClassifier, SVMClassifier
from bsnlp.sentiment.supervised import linear
from tests.sentiment.supervised.reviews import reviews

every_classifier = pytest.mark.parametrize("make", [SentimentClassifier, NaiveBayesClassifier, SVMClassifier])
TEXTS, LABELS = reviews({"good": 30, "bad": 30, "plain": 30})
PAIR = ["Odlična pizza", "Grozna juha"]
Mood = enum.Enum("Mood", "UP DOWN")


@cache
def fitted(make, **options):
    return make("hr", **options).fit(TEXTS, LABELS)


@every_classifier
def test_learns_three_classes(make):
    assert fitted(make).score(*reviews({"good": 20, "bad": 20, "plain": 20}, seed=1)) > 0.95


@every_classifier
@pytest.mark.parametrize(
    "labels",
    [[1, 0], [True, False], [4.5, 1.0], ["+", "-"], [1, "bad"], [("a", 1), ("a", 2)], list(Mood)],
    ids=str,
)
def test_one_example_a_class_with_labels_of_any_type(make, labels):
    model = make("hr").fit(PAIR, labels)
    predicted = model.predict(PAIR).tolist()
    assert [(type(label), label) for label in predicted] == [(type(label), label) for label in labels]
    assert [explanation.label for explanation in model.explain(PAIR)] == labels
    assert model.score(PAIR, labels) == 1


@every_classifier
def test_many_classes(make):
    words = ["pas", "mačka", "konj", "krava", "ovca", "koza", "patka", "guska", "riba"]
    texts = [f"{start} {word}" for word in words for start in ("ovo je", "tu je", "gdje je")]
    model = make("hr").fit(texts, np.repeat(words, 3))
    assert model.predict([f"evo {word}" for word in words]).tolist() == words


@every_classifier
@pytest.mark.parametrize(
    ("texts", "labels", "message"),
    [
        (PAIR, ["a", "a"], "at least two classes"),
        ([], [], "no texts"),
        (PAIR, None, "LexiconClassifier"),
        (PAIR, ["a", "b", "a"], "2 rows but y has 3"),
        (PAIR, ["a", None], "Row 1 of y"),
        (PAIR, [["a"], ["b"]], "one label for each"),
        (["", " \n"], ["a", "b"], "no words"),
        (["x"] * 101, range(101), "limit is 100"),
    ],
)
def test_data_that_teaches_nothing_is_refused(make, texts, labels, message):
    with pytest.raises(InputError, match=message):
        make("hr").fit(texts, labels)


@pytest.mark.parametrize(
    "model",
    [
        SentimentClassifier("en"),
        SentimentClassifier("hr", C=0),
        SentimentClassifier("hr", balance=2),
        SentimentClassifier("hr", random_state="x"),
        SentimentClassifier("hr", tokenizer=LemmaTokenizer("ru")),
        NaiveBayesClassifier("hr", features="trigrams"),
        NaiveBayesClassifier("hr", alpha=-1),
        SVMClassifier("hr", stop_words=["i"]),
    ],
    ids=repr,
)
def test_bad_settings_are_refused_by_fit(model):
    with pytest.raises(InputError):
        model.fit(PAIR, [0, 1])


@every_classifier
def test_the_verdict_explains_the_label(make):
    text = "  Juha\tje bila UŽASNA!"
    (explanation,) = fitted(make).explain([text])
    (word,) = explanation.top(1)
    assert (explanation.label, word.text, word.start, word.end) == ("bad", "UŽASNA", 15, 21)
    assert word.weight > 0


PIECES = st.sampled_from(
    ["odlična", "nije", "loša", "ukusna", "je bila", "ali", " ", ". ", ":)", "😀", "#fina", "7"]
)


@pytest.mark.parametrize(
    ("make", "options"),
    [
        (SentimentClassifier, {}),
        (NaiveBayesClassifier, {"emoticons": True}),
        (NaiveBayesClassifier, {"features": "characters"}),
        (SVMClassifier, {}),
    ],
)
@settings(max_examples=25)
@given(st.lists(st.lists(PIECES | st.text(max_size=4), max_size=8).map(" ".join), min_size=1, max_size=3))
def test_word_weights_add_up_to_the_lead_of_the_label(make, options, texts):
    model = fitted(make, **options)
    scores = model._scores(texts) - model.intercept_
    for text, explanation, label, own in zip(
        texts, model.explain(texts), model.predict(texts), scores, strict=True
    ):
        chosen = model.classes_ == label
        assert explanation.label == label
        assert all(text[word.start : word.end] == word.text for word in explanation.words)
        lead = own[chosen][0] - own[~chosen].mean()
        assert sum(word.weight for word in explanation.words) == pytest.approx(lead, abs=1e-4)


@every_classifier
def test_odd_texts_get_a_label(make):
    texts = ["", "\x00\x01\ud800", "Отличная пицца", "oдличнa 寿司", "a" * 50_000, "jako loša " * 3000]
    labels = fitted(make).predict(texts)
    assert labels[-1] == "bad"
    assert [explanation.label for explanation in fitted(make).explain(texts)] == labels.tolist()


@every_classifier
def test_batches_do_not_change_the_result(make, monkeypatch):
    expected = fitted(make)._scores(TEXTS)
    monkeypatch.setattr(linear, "_BATCH_SIZE", 16)
    assert make("hr").fit(TEXTS, LABELS)._scores(TEXTS) == pytest.approx(expected, abs=1e-3)


def test_workers_give_exactly_the_result_of_one_job(monkeypatch):
    monkeypatch.setattr(linear, "_BATCH_SIZE", 32)
    one, two = (SentimentClassifier("hr", n_jobs=n_jobs).fit(TEXTS, LABELS) for n_jobs in (1, 2))
    assert (one.predict_proba(TEXTS) == two.predict_proba(TEXTS)).all()


@every_classifier
def test_the_commonest_features_stay_when_there_are_too_many(make, monkeypatch):
    monkeypatch.setattr(linear, "_MOST_WEIGHTS", 3 * 24)
    model = make("hr").fit(TEXTS, LABELS)
    assert max(map(len, model.keys_)) == 24
    assert model.predict(["bila"]).shape == (1,)


@every_classifier
@pytest.mark.parametrize("damage", ["keys_", "weights_", "intercept_", "classes_"])
def test_a_model_whose_parts_do_not_fit_is_refused(make, damage, tmp_path):
    model = make("hr").fit(PAIR, [0, 1])
    setattr(model, damage, getattr(model, damage)[:-1])
    save(model, tmp_path / "model.bsnlp")
    with pytest.raises(InputError, match="damaged"):
        load(tmp_path / "model.bsnlp")
