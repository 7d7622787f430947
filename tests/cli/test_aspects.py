import csv
import json
from html.parser import HTMLParser

import openpyxl
import pytest

from bsnlp import save
from bsnlp.sentiment import AspectExtractor, OpinionLexicon
from bsnlp.sentiment.aspects import summary

ROWS = [
    ["Grad", "Recenzija", "Ocjena"],
    ["Split", "Pizza je odlična, ali konobar nije ljubazan.", 3],
    ["=1+1", "=Odlična pizza <script>alert(1)</script>", 5],
    ["Zadar", "Bilo je užasno!", 1],
]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text, self.marked = [], [], "", []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("href", "src")]
        self.in_mark = tag == "mark"

    def handle_data(self, data):
        self.text += data
        self.marked += [data] * getattr(self, "in_mark", False)
        self.in_mark = False


@pytest.fixture(autouse=True)
def reviews(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    for cell in book.active[3][:2]:
        cell.data_type = "s"
    book.save("reviews.xlsx")


def test_a_spreadsheet_gives_a_table_and_a_report(run, tmp_path):
    status, _, err = run("bsnlp", "aspects", "reviews.xlsx")
    assert (status, "Croatian" in err) == (0, True)
    rows = list(csv.DictReader((tmp_path / "reviews-opinions.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["review"], row["aspect"], row["polarity"], row["Grad"]) for row in rows] == [
        ("1", "pizza", "positive", "Split"),
        ("1", "konobar", "negative", "Split"),
        ("2", "pizza", "positive", "'=1+1"),
        ("3", "", "negative", "Zadar"),
    ]
    assert ROWS[1][1][int(rows[1]["clue_start"]) : int(rows[1]["clue_end"])] == "ljubazan"
    page = Page((tmp_path / "reviews-opinions.html").read_text("utf-8"))
    assert "script" not in page.tags
    assert "svg" in page.tags
    assert "<script>alert(1)</script>" in page.text
    assert {"konobar", "ljubazan", "užasno"} <= set(page.marked)
    assert {link[0] for link in page.links} == {"#"}


def test_a_saved_lexicon_can_be_edited_and_used(run, tmp_path):
    assert run("bsnlp", "aspects", "reviews.xlsx", "--save-lexicon", "words.csv").status == 0
    path = tmp_path / "words.csv"
    path.write_text(path.read_text("utf-8") + "konobar,ignore,,\r\n", "utf-8")
    out = run("bsnlp", "aspects", "reviews.xlsx", "--lexicon", path, "-o", "-", "-f", "jsonl").out
    assert [json.loads(line)["aspect"] for line in out.splitlines()] == ["pizza", None, "pizza", None]


def test_a_saved_model_and_standard_input(run):
    save(AspectExtractor("hr", lexicon=OpinionLexicon({"plav": -1})), "model.bsnlp")
    out = run("bsnlp", "aspects", "-m", "model.bsnlp", "-o", "-", stdin="Juha je plava.\n").out
    assert out.splitlines()[1].split("\t")[:4] == ["1", "juha", "plav", "negative"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--report", "reviews.xlsx"], "named twice"),
        (["-o", "a.csv", "--save-lexicon", "a.csv"], "named twice"),
        (["--save-lexicon", "words.doc"], "csv"),
        (["--lexicon", "absent.csv"], "absent.csv"),
    ],
)
def test_a_fault_leaves_no_file(run, tmp_path, options, message):
    status, _, err = run("bsnlp", "aspects", "reviews.xlsx", *options)
    assert (status, message in err) == (1, True)
    assert [path.name for path in tmp_path.iterdir()] == ["reviews.xlsx"]


def test_the_summary_keeps_the_commoner_aspects_within_its_bound(monkeypatch):
    monkeypatch.setattr(summary, "MOST_ASPECTS", 4)
    gathered = summary.Summary("ne")
    [[opinion]] = AspectExtractor("hr").predict(["Odlična pizza"])
    for number in range(20):
        gathered.add(str(number), "Odlična pizza", [opinion, opinion._replace(aspect=f"rare {number}")])
    assert len(gathered.aspects) <= 4
    assert gathered.aspects["pizza"]["positive"].reviews == 20
    assert len(gathered.aspects["pizza"]["positive"].quotes) == summary.QUOTES_KEPT
