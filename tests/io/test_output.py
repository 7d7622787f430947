import csv
import json
import os
import stat

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsnlp import InputError
from bsnlp.io import xlsx
from bsnlp.io.output import as_text, atomic_write, table_writer
from bsnlp.io.tables import open_table


def write(path, columns, rows):
    with table_writer(path, columns) as add:
        for row in rows:
            add(row)
    return path


@pytest.mark.parametrize("extension", ["csv", "tsv", "jsonl", "json", "xlsx", "csv.gz"])
def test_what_is_written_is_read_back(tmp_path, extension):
    text = 'Čaj; "da",\n\t<b>&\u2028\x1b _x0041_ 👍'
    rows = [[text, np.float32(-1.5), ["a, b", "c"]], {"text": "x", "rating": np.int64(2)}]
    path = write(tmp_path / f"out.{extension}", ["text", "rating", "keyphrases"], rows)
    with open_table(path, dict.fromkeys(["text", "rating", "keyphrases"])) as table:
        read = [(row["text"], row.number("rating"), row.items("keyphrases")) for row in table]
    assert read == [(text, -1.5, ["a, b", "c"]), ("x", 2, [])]


@pytest.mark.parametrize("cell", ["=1+1", "+A1", "-2+3", "@SUM(1)", " =1", "\t=1", "＝1"])
def test_formulas_become_text(cell):
    assert as_text(cell).startswith("'")


@pytest.mark.parametrize("cell", ["-5", "-0,5", "+1", "-1e-3", "-", "+", "a=b", "da ;-) ne", "a\n- b"])
def test_numbers_and_prose_are_left_alone(cell):
    assert as_text(cell) == cell


def test_no_formula_appears_under_another_separator(tmp_path):
    path = write(tmp_path / "out.csv", ["=A1", "b"], [["x", "a;=1+1;@SUM(1)\n=A1"]])
    for separator in ",;":
        rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines(), delimiter=separator)
        assert not any(cell.startswith(("=", "@")) for row in rows for cell in row)


def test_excel_gets_text_as_text_and_numbers_as_numbers(tmp_path):
    path = write(tmp_path / "out.xlsx", list("abcd"), [["=1+1", -2.5, 0, 2**60]])
    cells = openpyxl.load_workbook(path).active[2]
    assert [cell.value for cell in cells] == ["=1+1", -2.5, 0, str(2**60)]
    assert [cell.data_type for cell in cells] == list("snns")


def test_no_column_hides_another(tmp_path):
    path = write(tmp_path / "out.json", ["label", "", "label"], [["a", float("nan"), "c"]])
    assert json.loads(path.read_text()) == [{"label": "a", "column_2": None, "label_2": "c"}]
    assert json.loads(write(path, ["label"], []).read_text()) == []


def test_what_excel_cannot_hold_is_refused(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="cell A2 is longer"):
        write(tmp_path / "out.xlsx", ["text"], [["👍" * 20_000]])
    monkeypatch.setattr(xlsx, "MAX_ROWS", 2)
    with pytest.raises(InputError, match="2 rows"):
        write(tmp_path / "out.xlsx", ["text"], [["a"], ["b"]])
    with pytest.raises(InputError, match="as 'xls'"):
        write(tmp_path / "out.xls", ["text"], [])
    assert not list(tmp_path.iterdir())


def test_an_interruption_leaves_the_old_file_alone(tmp_path):
    def rows():
        yield ["new"]
        raise KeyboardInterrupt

    (tmp_path / "out.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path / "out.csv", ["text"], rows())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(os.name != "posix", reason="needs links, modes and named pipes")
def test_links_modes_and_pipes_survive(tmp_path):
    target, link, pipe = tmp_path / "target", tmp_path / "link", tmp_path / "pipe"
    target.touch(0o600)
    link.symlink_to(target)
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        for path in link, pipe:
            with atomic_write(path) as file:
                file.write("new")
        assert reader.read() == "new"
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == ("new", 0o600)
    assert (link.is_symlink(), pipe.is_fifo()) == (True, True)


@given(rows=st.lists(st.lists(st.text('a,;"\t\r\n=-1 '), min_size=2, max_size=2)))
def test_the_csv_module_reads_all_but_added_apostrophes(tmp_path_factory, rows):
    path = write(tmp_path_factory.getbasetemp() / "any.csv", ["a", "b"], rows)
    with open(path, encoding="utf-8-sig", newline="") as file:
        assert [[cell.replace("'", "") for cell in row] for row in csv.reader(file)][1:] == rows
