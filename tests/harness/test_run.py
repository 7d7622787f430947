"""The benchmark harness, run by pytest in a copy of the checkout's test folder."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]
BENCHMARKS = '''"""A made-up paper."""
import pytest
from bsnlp.datasets import load_faq, load_lexicon
from tests.benchmarks.peers import import_peer

class Figure:
    def savefig(self, path, **options):
        path.write_bytes(b"picture")

def test_met(report):
    words = len(load_lexicon("sl_job").scores)
    table = report("Words", data="sl_job", method="Counted.", stand_in="a private list")
    table.row("words", words, paper=7, target=1)
    table.plot(Figure(), "words", "Words")

def test_missed(report):
    report("First", data="none", method="None.").row("F1", 80.0, target=90)
    report("Second", data="none", method="None.").row("F1", 70.0, target=90, known_miss=True)

def test_known_miss(report):
    report("Known", data="none", method="None.").row("F1", 60.0, target=90, known_miss=True)

def test_crash(report):
    report("Partial", data="none", method="None.").row("F1", 1.0)
    raise RuntimeError

def test_no_rows(report):
    report("Empty", data="none", method="None.")

@pytest.fixture(scope="module")
def faq():
    return load_faq("upv-cs")

def test_no_data_in_fixture(faq): ...

def test_no_data():
    load_faq("xquad-ru")

def test_no_peer():
    import_peer("no_such_peer")
'''


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    root = tmp_path_factory.mktemp("harness") / "checkout"
    shutil.copytree(
        CHECKOUT / "tests/benchmarks", root / "tests/benchmarks", ignore=shutil.ignore_patterns("test_*")
    )
    for file in ("pyproject.toml", "tests/__init__.py", "tests/conftest.py"):
        shutil.copy(CHECKOUT / file, root / file)
    (root / "docs").mkdir()
    (root / "tests/benchmarks/test_paper.py").write_text(BENCHMARKS)
    lexicon = root.parent / "shared/data/lexicon/sl_job/Slovene_sentiment_lexicon_JOB.txt"
    lexicon.parent.mkdir(parents=True)
    lexicon.write_text("Word\tAFINN\ndober\t2\nslab\t-2\n")
    return root


def run_pytest(root, *arguments):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("BSNLP_")}
    # Were the harness to download unasked, it would find no such scheme rather than the real server.
    environment |= {"BSNLP_MIRROR": "nowhere://"}
    command = [sys.executable, "-m", "pytest", "-v", "--color=no", *arguments]
    return subprocess.run(
        command, cwd=root, env=environment | {"COLUMNS": "300"}, capture_output=True, text=True
    ).stdout


@pytest.fixture(scope="module")
def output(checkout):
    return run_pytest(checkout, "-m", "benchmark", "--write-docs")


def test_plain_pytest_leaves_benchmarks_out(checkout):
    assert "8 deselected / 0 selected" in run_pytest(checkout, "--collect-only")


def test_targets_decide_the_outcome(output):
    assert "3 failed, 1 passed, 3 skipped, 1 xfailed" in output
    assert "test_missed - Failed: F1 is 80.0, target >= 90\n" in output
    assert "test_known_miss - F1 is 60.0, target >= 90" in output
    assert "A table has no rows" in output


def test_skips_name_what_is_missing(output):
    assert "missing data: faq/upv-cs/FAQv5_questions.csv" in output
    assert "missing data: faq/xquad-ru/xquad.ru.json" in output
    assert "BSNLP_OFFLINE forbids" in output
    assert "the peer no_such_peer is not installed" in output


def test_finished_tables_are_printed_and_written(checkout, output):
    page = (checkout / "docs/benchmarks.md").read_text()
    for text in (output, page):
        assert "| words   | 7     | 2    |      | >= 1: met |" in text
        assert "**Stand-in data**: sl_job, in place of a private list. Counted." in text
        assert text.count("**missed**") == 3
    assert "Partial" not in page
    assert "`pytest -m benchmark -k test_met` on " in page
    assert "![Words](images/words.png)" in page
    assert (checkout / "docs/images/words.png").read_bytes() == b"picture"
