"""Training a tagger, loading it again, and rebuilding the bundled ones."""

import copy
import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsnlp import LemmaTokenizer, load, save
from bsnlp.errors import InputError
from bsnlp.lang import language
from bsnlp.morphology import MorphTagger, rebuild
from bsnlp.morphology.training import corpora
from bsnlp.morphology.training.dialogue import reinflected
from bsnlp.morphology.training.inventory import edit_between
from tests.morphology.treebank import conllu, sentence, treebank


@pytest.fixture(scope="module")
def tagger():
    return MorphTagger("hr").fit(treebank())


def test_new_words_are_tagged_by_analogy(tagger):
    [tokens] = tagger.predict([["Baka", "sluša", "flurbu", "."]])
    assert [token.lemma for token in tokens] == ["baka", "slušati", "flurba", "."]
    assert [token.feats.get("Case") for token in tokens] == ["Nom", None, "Acc", None]
    assert tagger.score(treebank()) == 1
    assert LemmaTokenizer("hr", tagger=tagger)("Zena cuva casu") == ["žena", "čuvati", "čaša"]


def test_the_main_corpus_sets_the_conventions():
    tagger = MorphTagger("hr").fit(treebank()[:18], related=[treebank("AUX")])
    assert tagger.predict([["Žena", "gleda", "kuću", "."]])[0][1].upos == "VERB"


def test_a_multiword_token_is_learned_whole():
    split = sentence("Radit raditi VERB VerbForm=Inf", "ću htjeti AUX Person=1")
    split.multiwords.append((0, 2, "Radiću"))
    [[token]] = MorphTagger("hr").fit([*treebank(), *[split] * 8]).predict([["Radiću"]])
    assert (token.lemma, str(token.feats)) == ("raditi", "Person=1|VerbForm=Inf")


def test_one_word_without_a_lemma_is_enough():
    only = sentence("Da da PART")
    only[0].lemma = ""
    [[token]] = MorphTagger("hr").fit([only]).predict([["Ne"]])
    assert (token.lemma, token.upos) == ("ne", "PART")


@pytest.mark.parametrize(
    ("sentences", "message"),
    [
        ([], "no sentences"),
        ([[]], "no sentences"),
        ([["Ovo", "radi"]], "Row 0 .* not a list of tagged tokens"),
        ([sentence("Da da PART"), sentence("kuća kuća Ncfsn")], "Row 1 .* 'Ncfsn'"),
    ],
)
def test_sentences_that_cannot_teach(sentences, message):
    with pytest.raises(InputError, match=message):
        MorphTagger("hr").fit(sentences)


@pytest.mark.parametrize(
    ("part", "name", "damage"),
    [
        ("guesser", "labels", lambda planes: np.full_like(planes, 255)),
        ("guesser", "steps", lambda steps: steps[:-1]),
        ("lemmas", "sizes", np.zeros_like),
        ("guesser", "key_gaps", lambda planes: planes[:, :3]),
        ("chain", "transitions", lambda steps: steps[:10]),
        ("chain", "trust", lambda _: float("nan")),
        ("inventory", "edits", lambda _: [["", "a", "b", True, [9999]]]),
    ],
)
def test_damaged_weights_are_refused(tagger, tmp_path, part, name, damage):
    broken = copy.deepcopy(tagger)
    broken.weights_[part][name] = damage(broken.weights_[part][name])
    save(broken, tmp_path / "broken.bsnlp")
    with pytest.raises(InputError, match="damaged"):
        load(tmp_path / "broken.bsnlp")


@given(st.text("abn.", min_size=1, max_size=9), st.text("abn", min_size=1, max_size=9))
def test_an_edit_turns_its_word_into_its_lemma(word, lemma):
    prefix, cut, ending = edit_between(word, lemma)
    assert word.removeprefix(prefix).removesuffix(cut) + ending == lemma


def test_verbs_are_put_into_other_persons_if_the_dictionary_agrees():
    rules = [{"from": "Person=3", "to": "Person=2", "endings": "a>axx a>aš"}]
    [made] = reinflected(language("hr"), treebank()[:1], rules)
    assert [token.text for token in made] == ["Gledaš", "kuću", "."]
    assert (made[0].lemma, made[0].feats["Person"]) == ("gledati", "2")


@pytest.fixture
def treebanks(tmp_path, monkeypatch):
    folder = tmp_path / "hr_toy"
    folder.mkdir()
    (folder / "SOURCE.md").write_text("Licence: CC BY-SA 4.0\nCreators: The bsnlp developers\n")
    for split, sentences in (("train", treebank()), ("test", treebank()[:2])):
        (folder / f"{split}.conllu.gz").write_bytes(gzip.compress(conllu(sentences).encode()))
    monkeypatch.setattr(corpora, "recipe", lambda lang: {"corpus": [{"files": ["hr_toy/train"]}]})
    return tmp_path


def test_test_sentences_are_kept_out_of_training(treebanks):
    [kept] = corpora.read_corpora(language("hr"), treebanks)
    assert [found.text for found in kept] == [found.text for found in treebank()[2:]]


def test_rebuilding_refuses_a_noncommercial_treebank(treebanks, capsys):
    (treebanks / "hr_toy" / "SOURCE.md").write_text("Licence: CC BY-NC-SA 4.0\n")
    with pytest.raises(SystemExit):
        rebuild.main([str(treebanks), "bs"])
    assert "hr_toy is not under CC BY-SA" in capsys.readouterr().err
