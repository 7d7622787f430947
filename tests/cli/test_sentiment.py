import csv
import io
import json

import pytest

from bsnlp import load, save
from bsnlp.sentiment import LexiconClassifier, NaiveBayesClassifier, SentimentClassifier
from tests.sentiment.supervised.reviews import reviews

TEXTS, LABELS = reviews({"good": 12, "bad": 8})
NEW = "id;komentar;grad\n007;Pizza je bila odlična;Split\n008;=Juha je bila užasna;Čakovec\n"


def table(rows):
    return "text,label\n" + "".join(f"{text},{label}\n" for text, label in rows)


def records(out):
    return list(csv.DictReader(io.StringIO(out), delimiter="\t"))


@pytest.fixture
def sentiment(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "train.csv").write_text(table(zip(TEXTS, LABELS, strict=True)), encoding="utf-8")
    (tmp_path / "new.csv").write_text(NEW, encoding="cp1250")
    save(SentimentClassifier("hr").fit(TEXTS, LABELS), "model.bsnlp")
    return lambda line, stdin="": run("bsnlp", "sentiment", *line.split(), stdin=stdin)


@pytest.mark.parametrize(
    ("name", "added"), [("default", ["p_bad", "p_good"]), ("nb", ["p_bad", "p_good"]), ("svm", ["score"])]
)
def test_train_then_predict_keeps_the_columns(sentiment, name, added):
    status, _, err = sentiment(f"train train.csv -o own.bsnlp -l hr --classifier {name}")
    assert (status, "20 texts: good 12, bad 8" in err) == (0, True)
    first, second = records(sentiment("predict new.csv -m own.bsnlp").out)
    assert list(first) == ["id", "komentar", "grad", "prediction", *added]
    assert (first["id"], first["prediction"]) == ("007", "good")
    assert (second["grad"], second["prediction"], second["komentar"][:2]) == ("Čakovec", "bad", "'=")


def test_the_command_trains_the_model_that_python_does(sentiment):
    sentiment("train train.csv -o own.bsnlp -l hr -j 2")
    assert (load("own.bsnlp").predict_proba(TEXTS) == load("model.bsnlp").predict_proba(TEXTS)).all()
    assert load("own.bsnlp").n_jobs is None


def test_without_a_model_the_lexicon_decides_in_the_detected_language(sentiment):
    status, out, err = sentiment(
        "predict", stdin="Отличный фильм, всем советую\nЭто было ужасно\nЯ иду домой\n"
    )
    assert (status, "Russian" in err) == (0, True)
    assert [row["prediction"] for row in records(out)] == ["positive", "negative", "neutral"]


def test_own_lexicon_as_a_file_or_a_saved_model(sentiment, tmp_path):
    (tmp_path / "words.tsv").write_text("ljut\t2\n", encoding="utf-8")
    save(LexiconClassifier("hr", lexicon="words.tsv").fit(), "words.bsnlp")
    for options in ("--lexicon bundled --lexicon words.tsv -l hr", "-m words.bsnlp"):
        assert records(sentiment(f"predict {options}", stdin="Umak je ljut\n").out)[0]["score"] == "2.0"


@pytest.mark.parametrize("options", ["-m model.bsnlp", "-l hr"])
def test_explain_gives_offsets(sentiment, options):
    row = json.loads(sentiment(f"predict new.csv {options} --explain -f jsonl").out.splitlines()[0])
    word = row["words"][0]
    assert row["komentar"][word["start"] : word["end"]] == word["text"] == "odlična"
    assert records(sentiment(f"predict new.csv {options} --explain").out)[0]["words"].startswith(
        "odlična [14:21] +"
    )


def test_evaluate_prints_scores_and_confusions(sentiment):
    rows = [("Odlično", "1"), ("Izvrsno", "1"), ("Stol", "1"), ("Užasno", "0"), ("Ukusno", "0")]
    assert sentiment("evaluate -l hr", stdin=table(rows)).out.splitlines() == [
        "               precision  recall     F1  texts",
        "negative           1.000   0.500  0.667      2",
        "positive           0.667   0.667  0.667      3",
        "macro average      0.833   0.583  0.667      5",
        "accuracy                          0.600      5",
        "",
        "Confusion matrix (rows: true label, columns: prediction)",
        "          negative  neutral  positive",
        "negative         1        0         1",
        "positive         0        1         2",
    ]


def test_evaluate_writes_a_table_and_warns_of_labels_it_cannot_give(sentiment):
    rows = [("Odlična", "GOOD"), ("Užasna", "bad"), ("Užasna", "so-so")]
    _, out, err = sentiment("evaluate -m model.bsnlp -f json", stdin=table(rows))
    bad, good, _ = json.loads(out)
    assert (good["label"], good["f1"], bad["precision"], bad["as_bad"]) == ("good", 1, 0.5, 1)
    assert "never answers so-so" in err


def test_a_model_with_numbers_for_labels(sentiment):
    save(NaiveBayesClassifier("hr").fit(["odlična", "užasna"], [5.0, 1.5]), "stars.bsnlp")
    out = sentiment("evaluate -m stars.bsnlp -f json", stdin='text,label\nodlična,5\nužasna,"1,5"\n').out
    assert [row["f1"] for row in json.loads(out)] == [1, 1]


def test_folds_print_scores(sentiment):
    status, out, _ = sentiment("train train.csv -l hr --folds 4")
    assert (status, out.splitlines()[4].split()) == (0, ["accuracy", "1.000", "20"])


def test_unlabelled_rows_and_respelt_labels_are_reported(sentiment):
    rows = [("Odlično", "Good"), ("Fino", "good"), ("Stol", ""), ("Užas", "bad")]
    _, _, err = sentiment("train -l hr -o own.bsnlp", stdin=table(rows))
    assert load("own.bsnlp").classes_.tolist() == ["Good", "bad"]
    assert "line 3: reading the label 'good' as 'Good'" in err
    assert "left out: 1, the first at" in err


@pytest.mark.parametrize(
    ("line", "stdin", "message"),
    [
        ("train train.csv", "", "--output"),
        ("train train.csv -o train.csv", "", "destroy the input"),
        ("train train.csv -o x --classifier tree", "", "default, nb or svm"),
        ("train train.csv -l hr --folds 9", "", "too few for 9 folds"),
        ("train -l hr -o x", "text,label\n", "no row with both"),
        ("train -l hr -o x", "text,label\nFino,a\nDobro,a\n", "at least two classes"),
        ("train -l hr -o x", table(("Fino", n) for n in range(200)), "--label-column"),
        ("predict new.csv -m train.csv", "", "model"),
        ("predict new.csv -m model.bsnlp -l ru", "", "Croatian, not Russian"),
        ("predict new.csv -m model.bsnlp --lexicon bundled", "", "Give one of them"),
        ("evaluate -l hr", "text,label\nFino,5\nUžas,2\n", "bsnlp sentiment train"),
    ],
    ids=lambda value: value[:30],
)
def test_errors_name_the_remedy(sentiment, tmp_path, line, stdin, message):
    status, out, err = sentiment(line, stdin=stdin)
    assert (status, out, message in err, "unexpectedly" in err) == (1, "", True, False)
    assert not (tmp_path / "x").exists()


def test_encoding_reaches_the_lexicon(run, tmp_path):
    (tmp_path / "words.tsv").write_bytes("žut\t2\n".encode("iso8859-16"))
    options = "--lang", "hr", "--lexicon", tmp_path / "words.tsv", "--encoding", "iso8859-16"
    assert (
        "\tpositive\t"
        in run("bsnlp", "sentiment", "predict", *options, stdin="Sir je žut".encode("iso8859-16")).out
    )
