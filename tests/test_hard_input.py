"""Every estimator and command meets the same odd input, and answers or names the remedy."""

import csv
import json
import random
from itertools import permutations
from pathlib import Path

import pytest

import bsnlp
from bsnlp.faq import QuestionTypeClassifier
from bsnlp.sentiment import OpinionLexicon
from tests.cli.conftest import run  # noqa: F401 (a fixture)
from tests.contract.outputs import CASES, every_case, fit, output
from tests.contract.test_contract import BY_NAME, fitted

TEXTS = [
    "a",
    "?!...",
    "Это очень плохой отель.",
    "这是 مرحبا 🙂 Odличna pizzа",
    bytes(range(256)).decode("latin-1"),
    "dobra \ud800 pi\udc80zza\0 je \0",
    "\u0301\u0301 \u200d İ ß ǅ",
    "ab" * 10_000,
]
ROW_OF = {
    "AspectCluePairer": lambda text: ([text, "dobra", text], [(0, 1)], [(1, 3)]),
    "FAQFeatures": lambda text: (text, 0),
    "MorphTagger": str.split,
}
PREDICTING = [
    "bsnlp tokenize {}",
    "bsnlp tag {}",
    "bsnlp parse {}",
    "bsnlp sentiment predict {}",
    "bsnlp sentiment evaluate {}",
    "bsnlp aspects {} -o -",
    "bsnlp keyphrases extract {}",
    "bsnlp keyphrases evaluate {}",
]
TRAINING = [
    "bsnlp sentiment train {}",
    "bsnlp keyphrases train {} --generations 1 --population-size 10",
    "bsnlp-faq train {}",
]
COMMANDS = [*PREDICTING, "bsnlp-faq search {} pizza", *(f"{line} -o new.bsnlp" for line in TRAINING)]
TAKING_A_MODEL = {
    "bsnlp tag {}": "MorphTagger",
    "bsnlp parse {}": "HybridParser",
    "bsnlp sentiment predict {}": "SentimentClassifier",
    "bsnlp aspects {} -o -": "AspectExtractor",
    "bsnlp keyphrases extract {}": "GPKeyphraseExtractor",
}
COLUMNS = ["text", "label", "keyphrases", "question", "answer"]


def rows_of(texts):
    return [[text, ("positive", "negative")[at % 2], "pizza", text, text] for at, text in enumerate(texts)]


def write_table(name, texts):
    with open(name, "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([COLUMNS, *rows_of(texts)])


@pytest.fixture
def shell(run, tmp_path, monkeypatch):  # noqa: F811
    """Run a command line, with a file in place of {}, in a folder that has reviews.csv."""
    monkeypatch.chdir(tmp_path)
    write_table("reviews.csv", ["Pizza je odlična.", "Pizza je užasna."] * 2)
    return lambda line, file="reviews.csv", **options: run(*line.format(file).split(), **options)


def assert_refused(shell, line, file, reason):
    before = set(Path().iterdir())
    status, out, err = shell(line, file)
    assert (status, out) == (1, "")
    assert reason in err
    assert set(Path().iterdir()) == before


@every_case
def test_any_text_gets_an_answer(case):
    rows = list(map(ROW_OF.get(case.name, str), TEXTS))
    assert len(output(case, fitted(case.name), rows)) == len(rows)


@pytest.mark.parametrize(
    ("case", "name", "value"),
    [
        pytest.param(case, name, value, id=f"{case.name}-{name}={value!r}")
        for case in CASES
        for name, value in [("n_jobs", 0), ("n_jobs", "2"), ("random_state", -1)]
        if name in case.make().get_params(deep=False)
    ],
)
def test_a_wrong_shared_argument_is_named(case, name, value):
    with pytest.raises(bsnlp.InputError, match=name):
        output(case, fit(case, case.make().set_params(**{name: value})))


@pytest.mark.parametrize(
    "name",
    ["LexiconClassifier", "QuestionTypeClassifier", "ReviewPolarityClassifier", "ReviewRatingRegressor"],
)
def test_scoring_needs_a_target_for_each_text(name):
    case = BY_NAME[name]
    for X, y, reason in [([], [], "no texts"), (case.X, case.y[1:], "one for each row")]:
        with pytest.raises(bsnlp.InputError, match=reason):
            fitted(name).score(X, y)


@pytest.mark.parametrize("labels", [[1, "place"], [0.5, 1.5]])
def test_labels_keep_their_types(labels, tmp_path):
    questions = ["Koliko traje?", "Gdje je ured?"]
    bsnlp.save(QuestionTypeClassifier("hr").fit(questions, labels), tmp_path / "types.bsnlp")
    assert bsnlp.load(tmp_path / "types.bsnlp").predict(questions).tolist() == labels


@pytest.mark.parametrize("line", COMMANDS)
def test_an_unusable_file_is_refused_and_nothing_is_left(shell, line):
    Path("empty.csv").touch()
    Path("noise.csv").write_bytes(random.Random(0).randbytes(3000))
    Path("folder").mkdir()
    write_table("english.csv", ["The food was great and the staff were kind.", "It is the worst in town."])
    write_table("nul.csv", ["dobra\0 pizza"])
    reasons = {"empty.csv": "empty", "noise.csv": "binary", "english.csv": "--lang", "nul.csv": "NUL"}
    for file, reason in (reasons | {"folder": "Error: folder", "absent.csv": "Check the path"}).items():
        assert_refused(shell, line, file, reason)


@pytest.mark.parametrize("line", COMMANDS)
def test_any_text_in_a_file_is_read(shell, line):
    records = [dict(zip(COLUMNS, row, strict=True)) for row in rows_of(["Pizza je dobra.", *TEXTS])]
    Path("odd.json").write_text(json.dumps(records), encoding="ascii")
    assert shell(f"{line} --lang hr", "odd.json").status == 0


@pytest.mark.parametrize("line", [*TRAINING, "bsnlp tag {} --train", "bsnlp parse {} --train"])
@pytest.mark.parametrize("name", ["-", "scores.csv"])
def test_a_model_is_not_written_as_a_table(shell, line, name):
    assert_refused(shell, f"{line} -o {name}", "reviews.csv", "-o model.bsnlp")


@pytest.mark.parametrize(("line", "name"), [*TAKING_A_MODEL.items(), ("bsnlp-faq search pizza", "FAQRanker")])
def test_a_wrong_model_is_refused(shell, line, name):
    bsnlp.save(BY_NAME[name].make(), "right.bsnlp")
    bsnlp.save(bsnlp.LemmaTokenizer("hr"), "other.bsnlp")
    Path("cut.bsnlp").write_bytes(Path("right.bsnlp").read_bytes()[:200])
    for options, reason in [
        ("right.bsnlp --lang ru", "for Croatian, not Russian"),
        ("other.bsnlp", "holds a LemmaTokenizer"),
        ("cut.bsnlp", "truncated"),
    ]:
        assert_refused(shell, f"{line} --model {options}", "reviews.csv", reason)


@pytest.mark.parametrize(("line", "name"), TAKING_A_MODEL.items())
def test_the_language_of_a_model_helps_to_read_the_file(shell, line, name):
    bsnlp.save(fitted(name), "own.bsnlp")
    Path("old.csv").write_bytes("text\nmeđu\n".encode("cp1250"))
    Path("new.csv").write_bytes("text\nmeđu\n".encode())
    old, new = (shell(f"{line} --model own.bsnlp", file) for file in ("old.csv", "new.csv"))
    assert old[:2] == (0, new.out)


@pytest.mark.parametrize("order", list(permutations(range(3))), ids=str)
def test_the_columns_of_an_opinion_lexicon_may_be_in_any_order(order, tmp_path):
    rows = [("Term", "Type", "Polarity"), ("hrskav", "clue", "2"), ("tijesto", "aspect", "")]
    path = tmp_path / "lexicon.csv"
    path.write_text("".join(",".join(row[at] for at in order) + "\n" for row in rows), encoding="utf-8")
    assert OpinionLexicon.read(path) == OpinionLexicon({"hrskav": 2}, ["tijesto"])
