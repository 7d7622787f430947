import json

import pytest

from bsnlp.io.tables import open_table
from bsnlp.text import read_conllu

FAST = ("bsnlp", "tokenize", "--lang", "hr", "--mode", "dictionary")
TEXT = "Naručili smo kolače. Nisu radili!\n\nHvala\n"


def test_a_row_for_each_token(run):
    status, out, err = run(*FAST, stdin=TEXT)
    lines = [line.split("\t") for line in out.splitlines()]
    assert (status, err) == (0, "")
    assert lines[0] == ["id", "sentence", "token", "lemma", "kind", "start", "end"]
    assert lines[3] == ["1", "1", "kolače", "kolač", "word", "13", "19"]
    assert lines[-1][:3] == ["2", "1", "Hvala"]


@pytest.mark.parametrize(
    ("options", "first"),
    [
        (["-f", "sentences"], "Naručili smo kolače."),
        (["-f", "sentences", "--abbreviation", "kolače."], "Naručili smo kolače. Nisu radili!"),
        (["-f", "tokens"], "Naručili smo kolače ."),
        (["-f", "lemmas"], "naručiti biti kolač ne biti raditi"),
        (["-f", "lemmas", "--stop-words", "--fold-diacritics"], "naruciti kolac ne raditi"),
    ],
)
def test_line_formats(run, options, first):
    assert run(*FAST, *options, stdin=TEXT).out.splitlines()[0] == first


def test_json_has_offsets_into_its_text(run):
    record = json.loads(run(*FAST, "-f", "json", stdin=TEXT).out)[0]
    tokens = [token for sentence in record["sentences"] for token in sentence["tokens"]]
    assert [record["text"][token["start"] : token["end"]] for token in tokens[-3:]] == ["Nisu", "radili", "!"]
    assert "ne" in record["terms"]


def test_table_in_and_files_out(run, tmp_path):
    source = tmp_path / "reviews.csv"
    source.write_bytes("Šifra;Recenzija\nr 7;Odlični kolači, čak i čaj.\n".encode("cp1250"))
    for name in "out.conllu", "out.xlsx":
        assert run(*FAST, source, "-q", "-o", tmp_path / name) == (0, "", "")
    (sentence,) = read_conllu((tmp_path / "out.conllu").read_text(encoding="utf-8"))
    assert (sentence.comments["sent_id"], sentence[1].lemma) == ("r_7-1", "kolač")
    with open_table(tmp_path / "out.xlsx", {"text": "token"}) as table:
        assert [row["text"] for row in table] == [token.text for token in sentence]


def test_language_is_detected_and_announced(run):
    text = "Мы заказали пиццу, но её так и не привезли."
    _, out, err = run("bsnlp", "tokenize", "--mode", "dictionary", "-f", "lemmas", stdin=text)
    assert "Russian (ru)" in err
    assert "пицца" in out


def test_empty_input(run):
    assert run(*FAST, "-f", "lemmas") == (0, "", "")


def test_two_jobs_give_the_same_output(run):
    texts = "".join(f"Soba {number} je čista.\n" for number in range(600))
    alone = run(*FAST, stdin=texts)
    assert run(*FAST, "--jobs", 2, stdin=texts) == alone


@pytest.mark.parametrize(
    ("options", "stdin", "message"),
    [
        (["--lang", "xx"], "a", "Choose from be"),
        (["--mode", "quick"], "a", "dictionary"),
        (["--format", "pdf"], "a", "--format"),
        (["--format", "xlsx"], "a", "--output"),
        (["--jobs", "0"], "a", "--jobs"),
        (["--scheduler", "wrong://127.0.0.1"], "a", "Cannot reach"),
        (["absent.txt"], "", "Cannot read absent.txt"),
        ([], bytes(range(256)), "binary"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_faults_get_one_line(run, options, stdin, message):
    status, out, err = run(*FAST, *options, stdin=stdin)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert message in err


def test_files_are_never_damaged(run, tmp_path):
    source, output = tmp_path / "in.csv", tmp_path / "out.csv"
    source.write_text("id,text\n" + "1,Dobro\n" * 600 + "2,a,b\n")
    output.write_text("old")
    assert "destroy the input" in run(*FAST, source, "-o", source).err
    assert "line 602" in run(*FAST, source, "-o", output).err
    assert (output.read_text(), len(list(tmp_path.iterdir()))) == ("old", 2)
