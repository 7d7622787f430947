import contextlib
import logging

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bsnlp import InputError
from bsnlp.faq import read_faq
from bsnlp.faq.entries import Entry
from bsnlp.faq.reading import read_dictionary, read_labelled

ENTRIES = [Entry(7, "Kada, gdje?", "a", None), Entry(8, "Kako?", "b", None), Entry(9, "kako? ", "c", None)]
COLUMNS = {"query": None, "relevant": None}


@pytest.fixture
def write(tmp_path):
    def write(text):
        (tmp_path / "file.csv").write_text(text, encoding="utf-8")
        return tmp_path / "file.csv"

    return write


def test_repeats_and_blanks_are_left_out_aloud_and_other_answers_stay(write, caplog):
    caplog.set_level(logging.INFO, "bsnlp")
    faqs = read_faq(write("Autor;Pitanje;Odgovor\nx;Kada?;Sad.\nx; KADA? ;sad.\nx;Gdje?;\nx;Kada?;Sutra.\n"))
    assert [(faq["id"], faq["answer"]) for faq in faqs] == [(0, "Sad."), (1, "Sutra.")]
    assert "line 3 for repeating" in caplog.text
    assert "line 4 with no question or no answer" in caplog.text


@pytest.mark.parametrize(
    ("ids", "expected"), [("5 9", [5, 9]), ("007 9", ["007", "9"]), ("1 1", [0, 1]), ("1 ", [0, 1])]
)
def test_ids_come_from_the_file_if_they_are_usable(write, ids, expected):
    path = write("id,question,answer\n{},a,b\n{},c,d\n".format(*ids.split(" ")))
    assert [faq["id"] for faq in read_faq(path)] == expected


def test_a_named_id_column_must_be_sound(write):
    with pytest.raises(InputError, match="line 3: the id '1' is used twice"):
        read_faq(write("id,question,answer\n1,a,b\n1,c,d\n"), id_column="id")


def test_a_header_alone_is_refused(write):
    with pytest.raises(InputError, match="no row"):
        read_faq(write("question,answer\n"))


def test_labels_name_entries_by_id_or_question(write):
    path = write('query,relevant\na,7\nb,"kada, gdje?"\nc,Kako?\nd,7; 9\na,8\ne,\nf,gone\n')
    assert read_labelled(path, ENTRIES, COLUMNS, "hr", None) == (
        list("abcde"),
        [[7, 8], [7], [8, 9], [7, 9], []],
    )


def test_labels_for_another_faq_are_refused(write):
    with pytest.raises(InputError, match="line 3: no entry has the id or the question '1'"):
        read_labelled(write("query,relevant\na,7\nb,1\nc,2\n"), ENTRIES, COLUMNS, "hr", None)


def test_labels_that_may_count_from_one_get_a_warning(write, caplog):
    numbered = [entry._replace(id=position) for position, entry in enumerate(ENTRIES)]
    read_labelled(write("query,relevant\na,1\nb,2\n"), numbered, COLUMNS, "hr", None)
    assert "The first entry is 0" in caplog.text


def test_dictionary(write):
    path = write("# notes\ncijena: trošak, koštati\n\nfejs\tFacebook\n")
    assert read_dictionary(path, "hr", None) == {"cijena": ["trošak", "koštati"], "fejs": ["Facebook"]}
    with pytest.raises(InputError, match="line 1"):
        read_dictionary(write("cijena trošak\n"), "hr", None)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.text("ab č:,;#\t\n", max_size=20))
def test_any_dictionary_is_read_or_refused(write, text):
    with contextlib.suppress(InputError):
        assert all(
            word and all(related) for word, related in read_dictionary(write(text), "hr", "utf-8").items()
        )
