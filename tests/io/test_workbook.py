import datetime
import zipfile

import openpyxl
import pytest

from bsnlp import InputError
from bsnlp.io import workbook
from bsnlp.io.tables import open_table

ROWS = [["Pitanje", "Odgovor"], ["Što?", "Čaj."], ["Gdje?", "Ovdje."]]


def make(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def read(path, optional=(), **options):
    with open_table(path, {"question": None, "answer": None}, dict.fromkeys(optional), **options) as table:
        return [[row[role] for role in ["question", "answer", *optional]] for row in table]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "faq.xlsx"


def test_table_under_a_title_and_away_from_the_corner(path):
    make(path, FAQ=[[], [None, "Česta pitanja"], [], *([None, None, *row] for row in ROWS)])
    with open_table(path, {"question": 3, "answer": None}) as table:
        assert [(row.line, row["question"], row["answer"]) for row in table] == [(5, *ROWS[1]), (6, *ROWS[2])]


def test_cells_read_as_they_are_shown_and_merged_ones_fill_down(path):
    rows = [["a", 0.1 + 0.2, 1.0, "Novac"], ["b", datetime.date(2024, 2, 1), 2], ["c", True, 3]]
    book = make(path, FAQ=[[*ROWS[0], "ID", "Kategorija"], *rows])
    book["FAQ"].merge_cells("D2:D3")
    book.save(path)
    assert read(path, ["id", "category"]) == [
        ["a", "0.3", "1", "Novac"],
        ["b", "2024-02-01", "2", "Novac"],
        ["c", "true", "3", ""],
    ]


def test_choice_of_sheet(path, caplog):
    book = make(path, Staro=ROWS[:2], Upute=[["Pročitajte"]], Prazno=[], FAQ=ROWS, Novo=[ROWS[0], ["a", "b"]])
    book["Staro"].sheet_state = "hidden"
    book.active = 1
    book.save(path)
    assert read(path) == ROWS[1:]
    assert "--sheet chooses another (Novo)" in caplog.text
    assert read(path, sheet="novo") == read(path, sheet=4) == [["a", "b"]]
    with pytest.raises(InputError, match=r"no sheet 'X' \(found: Staro, Upute"):
        read(path, sheet="X")
    with pytest.raises(InputError, match="has no question column"):
        read(path, sheet="Upute")


def test_open_document(tmp_path):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = "".join(f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in ROWS)
    with zipfile.ZipFile(tmp_path / "faq.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="FAQ">{rows}</table:table>')
    assert read(tmp_path / "faq.ods") == ROWS[1:]


def test_a_far_away_cell_is_refused_not_allocated(path):
    book = make(path, FAQ=ROWS)
    book["FAQ"]["XFD1048576"] = "x"
    book.save(path)
    with pytest.raises(InputError, match="stray cell"):
        read(path)


@pytest.mark.parametrize("limit", ["MAX_FILE", "MAX_UNPACKED", "MAX_CELLS"])
def test_limits(path, monkeypatch, limit):
    make(path, FAQ=ROWS)
    monkeypatch.setattr(workbook, limit, 5)
    with pytest.raises(InputError, match="limit"):
        read(path)


@pytest.mark.parametrize(
    ("member", "message"),
    [("word/document.xml", "Word document"), ("a.csv", "ZIP archive"), ("xl/workbook.xml", "damaged")],
)
def test_other_archives(path, member, message):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(member, "x")
    with pytest.raises(InputError, match=message):
        read(path)


def test_truncated_files(path):
    make(path, FAQ=ROWS)
    for data in path.read_bytes()[:1000], b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600):
        path.write_bytes(data)
        with pytest.raises(InputError, match="damaged"):
            read(path)
