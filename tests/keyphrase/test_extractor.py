import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

from bsnlp import LANGUAGES, InputError, LemmaTokenizer, load, save
from bsnlp.keyphrase import GPKeyphraseExtractor
from bsnlp.keyphrase.features import DOCUMENT_FEATURES
from tests.keyphrase.samples import articles

X, Y = articles(40)
NEW_X, NEW_Y = articles(10, seed=1)
SMALL = {"top_k": 1, "population_size": 60, "generations": 5, "random_state": 0}

# Model-written. The phrase occurs only outside the nominative, or with an article.
STORIES = {
    "be": ("Гэта гісторыя беларускай літаратуры. Без беларускай літаратуры сумна.", "беларуская літаратура"),
    "bg": ("Говорим за атомната централа. Те работят в атомната централа.", "атомна централа"),
    "bs": ("Govorimo o željezničkoj pruzi. Bez željezničke pruge je teško.", "željeznička pruga"),
    "cs": ("Mluvíme o jaderné elektrárně. Bez jaderné elektrárny to nejde.", "jaderná elektrárna"),
    "hr": ("Govorimo o željezničkoj pruzi. Bez željezničke pruge je teško.", "željeznička pruga"),
    "lt": ("Kalbame apie atominę elektrinę. Jie dirba atominėje elektrinėje.", "atominė elektrinė"),
    "lv": ("Mēs runājam par ekonomisko krīzi. Viņi dzīvo ekonomiskajā krīzē.", "ekonomiskā krīze"),
    "mk": ("Зборуваме за економската криза. Тие живеат во економската криза.", "економска криза"),
    "pl": ("Mówimy o elektrowni jądrowej. Bez elektrowni jądrowej jest trudno.", "elektrownia jądrowa"),
    "ru": ("Мы говорим о железной дороге. Без железной дороги трудно.", "железная дорога"),
    "sk": ("Hovoríme o jadrovej energii. Bez jadrovej energie to nejde.", "jadrová energia"),
    "sl": ("Govorimo o jedrski elektrarni. Brez jedrske elektrarne ne gre.", "jedrska elektrarna"),
    "sr": ("Говоримо о железничкој прузи. Без железничке пруге је тешко.", "железничка пруга"),
    "uk": ("Ми говоримо про атомну станцію. Без атомної станції важко.", "атомна станція"),
}


@pytest.fixture(scope="module")
def fitted():
    return GPKeyphraseExtractor("hr", **SMALL).fit(X, Y)


@pytest.mark.parametrize("lang", LANGUAGES)
def test_one_document_in_every_language(lang):
    text, phrase = STORIES[lang]
    assert GPKeyphraseExtractor(lang, formula="count * length", top_k=1).predict([text]) == [[phrase]]
    best = GPKeyphraseExtractor.pretrained(lang).predict([text])[0][0]
    assert set(best.split()) <= set(phrase.split())


def test_the_pretrained_formula_needs_no_corpus_and_survives_cloning():
    extractor = GPKeyphraseExtractor.pretrained("hr", top_k=2)
    assert set(extractor.formula_.features) <= set(DOCUMENT_FEATURES)
    assert [len(phrases) for phrases in extractor.predict(X[:2])] == [2, 2]
    assert clone(extractor).predict(X[:2]) == extractor.predict(X[:2])


def test_training_learns_what_frequency_misses(fitted):
    assert fitted.score(NEW_X, NEW_Y) >= 0.9
    assert GPKeyphraseExtractor("hr", formula="count", top_k=1).score(NEW_X, NEW_Y) <= 0.2
    assert fitted.formula_.size <= 40


@pytest.mark.parametrize("preset", "ABCD")
def test_the_papers_presets_learn(preset):
    assert GPKeyphraseExtractor("hr", preset=preset, **SMALL).fit(X, Y).score(NEW_X, NEW_Y) >= 0.5


@pytest.mark.parametrize(("name", "start"), [("tf-idf", "tfidf"), ("published", "1 / (tf * tf) +")])
def test_baselines_fit_without_keyphrases(name, start):
    extractor = GPKeyphraseExtractor("hr", preset="A", formula=name).fit(X)
    assert str(extractor.formula_).startswith(start)
    assert len(extractor.predict(NEW_X)[0]) == 5


def test_the_printed_formula_gives_the_same_scores(fitted):
    again = GPKeyphraseExtractor("hr", top_k=1, formula=str(fitted.formula_)).fit(X, Y)
    assert again.extract(NEW_X) == fitted.extract(NEW_X)


def test_one_seed_gives_one_formula_whatever_n_jobs(fitted):
    parallel = GPKeyphraseExtractor("hr", n_jobs=2, **SMALL).fit(X, Y)
    assert (parallel.formula_, parallel.history_) == (fitted.formula_, fitted.history_)


def test_a_fresh_process_loads_it_without_deap(fitted, tmp_path):
    save(fitted, tmp_path / "model.bsnlp")
    code = (
        f"import bsnlp, sys; print(ascii(bsnlp.load(sys.argv[1]).extract({NEW_X!a})), 'deap' in sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, tmp_path / "model.bsnlp"], capture_output=True, text=True
    )
    assert done.stdout.strip() == f"{fitted.extract(NEW_X)!a} False"


def test_damaged_counts_are_refused(tmp_path):
    extractor = GPKeyphraseExtractor.pretrained("hr")
    extractor.corpus_ = replace(extractor.corpus_, phrases={"nafta": -1})
    save(extractor, tmp_path / "model.bsnlp")
    with pytest.raises(InputError, match="damaged"):
        load(tmp_path / "model.bsnlp")


def test_history_plots(fitted):
    figure = pytest.importorskip("matplotlib.figure").Figure()
    axes = fitted.history_.plot(figure.subplots())
    assert [list(line.get_ydata()) for line in axes.lines][::2] == [
        fitted.history_.best,
        fitted.history_.validation,
    ]


def test_verbose_reports_each_generation(capsys):
    GPKeyphraseExtractor("hr", verbose=True, **SMALL).fit(X[:3], Y[:3])
    assert capsys.readouterr().err.count("Generation") == 6


def test_offsets_point_into_the_title_and_the_text():
    title, text = "Cijena nafte", "Zbog cijene  nafte svi brinu."
    [[phrase]] = GPKeyphraseExtractor("hr", formula="count * length", top_k=1).extract([(title, text)])
    assert (phrase.text.lower(), phrase.score) == ("cijena nafte", 4)
    assert (phrase.title_spans, phrase.spans) == (((0, 12),), ((5, 18),))


@given(
    st.lists(
        st.sampled_from(["Nova ", "cijena ", "nafte", "Ivan ", "HNB-a", ". ", "\n", "Київ "]) | st.text()
    )
)
def test_any_text_gives_distinct_phrases_with_true_offsets(pieces):
    text = "".join(pieces)
    [phrases] = GPKeyphraseExtractor.pretrained("hr").extract([text])
    assert len({phrase.text.lower() for phrase in phrases}) == len(phrases) <= 5
    assert [phrase.score for phrase in phrases] == sorted((phrase.score for phrase in phrases), reverse=True)
    for start, end in (span for phrase in phrases for span in phrase.spans):
        assert text[start:end] == text[start:end].strip() != ""


def test_documents_without_words(fitted):
    assert fitted.predict(["", " \n", "?! 42", (None, ""), "nafta"]) == [[], [], [], [], ["nafta"]]


def test_a_tokenizer_without_tags_still_learns():
    extractor = GPKeyphraseExtractor("hr", tokenizer=LemmaTokenizer("hr", mode="dictionary"), **SMALL)
    assert extractor.fit(X, Y).score(NEW_X, NEW_Y) >= 0.5


@pytest.mark.parametrize(
    ("params", "documents", "keyphrases", "message"),
    [
        ({}, X, None, "needs y"),
        ({}, [], [], "no documents"),
        ({}, X, Y[:3], "40 rows"),
        ({}, X[:1], ["nafta"], "one string"),
        ({}, X[:1], [["zlato"]], "None of the keyphrases"),
        ({}, [("a", "b", "c")], Y[:1], "Row 0 of X is not a document"),
        ({"preset": "E"}, X, Y, "preset='E'"),
        ({"top_k": 0}, X, Y, "top_k=0"),
        ({"formula": "tf +"}, X, Y, "formula ends"),
        ({"validation_fraction": 1}, X, Y, "validation_fraction"),
        ({"random_state": "x"}, X, Y, "random_state"),
    ],
)
def test_bad_training_input(params, documents, keyphrases, message):
    with pytest.raises(InputError, match=message):
        GPKeyphraseExtractor("hr", **params).fit(documents, keyphrases)


@pytest.mark.parametrize(("formula", "message"), [(None, "no formula"), ("tf * idf", "reads idf")])
def test_what_needs_fitting_says_so(formula, message):
    with pytest.raises(NotFittedError, match=message):
        GPKeyphraseExtractor("hr", formula=formula).predict(X)
