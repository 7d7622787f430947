import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.exceptions import NotFittedError

import bsnlp
from bsnlp import InputError, LemmaTokenizer
from bsnlp.sentiment import LexiconClassifier
from bsnlp.sentiment.lexicon import lexicon_scorer


def score(text, lang="lt", **options):
    return LexiconClassifier(lang, **options).decision_function([text])[0]


def paper(text, lang="lt", **options):
    return score(text, lang, method="paper", **options)


def test_the_papers_worked_example():
    assert paper("Filmas labai puikus") == 3


def test_the_papers_method_has_the_faults_that_it_reports():
    assert paper("Žiauriai geras") == -3 + 2
    assert paper("Jis ne blogas") == -2
    assert paper("Valio! Auksas!") == 0
    assert paper("Ji labai sauni", fold_diacritics=True) == 0


def test_a_negation_prefix_makes_another_lemma_in_the_papers_method():
    assert paper("Nedoporučuji", "cs") == 0
    assert paper("Nedoporučuji", "cs", lexicon={"nedoporučovat": -2}) == -2


def test_the_papers_options():
    text = "Puikus filmas, bet siaubas :-)"
    assert paper(text, emoticons=False) == 0
    assert paper(text, emoticons=False, parts_of_speech=["ADJ"]) == 3
    assert paper(text, parts_of_speech=["ADJ"]) == 3 + paper("laimingas")
    assert (paper("saunus"), paper("saunus", fold_diacritics=True)) == (0, 2)


@pytest.mark.parametrize("method", ["paper", "rules"])
def test_synonyms_take_the_polarity_of_their_seeds(method):
    lexicon = {"geras": 2, "puikus": 3, "blogas": -2}
    synonyms = [["geras", "puikus", "doras"], ["blogas", "prastas", "geras"], ["doras", "teisus"]]
    model = LexiconClassifier("lt", method=method, lexicon=lexicon, synonyms=synonyms)
    assert model.decision_function(["doras", "prastas", "geras", "teisus"]).tolist() == [2.5, 0, 2, 0]
    assert score("doras", method=method, lexicon=lexicon, synonyms={"geras": ["doras"]}) == 2


def test_degree_and_mood_scale_a_word():
    texts = ["Vrlo ukusno", "Ukusno", "Donekle ukusno", "Bilo bi ukusno"]
    very, plain, somewhat, would = LexiconClassifier("hr").decision_function(texts)
    assert very > plain > somewhat > 0
    assert plain > would > 0


def test_negation_ends_with_its_clause():
    document = LemmaTokenizer("hr").analyze("Dobro. Nije stigla juha, pizza je ukusna.")
    reading = lexicon_scorer("hr").read(document)
    negated = [token.text for token, flag in zip(document.tokens, reading.negated, strict=True) if flag]
    assert negated == ["stigla", "juha"]
    assert [(document.tokens[hit.start].text, hit.negated) for hit in reading.hits] == [
        ("Dobro", False),
        ("stigla", True),
        ("ukusna", False),
    ]


def test_threshold_widens_neutral():
    texts = ["Sporo.", "Užasno."]
    assert LexiconClassifier("hr", threshold=2).predict(texts).tolist() == ["neutral", "negative"]


def test_explanations_speak_for_the_label():
    (explanation,) = LexiconClassifier("hr").explain(["Lijepo 🙂, ali NIJE ukusno i ide mi na živce"])
    assert explanation.label == "negative"
    assert [(word.text, word.weight > 0, word.note) for word in explanation.words] == [
        ("Lijepo", False, "conceded"),
        ("🙂", False, "conceded"),
        ("ukusno", True, "negated"),
        ("ide mi na živce", True, ""),
    ]


PIECES = "ne nije nema nikad više ali iako strašno dobar loša radi mogu bi u redu :) 👎 #super , . ć"


@given(
    st.lists(st.sampled_from(PIECES.split()) | st.text(max_size=4), max_size=14),
    st.sampled_from(["rules", "paper"]),
)
def test_explanations_are_ordered_slices_that_add_up(pieces, method):
    text = " ".join(pieces)
    model = LexiconClassifier("hr", method=method, tokenizer=LemmaTokenizer("hr", mode="dictionary"))
    (explanation,) = model.explain([text])
    assert explanation.label == model.predict([text])[0]
    edges = [edge for word in explanation.words for edge in (word.start, word.end)]
    assert edges == sorted(edges)
    assert all(word.text == text[word.start : word.end] for word in explanation.words)
    assert sum(word.weight for word in explanation.words) == pytest.approx(
        abs(model.decision_function([text])[0])
    )


TRAINING = {
    "positive": ["Baterija traje.", "Punjač traje.", "Ekran ne titra."] * 6,
    "negative": ["Ekran titra.", "Lampica titra.", "Baterija ne traje."] * 6,
    "neutral": ["Ekran i baterija.", "Punjač i lampica."] * 6,
}
X = [text for texts in TRAINING.values() for text in texts]
Y = [label for label, texts in TRAINING.items() for _ in texts]


def test_induction_learns_through_negation_and_leaves_topics_alone():
    model = LexiconClassifier("hr", lexicon={}, induce=True).fit(X, Y)
    assert {entry.term: np.sign(entry.polarity) for entry in model.entries_} == {"trajati": 1, "titrati": -1}
    assert model.score(X, Y) == 1


def test_induction_adds_to_a_lexicon_and_can_be_written_out(tmp_path):
    model = LexiconClassifier("hr", induce=True).fit(X, [label[:3] for label in Y])
    texts = ["Slika titra.", "Odlično!", "Ne radi.", "Nikad više :)"]
    assert model.predict(texts[:3]).tolist() == ["negative", "positive", "negative"]
    for name in ("words.tsv", "words.csv", "words.xlsx"):
        model.write_lexicon(tmp_path / name)
        reread = LexiconClassifier("hr", lexicon=tmp_path / name).fit()
        assert sorted(reread.entries_) == sorted(model.entries_)


def test_induction_needs_a_fit_with_both_classes():
    model = LexiconClassifier("hr", induce=True)
    with pytest.raises(NotFittedError):
        model.predict(["Dobro"])
    with pytest.raises(InputError, match=r"fit\(texts, labels\)"):
        model.fit(X)
    with pytest.raises(InputError, match="both positive and negative"):
        model.fit(X[:3], Y[:3])
    with pytest.raises(InputError, match="Row 1 of y is '5'"):
        model.fit(X[:2], [1, 5])


@pytest.mark.parametrize("labels", [["pos", "neg"], ["+", "-"], [1, -1], [1, 0], [True, False], [1.0, -1.0]])
def test_score_takes_the_usual_spellings_of_labels(labels):
    assert LexiconClassifier("hr").score(["Dobro", "Loše"], labels) == 1


def test_a_fitted_model_outlives_its_file(tmp_path):
    path = tmp_path / "words.tsv"
    path.write_text("ljut\t2\n", encoding="utf-8")
    bsnlp.save(LexiconClassifier("hr", lexicon=path).fit(), tmp_path / "model.bsnlp")
    path.unlink()
    assert bsnlp.load(tmp_path / "model.bsnlp").predict(["Ljuta paprika"]).tolist() == ["positive"]


def test_a_model_with_unsound_entries_is_refused(tmp_path):
    model = LexiconClassifier("hr", lexicon={"ljut": 2}).fit()
    model.entries_ = (model.entries_[0]._replace(polarity="2"),)
    bsnlp.save(model, tmp_path / "model.bsnlp")
    with pytest.raises(InputError, match="damaged"):
        bsnlp.load(tmp_path / "model.bsnlp")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "sum"}, "Choose from 'rules', 'paper'"),
        ({"parts_of_speech": ["adjective"]}, "Choose from 'ADJ'"),
        ({"parts_of_speech": ["ADJ"], "lexicon": {"dobar": 1}}, "Add a pos column"),
        ({"threshold": -1}, "at least 0"),
        ({"lexicon": 3}, "Give 'bundled'"),
        ({"lexicon": {"dobar": "yes"}}, "Give a number"),
        ({"lexicon": {"dobar": float("nan")}}, "Give a number"),
        ({"lexicon": "missing.tsv"}, "Check the path"),
        ({"synonyms": ["dobar", "valjan"]}, "single string"),
        ({"tokenizer": LemmaTokenizer("ru")}, "same lang"),
    ],
)
def test_bad_settings_name_the_remedy(options, message):
    with pytest.raises(InputError, match=message):
        LexiconClassifier("hr", **options).predict(["Dobro"])


def test_odd_texts_are_neutral():
    texts = ["", "\0\x01\ufffd", "ne " * 3000, "a" * 50_000, "The parcel weighs two kilos.", "#", "ne-"]
    assert set(LexiconClassifier("hr").predict(texts)) == {"neutral"}


def test_a_phrase_can_count_only_under_negation():
    model = LexiconClassifier("hr", lexicon={"!držati punjenje": -2})
    assert model.decision_function(["Ne drži punjenje", "Drži punjenje"]).tolist() == [-3, 0]


def test_a_users_pairing_overrules_the_word_beside_its_noun_only():
    model = LexiconClassifier("hr", lexicon={"hladan": -1, "hladan+sok": 2, "hladan+kava": 0})
    texts = ["Hladni sokovi", "Sok je bio jako hladan", "Hladna juha i sok", "Sok, hladan", "Hladna kava"]
    assert model.predict(texts).tolist() == ["positive", "positive", "negative", "negative", "neutral"]
    assert LexiconClassifier("hr", lexicon={"hladan": -1}).predict(["Visoka cijena"]).tolist() == ["neutral"]
