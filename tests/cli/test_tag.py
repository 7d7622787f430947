import io

import pytest

from bsnlp.text import read_conllu
from tests.morphology.treebank import conllu, treebank

TAG = ("bsnlp", "tag", "--lang", "hr")
AWKWARD = "Nisu\u00a0stigle! :(\n\n# 10 000 kn_ | c\u030cas\u030ca \u200b www.example.com 😀\n_\n"


@pytest.fixture
def gold(tmp_path):
    path = tmp_path / "gold.conllu"
    path.write_text(conllu(treebank("AUX")), encoding="utf-8")
    return path


def test_text_becomes_conllu(run):
    status, out, err = run(*TAG, stdin="Naručili smo pizze! Hvala.\n")
    first, second = read_conllu(out)
    assert (status, err) == (0, "")
    assert [(token.lemma, token.upos) for token in first][:2] == [("naručiti", "VERB"), ("biti", "AUX")]
    assert (first.text, second.comments["sent_id"]) == ("Naručili smo pizze!", "1-2")


@pytest.mark.parametrize("kind", ["text", "words"])
def test_the_official_validator_accepts_the_output(run, kind):
    udtools = pytest.importorskip("udtools")
    _, out, _ = run(*TAG, "--input", kind, stdin=AWKWARD)
    for text, valid in ((out, True), (out.replace("\t_\t", "\t\t", 1), False)):
        validator = udtools.Validator(lang="hr", level=1, output=None)
        assert validator.validate_file_handle(io.StringIO(text)).passed() is valid


def test_conllu_is_tagged_anew_and_keeps_its_other_columns(run):
    row = "# sent_id = a\n1\tKuće\t_\tX\tN\t_\t0\troot\t_\tNote=1\n"
    [sentence] = read_conllu(run(*TAG, "--input", "conllu", stdin=row).out)
    [token] = sentence
    assert (token.lemma, token.upos, token.xpos, token.head, token.misc) == ("kuća", "NOUN", "N", 0, "Note=1")
    assert sentence.comments["sent_id"] == "a"


def test_train_then_evaluate_and_tag(run, gold, tmp_path):
    model = tmp_path / "own.bsnlp"
    status, _, err = run(*TAG, "--train", gold, "--related", gold, "-o", model)
    assert status == 0
    assert "learning contexts, 5 of 5" in err
    assert (
        run("bsnlp", "tag", "--evaluate", gold, "-m", model).out
        == "upos\t100.00\nfeats\t100.00\nlemma\t100.00\n"
    )
    assert "\tgledati\tAUX\t" in run("bsnlp", "tag", "-m", model, stdin="Žena gleda kuću.").out
    assert "model for Croatian" in run("bsnlp", "tag", "-m", model, "--lang", "ru", stdin="Да").err


@pytest.mark.parametrize(
    ("options", "stdin", "message"),
    [
        (["--train"], "", "--output"),
        (["--train", "-o", "own.bsnlp"], "", "no sentences"),
        (["--train", "-o", "own.bsnlp"], "Obični tekst.\n", "10 tab-separated columns"),
        (["--evaluate"], "1\tDa" + "\t_" * 8, "no parts of speech"),
        (["--related", "other.conllu"], "Da", "--train"),
        (["--input", "xml"], "Da", "text, words, conllu"),
        (["-o", "tags.xlsx"], "Da", "tags.conllu"),
    ],
)
def test_faults_name_the_remedy_and_write_nothing(run, tmp_path, monkeypatch, options, stdin, message):
    monkeypatch.chdir(tmp_path)
    status, out, err = run(*TAG, *options, stdin=stdin)
    assert (status != 0, out, list(tmp_path.iterdir())) == (True, "", [])
    assert message in err
