import csv
import gzip
import io
import json
import sys
import tomllib
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsnlp import LANGUAGES, InputError
from bsnlp.io import jsonrows
from bsnlp.io.cells import parse_items, parse_number
from bsnlp.io.delimited import read_records
from bsnlp.io.roles import Roles
from bsnlp.io.tables import open_table
from bsnlp.lang import language

FAQ = {"question": None, "answer": None}
TEXT = {"text": None}
ENTRIES = [("Što nudite?", "Čaj, kavu i sok."), ("Gdje ste?", "U središtu.")]
RECORDS = [dict(zip(FAQ, entry, strict=True)) for entry in ENTRIES]
BODY = 'Što nudite?,"Čaj, kavu i sok."\nGdje ste?,U središtu.\n'
SEMICOLONS = "Što nudite?;Čaj, kavu i sok.\nGdje ste?;U središtu.\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")

    def read(data, required=FAQ, optional=None, name="faq.csv", **options):
        (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
        with open_table(folder / name, required, optional, **options) as table:
            rows = list(table)
        assert all(len(row.cells) == len(table.header) for row in rows)
        return [tuple(row[role] for role in [*required, *(optional or ())]) for row in rows]

    return read


SAVED = {
    "plain.csv": "question,answer\n" + BODY,
    "semicolons.csv": "PITANJE;Odgovor:\n" + SEMICOLONS,
    "tabs.csv": "Klausimas\tAtsakymas\n" + SEMICOLONS.replace(";", "\t"),
    "bars.txt": "Питање|Одговор\n" + SEMICOLONS.replace(";", "|"),
    "declared.csv": "sep=~\nВопрос из БЗ~Ответ из БЗ\n" + SEMICOLONS.replace(";", "~"),
    "title.csv": "Pitanja i odgovori;\n;\nOtazka;Odpoved\n\n" + SEMICOLONS + ";\n \n",
    "metadata.csv": "Autor;Ana\nDatum;1. 2. 2024.\nPitanje;Odgovor\n" + SEMICOLONS,
    "longer_names.csv": "Customer question text,ourAnswer\n" + BODY,
    "about.csv": "Question ID;Question text;Answer date;Answer text\n"
    "1;Što nudite?;x;Čaj, kavu i sok.\n2;Gdje ste?;y;U središtu.\n",
    "spaces.csv": 'question, answer\n"Što nudite?" , "Čaj, kavu i sok." \nGdje ste?, U središtu.',
    "trailing.csv": "question;answer\n" + SEMICOLONS.replace("\n", ";\n"),
    "joined.csv": "\ufeffquestion,answer\n" + BODY.replace("\nGdje", "\n\ufeffquestion,answer\nGdje"),
    "unicode.txt": ("Pitanje\tOdgovor\r\n" + SEMICOLONS.replace(";", "\t")).encode("utf-16"),
    "windows.CSV": ("Pitanje;Odgovor\r\n" + SEMICOLONS).encode("cp1250"),
    "packed.csv.gz": gzip.compress(("question,answer\n" + BODY).encode()),
    "misnamed.xlsx": "question,answer\n" + BODY,
    "array.json": json.dumps(RECORDS, indent=1),
    "wrapped.json": json.dumps({"version": 1, "faq": RECORDS}),
    "keyed.json": json.dumps(dict(zip("xy", RECORDS, strict=True))),
    "nested.json": json.dumps([{"faq": record} for record in RECORDS]),
    "rows.json": json.dumps([list(FAQ), *ENTRIES]),
    "columns.json": json.dumps({key: [record[key] for record in RECORDS] for key in FAQ}),
    "pandas.json": json.dumps({key: {n: record[key] for n, record in enumerate(RECORDS)} for key in FAQ}),
    "lines.jsonl": "\n\n".join(map(json.dumps, RECORDS)),
    "lines.json": "\n".join(map(json.dumps, RECORDS)),
    "no_extension": json.dumps(RECORDS),
}


@pytest.mark.parametrize("name", SAVED)
def test_every_way_of_saving_gives_the_same_rows(read, name):
    assert read(SAVED[name], name=name) == ENTRIES


@pytest.mark.parametrize("name", ["semicolons.csv", "lines.jsonl", "windows.CSV", "packed.csv.gz"])
def test_standard_input(monkeypatch, name):
    data = SAVED[name].encode() if isinstance(SAVED[name], str) else SAVED[name]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    with open_table(None, FAQ) as table:
        assert table.peek(1)[0]["question"] == "Što nudite?"
        assert [(row["question"], row["answer"]) for row in table] == ENTRIES


@pytest.mark.parametrize("code", LANGUAGES)
def test_each_language_names_every_role(code):
    names = tomllib.loads(language(code).path("headers.toml").read_text(encoding="utf-8"))["names"]
    del names["other"]
    assert len(names) == 11
    header = [spellings[0].upper() for spellings in names.values()]
    assert Roles(dict.fromkeys(names), {}).match(header).columns == {r: n for n, r in enumerate(names)}


def test_columns_by_name_or_number(read):
    assert read("Upit x,Rezultat\n" + BODY, {"question": "upit X", "answer": "2"}) == ENTRIES
    assert read("Pitanje,Rezultat\n" + BODY, {"question": 1, "answer": 2}) == ENTRIES


def test_without_a_header_no_row_is_lost(read):
    assert read(BODY, {"question": 1, "answer": 2}) == ENTRIES
    rows = [("Loše", "no"), ("Dobar tekst", "1"), ("Slabo", "no")]
    assert read("\n".join(map(",".join, rows)), {"text": "1", "label": "2"}) == rows


def test_queries_and_the_questions_they_point_to(read):
    data = "Вопрос пользователя;Ответ сотрудника;Вопрос из БЗ;Ответ из БЗ\nа;б;в;г\n"
    assert read(data, {"query": None, "relevant": None}) == [("а", "в")]


def test_optional_columns_and_keys(read):
    data = "Tema;Pitanje;Odgovor;Kategorija 1;Kategorija 2;ID\nt;p;o;k1;k2;7.0\n"
    assert read(data, FAQ, {"category": None, "id": None, "title": None}) == [("p", "o", "k1", "7", "")]


@pytest.mark.parametrize(
    "lines",
    [
        ["Tekst, koji čitam", "Dobro, hvala"],
        ["tekst"],
        ['"Navodnik bez kraja', "[1] Bilješka; druga"],
        ["[1] Bilješka", "{ne} JSON"],
        ["  Uvučeno", "a\tb"],
    ],
)
def test_plain_text_is_taken_as_it_is(read, lines):
    assert read("\n\n".join(lines), TEXT, name="notes.txt") == [(line,) for line in lines]


@pytest.mark.parametrize("start", ["", "Recenzija\n", "# Izvoz\ntext\n", "Naš izvoz\n\ntext\n"])
def test_one_column_keeps_its_commas(read, start):
    data = 'Dobro, hvala\n"Dva\nretka"\n"Orao" je dobar, stvarno\nLoše, sporo\n'
    texts = ["Dobro, hvala", "Dva\nretka", '"Orao" je dobar, stvarno', "Loše, sporo"]
    assert read(start + data, TEXT) == [(text,) for text in texts]


@pytest.mark.parametrize("name", ["a.csv", "a.txt"])
def test_a_title_that_names_the_role_is_not_the_header(read, name):
    assert read("Recenzije\nid;tekst\n1;Dobro\n2;Loše\n", TEXT, name=name) == [("Dobro",), ("Loše",)]


@pytest.mark.parametrize("second", ["Drugi", 'Drugi od 5"'])
def test_tsv_that_does_not_quote(read, caplog, second):
    assert read(f'id\ttext\n1\t"Prvi\n2\t{second}\n', TEXT, name="a.tsv") == [('"Prvi',), (second,)]
    assert "line 2: a quote is left open" in caplog.text


def test_short_row_is_padded_with_a_warning(read, caplog):
    assert read("text,id\na,1\nb\nc,3\n", TEXT, {"id": None}) == [("a", "1"), ("b", ""), ("c", "3")]
    assert "line 3" in caplog.text


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.csv", "Pitanje,Iznos\na,b\n", r"no answer column \(found: Pitanje, Iznos\).*--answer-column"),
        ("a.csv", BODY, "no question column.*give each column's number"),
        ("a.csv", "question,answer,answer\na,b,c\n", r"answer column could be 2 \(answer\) or 3"),
        ("a.csv", "question,answer\na,b\nc,d, e\n", "line 3 should have 2 cells but has 3"),
        ("a.csv", "question,answer\na,b\nc\n", "line 3 should have 2 cells but has 1"),
        ("a.csv", 'question,answer\na,"b\nc,d\n', "line 2: a quoted cell"),
        ("a.csv", 'question,answer\na,"b\nc,"d"\n', "line 2: a quoted cell"),
        ("a.csv", "question,answer\n" + "," * 20_000, "limit of 16,384"),
        ("a.csv", "\n \n", "is empty"),
        ("a.csv", "```csv\nquestion,answer\n```", "Markdown fence"),
        ("a.xls", "<html><table>", "HTML"),
        ("a.json", '[{"question": "a", "answer": "b"},\n{"question": }]', "line 2: this is not valid JSON"),
        ("a.json", '[{"question": "a", "answer": "b"}', "closing bracket"),
        ("a.json", '[{"question": "a", "answer": "b"}, {"question": "c"}]', "record 2 has no 'answer'"),
        ("a.json", '[{"question": "a", "answer": "b"}, "c"]', "record 2 is not like"),
        ("a.json", '{"question": "a", "answer": "b", "answer": "c"}', "'answer' twice"),
        ("a.json", '{"a": [{}], "b": [{}]}', "several lists"),
        ("a.json", '["a"]', "bare values"),
        ("a.json", "[" * 100_000, "nested past the limit"),
        ("a.json", "[" * 50 + "]" * 50, "nested past the limit"),
    ],
    ids=lambda value: value[:25],
)
def test_faults_are_named(read, name, data, message):
    with pytest.raises(InputError, match=message):
        read(data, name=name)


def test_a_column_of_something_else_is_not_text(read):
    with pytest.raises(InputError, match=r"no text column \(found: id\)"):
        read("id\n1\n2\n", TEXT)


def test_wrong_flags(read, tmp_path):
    with pytest.raises(InputError, match=r"no column 'Tip'.*--category-column"):
        read(SAVED["plain.csv"], FAQ, {"category": "Tip"})
    with pytest.raises(InputError, match="no sheets"):
        read(SAVED["plain.csv"], sheet="1")
    with pytest.raises(InputError, match="is a folder"), open_table(tmp_path, FAQ):
        pass


def test_json_values(tmp_path):
    path = tmp_path / "a.jsonl"
    path.write_text('{"id": 1259773105888808961, "text": "a\\ud83d", "keywords": ["b, c"], "rating": null}')
    with open_table(path, TEXT, dict.fromkeys(["id", "keyphrases", "rating"])) as table:
        (row,) = table
    assert (row["id"], row["text"], row.items("keyphrases")) == ("1259773105888808961", "a\ufffd", ["b, c"])
    with pytest.raises(InputError, match="record 1: the rating is empty"):
        row.number("rating")
    with pytest.raises(InputError, match="the text 'a\ufffd' is not a number"):
        row.number("text")


def test_json_value_limit(read, monkeypatch):
    monkeypatch.setattr(jsonrows, "MAX_VALUE", 1000)
    assert len(read(json.dumps(RECORDS * 2000), name="a.json")) == 4000
    with pytest.raises(InputError, match="longer than the limit"):
        read(json.dumps({"faq": RECORDS * 2000}), name="a.json")


def test_numbers():
    cells = ["4,5", "4.5", "−1", "1\xa0234,5", "1.234,5", "1,234.5", "1.234.567", "1e2", ",5"]
    assert list(map(parse_number, cells)) == [4.5, 4.5, -1, 1234.5, 1234.5, 1234.5, 1234567, 100, 0.5]
    assert {parse_number(cell) for cell in ["", "nan", "1e999", "4/5", "1.2.3", "1,2,3", "1_0"]} == {None}


@pytest.mark.parametrize(
    "cell", ["čaj, sok 0,5", "čaj;sok 0,5;", "čaj\nsok 0,5", "['čaj', 'sok 0,5']", '["\\u010daj", "sok 0,5"]']
)
def test_lists(cell):
    assert parse_items(cell) == ["čaj", "sok 0,5"]


cells = st.text('ač ,;"\n|', max_size=6)


@given(rows=st.lists(st.lists(cells, min_size=2, max_size=3)), separator=st.sampled_from(",;\t"))
def test_what_the_csv_module_writes_is_read_back(rows, separator):
    file = io.StringIO()
    csv.writer(file, delimiter=separator, lineterminator="\n").writerows(rows)
    assert [row for _, row in read_records(file.getvalue().split("\n")[:-1], separator, "a")] == rows


values = st.recursive(
    st.none() | st.booleans() | st.text(max_size=30),
    lambda inner: st.lists(inner) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=8,
)


@given(items=st.lists(values), size=st.integers(1, 40))
def test_json_is_the_same_however_it_is_cut(items, size):
    text = json.dumps(items)
    pieces = (text[start : start + size] for start in range(0, len(text), size))
    assert list(jsonrows.read_values(pieces, "a")) == items


SCRAPS = [*'\n\t\r,;|"[]{}:1 \0', "text", "id", '"text"', "null", "sep=", "č", "\ufeff"]


@given(
    name=st.sampled_from(sorted(SAVED)),
    edits=st.lists(st.tuples(st.integers(0, 150), st.integers(0, 60), st.lists(st.sampled_from(SCRAPS)))),
    roles=st.sampled_from([FAQ, TEXT, {"text": 2}, {"text": "id", "label": 1}]),
)
def test_a_mangled_file_is_read_or_refused(read, name, edits, roles):
    data = bytearray(SAVED[name].encode() if isinstance(SAVED[name], str) else SAVED[name])
    for start, length, scraps in edits:
        data[start : start + length] = "".join(scraps).encode()
    with suppress(InputError):
        assert all(isinstance(cell, str) for row in read(data, roles, {"id": None}, name) for cell in row)


@pytest.mark.parametrize("closing", ["Ukupno:;9\n", "\nИТОГО;9\nAverage;4,5\n"])
def test_closing_totals_are_skipped_but_the_same_words_elsewhere_are_data(read, caplog, closing):
    rated = {"text": None, "rating": None}
    assert read(f"text;rating\nTotal;4\nDobro;5\n{closing}", rated) == [("Total", "4"), ("Dobro", "5")]
    assert "holds totals" in caplog.text
    assert read("text;rating\nDobro;5\nUkupno;odlično\n", rated)[-1] == ("Ukupno", "odlično")
