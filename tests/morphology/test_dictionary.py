import numpy as np
import pytest
import wordfreq
from simplemma.strategies import DefaultDictionaryFactory

from bsnlp.lang import language
from bsnlp.morphology._form_table import MAGIC, FormTable
from bsnlp.morphology.dictionary import dictionary
from bsnlp.morphology.forms import WordForms
from bsnlp.morphology.frequency import frequency_table
from bsnlp.morphology.memo import CACHE_VARIABLE, DocumentCache, Memo
from bsnlp.text import Document


def test_the_table_holds_what_simplemma_reads_from_its_own_file():
    theirs = DefaultDictionaryFactory().get_dictionary("sl")
    table = WordForms(language("sl")).table
    assert len(table) == len(theirs)
    assert all(table.get(form) == lemma for form, lemma in theirs.items())


def test_frequencies_are_those_that_wordfreq_reads_from_its_own_file():
    assert frequency_table("lt") == wordfreq.get_frequency_dict("lt", "small")


@pytest.mark.parametrize("data", [b"", b"other", MAGIC + b"\x02\x00\x01a", MAGIC + b"\x01\x05\x01a\x00\x00"])
def test_a_damaged_table_is_refused(data):
    with pytest.raises(ValueError, match="dictionary"):
        FormTable(data, np.arange(0x800, dtype=np.uint16))


def test_forms_of_a_lemma():
    assert {"knjige", "knjigama"} <= set(dictionary("hr").forms("knjiga"))


@pytest.mark.parametrize(
    ("lang", "word", "lemma"),
    [
        ("ru", "суперудобными", "суперудобный"),
        ("ru", "интернет-магазинах", "интернет-магазин"),
        ("hr", "NATO-a", "NATO"),
        ("hr", "vremena", "vrijeme"),
        ("sr", "vremena", "vreme"),
        ("ru", "iPhone", "iPhone"),
    ],
)
def test_lemmas_without_context(lang, word, lemma):
    assert dictionary(lang).lemma(word) == lemma


@pytest.mark.parametrize(
    ("typed", "standard"),
    [
        ("Racunala", "Računala"),
        ("ODLICNOOO", "ODLIČNO"),
        ("www", "www"),
        ("XVIII", "XVIII"),
        ("José", "José"),
    ],
)
def test_respelling_keeps_case_numerals_and_names(typed, standard):
    assert dictionary("hr").respell(typed) == standard


def test_caches_are_bounded(monkeypatch):
    memo = Memo(str.upper, 3)
    assert [memo[word] for word in "abcdefg"] == list("ABCDEFG")
    assert len(memo) <= 3
    monkeypatch.setenv(CACHE_VARIABLE, "100")
    cache = DocumentCache()
    for letter in "abc":
        cache.add(Document(letter * 25, []))
    assert [cache.get(letter * 25) is not None for letter in "abc"] == [False, True, True]
