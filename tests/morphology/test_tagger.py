"""The bundled taggers."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsnlp import load, save
from bsnlp.errors import InputError
from bsnlp.lang import LANGUAGES, language
from bsnlp.morphology import MorphTagger
from bsnlp.morphology.engine.opencorpora import OpenCorpora
from bsnlp.morphology.engine.tagset import UPOS
from bsnlp.morphology.frequency import package_folder


def tag(lang, text):
    return MorphTagger.pretrained(lang).predict([text.split()])[0]


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_language_has_small_weights_and_a_card(lang):
    assert language(lang).path("tagger.bsnlp").stat().st_size < 3 * 2**20
    assert language(lang).path("tagger.md").parent.name == lang


@pytest.mark.parametrize(
    ("lang", "text", "word", "expected"),
    [
        ("ru", "Нож сделан из стали .", "стали", "сталь NOUN Case=Gen"),
        ("ru", "Они стали друзьями .", "стали", "стать VERB Tense=Past"),
        ("ru", "Мы купили ёлку", "ёлку", "елка NOUN Case=Acc"),
        ("ru", "НЕ ПОКУПАЙТЕ ЭТОТ ТОВАР", "ПОКУПАЙТЕ", "покупать VERB Mood=Imp"),
        ("hr", "Naručili smo pizze !", "pizze", "pizza NOUN Gender=Fem"),
        ("hr", "Živi u Karlovcu .", "Karlovcu", "Karlovac PROPN Case=Loc"),
        ("hr", "racunala nisu radila", "racunala", "računalo NOUN Gender=Neut"),
        ("hr", "To nije istina .", "nije", "biti AUX Polarity=Neg"),
        ("bs", "Nemam vremena .", "vremena", "vrijeme NOUN Case=Gen"),
        ("sr", "Немам времена .", "времена", "vreme NOUN Case=Gen"),
        ("cs", "Obsluha byla nepříjemná .", "nepříjemná", "příjemný ADJ Polarity=Neg"),
        ("pl", "Zrobilibyśmy to .", "Zrobilibyśmy", "zrobić VERB Person=1"),
        ("be", "Гэта яго ўласны дом .", "ўласны", "уласны ADJ Case=Nom"),
    ],
)
def test_words_in_context(lang, text, word, expected):
    token = tag(lang, text)[text.split().index(word)]
    lemma, upos, feature = expected.split()
    assert (token.lemma, token.upos) == (lemma, upos)
    assert feature in str(token.feats).split("|")


def test_tokens_that_are_not_words_get_fixed_tags_and_keep_their_text():
    tokens = tag("ru", "Смотри https://example.com/A @Ivan #Ура 😀 :) a@example.com ⸘ 12")[1:]
    assert [token.upos for token in tokens[:-1]] == ["SYM", "PROPN", "X", "SYM", "SYM", "SYM", "PUNCT"]
    assert [token.lemma for token in tokens] == [token.text for token in tokens]


def test_candidates_are_ranked_and_start_with_the_prediction():
    words = ["Они", "стали", "друзьями"]
    [candidates] = MorphTagger.pretrained("ru").predict_candidates([words], k=20)
    for token, analyses in zip(tag("ru", " ".join(words)), candidates, strict=True):
        scores = [analysis.score for analysis in analyses]
        assert analyses[0][:3] == (token.lemma, token.upos, token.feats)
        assert scores == sorted(scores, reverse=True)
        assert sum(map(math.exp, scores)) == pytest.approx(1, abs=1e-3)
    assert {"стать", "сталь"} <= {analysis.lemma for analysis in candidates[1]}
    assert MorphTagger.pretrained("ru").predict_candidates([words], k=1)[0][1] == candidates[1][:1]


def test_empty_and_very_long_sentences():
    empty, long = MorphTagger.pretrained("hr").predict([[], ["Mačka", "gleda", "kuću", "."] * 600])
    assert empty == []
    assert [token.lemma for token in long] == ["mačka", "gledati", "kuća", "."] * 600


@pytest.mark.parametrize("lang", ["hr", "ru"])
@given(words=st.lists(st.text(max_size=60) | st.text("aečİß-.1Аеёст\0\x01\ud800", max_size=45), max_size=6))
def test_any_strings_get_a_tag(lang, words):
    [tokens] = MorphTagger.pretrained(lang).predict([words])
    assert [token.text for token in tokens] == words
    assert all(token.upos in UPOS and bool(token.lemma) == bool(token.text) for token in tokens)


def test_threads_share_a_model():
    texts = [f"Они стали друзьями {number} раз" + " снова" * number for number in range(40)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(tag, ["ru"] * 40, texts)) == [tag("ru", text) for text in texts]


def test_bundled_weights_are_neither_pickled_nor_saved(tmp_path):
    tagger = MorphTagger.pretrained("hr")
    expected = tagger.predict([["Radi"]])
    save(tagger, tmp_path / "tagger.bsnlp")
    assert max(len(pickle.dumps(tagger)), (tmp_path / "tagger.bsnlp").stat().st_size) < 1000
    assert load(tmp_path / "tagger.bsnlp").predict([["Radi"]]) == expected


@pytest.mark.parametrize(
    ("sentences", "message"),
    [(["Ovo radi."], "not a list of words"), ([["Ovo", 3]], "Row 1 of sentence 0"), ("Ovo", "single string")],
)
def test_input_that_is_not_word_lists(sentences, message):
    with pytest.raises(InputError, match=message):
        MorphTagger.pretrained("hr").predict(sentences)


@pytest.mark.parametrize(
    ("lang", "words"), [("ru", "стали елки наилучшие люди все"), ("uk", "п'ять найкращого мати")]
)
def test_our_reader_agrees_with_pymorphy(lang, words):
    import pymorphy3

    theirs = pymorphy3.MorphAnalyzer(lang=lang)
    ours = OpenCorpora(package_folder(f"pymorphy3_dicts_{lang}") / "data")
    for word in words.split():
        expected = {(parse.normal_form.replace("ё", "е"), str(parse.tag)) for parse in theirs.parse(word)}
        assert {(lemma, ours.tags[number]) for lemma, number, _ in ours.readings(word)} == expected
    assert ours.readings("ъъъ") == []
