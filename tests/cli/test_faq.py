import csv
import json
import socket

import pytest

from bsnlp.faq.reading import SAMPLE

QUERIES = """Upit;Pitanje
Gdje mi je roba?;Kako mogu pratiti pošiljku?
Gdje je sada roba;Kako mogu pratiti pošiljku?
Želim stornirati;Mogu li otkazati narudžbu?
Može li se stornirati?;Mogu li otkazati narudžbu?
Cijena dostave;Koliko košta dostava?
Sve je razbijeno;28
Tko je napisao Hamleta?;
"""


@pytest.fixture
def queries(tmp_path):
    (tmp_path / "queries.csv").write_text(QUERIES, encoding="utf-8")
    return tmp_path / "queries.csv"


def test_search_announces_the_language_and_explains(run):
    status, out, err = run("bsnlp-faq", "search", SAMPLE, "cijena", "dostave", "--explain")
    assert status == 0
    assert "Croatian" in err
    assert out.startswith("1. Koliko košta dostava?")
    assert "dostave = dostava (question)" in out


def test_search_says_when_there_is_no_answer(run):
    assert run("bsnlp-faq", "search", "--sample", "glavni grad Perua").out.startswith("No answer")


def test_search_answers_each_line_of_standard_input(run):
    out = run("bsnlp-faq", "search", "--sample", "-k", 1, "-f", "jsonl", stdin="vatromet\nHamlet\n").out
    assert [json.loads(line)["id"] for line in out.splitlines()] == [14, None]


def test_a_trained_model_knows_the_queries(run, queries, tmp_path):
    model, suggested = tmp_path / "faq.bsnlp", tmp_path / "words.txt"
    assert run("bsnlp-faq", "train", SAMPLE, queries, "-o", model, "--suggest", suggested).status == 0
    assert run("bsnlp-faq", "search", model, "roba").out.startswith("1. Kako mogu pratiti")
    expanded = run("bsnlp-faq", "search", "--sample", "stornirati", "--expansions", suggested)
    assert expanded.out.startswith("1. Mogu li otkazati")
    _, out, err = run("bsnlp-faq", "evaluate", model, queries)
    assert "flatter" in err
    assert "model      1.000" in out
    assert "Croatian" in run("bsnlp-faq", "search", model, "roba", "--lang", "ru").err


def test_evaluate_reports_each_protocol_and_the_worst_misses(run, queries, tmp_path):
    status, out, _ = run(
        "bsnlp-faq", "evaluate", SAMPLE, queries, "--preset", "rm2", "-o", tmp_path / "ranks.csv"
    )
    assert status == 0
    header, *rows = (line.split() for line in out.splitlines()[2:7])
    mrr = {row[0]: float(row[1]) for row in rows}
    assert header == ["MRR", "MAP", "RP", "P", "R", "F1", "answered", "declined"]
    assert list(mrr) == ["cold", "warm", "unseen", "RM2"]
    assert mrr["warm"] > mrr["cold"]
    assert "Sve je razbijeno\n  wanted: Paket je stigao oštećen" in out
    with (tmp_path / "ranks.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["query"] == "Sve je razbijeno"


def test_a_taken_port_is_reported(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, err = run("bsnlp-faq", "serve", "--sample", "--port", taken.getsockname()[1])
    assert status == 1
    assert "already in use" in err


def test_an_empty_key_does_not_leave_the_server_open(run, monkeypatch):
    monkeypatch.setenv("BSNLP_API_KEY", "")
    assert "BSNLP_API_KEY is empty" in run("bsnlp-faq", "serve", "missing.csv", "--port", 0).err


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["serve"], "--sample"),
        (["serve", "missing.xlsx", "--port", 0], "missing.xlsx"),
        (["serve", "--sample", "--cors", "shop.example"], "https://"),
        (["search", SAMPLE, "x", "--answer-column", "Tekst"], "--answer-column"),
        (["train", SAMPLE, "-o", SAMPLE], "destroy"),
        (["train", SAMPLE, "-o", "x.bsnlp", "--preset", "RM1"], "labelled queries"),
    ],
)
def test_mistakes_name_the_remedy(run, args, message):
    status, _, err = run("bsnlp-faq", *args)
    assert status == 1
    assert message in err
