import csv
import json

import pytest

from bsnlp import load
from tests.keyphrase.samples import articles

X, Y = articles(12)
QUICK = ("--population-size", 60, "--generations", 5, "-k", 1)
TEXT = "Cijena nafte\n\nCijena nafte opet raste.\nZbog cijene nafte svi brinu.\n"
RANKING = ("--lang", "hr", "--formula", "count * length", "-k", 1)


@pytest.fixture
def table(tmp_path):
    with open(tmp_path / "news.csv", "w", encoding="utf-8", newline="") as file:
        rows = [(*document, "; ".join(phrases)) for document, phrases in zip(X, Y, strict=True)]
        csv.writer(file).writerows([("title", "text", "keywords"), *rows])
    return tmp_path / "news.csv"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "news").mkdir()
    for number, ((title, text), phrases) in enumerate(zip(X, Y, strict=True)):
        (tmp_path / "news" / f"{number:02}.txt").write_text(f"{title}\n\n{text}", encoding="utf-8")
        (tmp_path / "news" / f"{number:02}.key").write_text("\n".join(phrases), encoding="utf-8")
    (tmp_path / "news" / "._00.txt").write_bytes(b"\0\5\26\7")
    return tmp_path / "news"


def test_a_text_is_one_document_and_offsets_are_its_own(run):
    status, out, _ = run("bsnlp", "keyphrases", "extract", *RANKING, "--details", "-f", "jsonl", stdin=TEXT)
    record = json.loads(out)
    assert (status, record["keyphrase"], record["score"]) == (0, "cijena nafte", 6)
    spans = record["title_spans"] + record["spans"]
    assert [TEXT[start:end] for start, end in spans] == ["Cijena nafte", "Cijena nafte", "cijene nafte"]


def test_rows_reads_a_document_on_each_line(run):
    out = run("bsnlp", "keyphrases", "extract", *RANKING, "--rows", stdin="Raste nafta.\nPada dolar.\n").out
    assert out == "id\tkeyphrases\n1\tnafta\n2\tdolar\n"


def test_a_table_keeps_its_other_columns_and_the_language_is_detected(run, table):
    _, out, err = run("bsnlp", "keyphrases", "extract", table, "-k", 2, "-f", "json")
    records = json.loads(out)
    assert [list(record) for record in records] == [["id", "title", "keywords", "keyphrases"]] * len(X)
    assert {len(record["keyphrases"]) for record in records} == {2}
    assert "detected" in err


def test_train_then_extract_and_evaluate(run, table, folder, tmp_path):
    model = tmp_path / "model.bsnlp"
    status, formula, err = run("bsnlp", "keyphrases", "train", table, "-l", "hr", "-o", model, *QUICK)
    assert (status, formula.strip()) == (0, str(load(model).formula_))
    assert "Generation 0" in err
    assert run("bsnlp", "keyphrases", "train", folder, "-l", "hr", "-o", model, "-q", *QUICK) == (
        0,
        formula,
        "",
    )
    lines = run("bsnlp", "keyphrases", "extract", folder, "-m", model).out.splitlines()
    assert lines[1:] == [f"{n:02}.txt\t{best}" for n, [best] in enumerate(load(model).predict(X))]
    measures = dict(
        map(str.split, run("bsnlp", "keyphrases", "evaluate", table, "-m", model).out.splitlines())
    )
    assert list(measures) == ["measure", "documents", "F1@1", "P@1", "R@1", "P@10", "R@10", "GAP"]
    assert float(measures["F1@1"]) == round(100 * load(model).score(X, Y), 1) > 80
    assert "for Croatian" in run("bsnlp", "keyphrases", "extract", table, "-m", model, "-l", "ru").err


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (("extract", "{table}", "--formula", "tf +"), "formula ends"),
        (("extract", "{table}", "--formula", "tf-idf"), "bsnlp keyphrases train"),
        (("extract", "{table}", "-m", "{table}"), "not a bsnlp model"),
        (("extract", "{empty}"), "no .txt or .md files"),
        (("extract", "{folder}/._00.txt"), "binary"),
        (("extract", "{folder}", "-o", "{folder}/00.txt"), "among the documents"),
        (("train", "{table}", "-o", "{table}"), "destroy the input"),
        (("train", "{table}", "-o", "{empty}/m.bsnlp", "--preset", "E"), "preset='E'"),
        (("evaluate", "{table}", "--keyphrases-column", "tags"), "tags"),
        (("evaluate", "{folder}"), "03.key"),
    ],
)
def test_faults_are_explained(run, table, folder, tmp_path, args, message):
    (tmp_path / "empty").mkdir()
    (folder / "03.key").unlink()
    filled = [arg.format(table=table, folder=folder, empty=tmp_path / "empty") for arg in args]
    status, _, err = run("bsnlp", "keyphrases", *filled, "-l", "hr")
    assert (status, message in err) == (1, True), err
    assert not list((tmp_path / "empty").iterdir())
