"""The shipped Bulgarian and Macedonian taggers, on model-labelled sentences."""

import pytest

from bsnlp.morphology import MorphTagger


@pytest.mark.parametrize(
    ("lang", "sentence", "upos", "lemmas"),
    [
        ("bg", "Новите работи са добри", "ADJ NOUN AUX ADJ", "нов работа съм добър"),
        ("bg", "Той не работи в София", "PRON PART VERB ADP PROPN", "аз не работя в София"),
        ("bg", "Децата ще четат бързо", "NOUN AUX VERB ADV", "дете ще чета бързо"),
        ("mk", "Новите работи се добри", "ADJ NOUN AUX ADJ", "нов работа сум добар"),
        ("mk", "Тој не работи во Скопје", "PRON PART VERB ADP PROPN", "тој не работи во Скопје"),
        ("mk", "Децата ќе се вратат утре", "NOUN AUX PRON VERB ADV", "дете ќе се врати утре"),
    ],
)
def test_context_decides(lang, sentence, upos, lemmas):
    [tokens] = MorphTagger.pretrained(lang).predict([sentence.split()])
    assert [token.upos for token in tokens] == upos.split()
    assert [token.lemma for token in tokens] == lemmas.split()


@pytest.mark.parametrize(
    ("lang", "sentence"), [("bg", "Не я видяхме къщата"), ("mk", "Не ја видовме куќата")]
)
def test_features(lang, sentence):
    [[negation, _, verb, noun]] = MorphTagger.pretrained(lang).predict([sentence.split()])
    assert negation.feats == {"Polarity": "Neg"}
    assert [verb.feats[name] for name in ("Number", "Person", "Tense")] == ["Plur", "1", "Past"]
    assert noun.feats == {"Definite": "Def", "Gender": "Fem", "Number": "Sing"}
