import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bsnlp.morphology._form_table import MAGIC, FormTable
from bsnlp.morphology.forms import skeleton

LETTERS = np.array([ord(skeleton(chr(code))) for code in range(0x800)], np.uint16)
WORDS = st.builds(str.__add__, st.sampled_from(["", "ž" * 20, "z" * 240]), st.text("cčCя", max_size=4))


def varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def shared(first, second):
    return max(size for size in range(len(first) + 1) if second.startswith(first[:size]))


def front_coded(entries):
    data, last_form, last_lemma = MAGIC + varint(len(entries)), b"", None
    for form, lemma in ((form.encode(), lemma.encode()) for form, lemma in entries):
        kept, stem = shared(form, last_form), shared(form, lemma)
        data += varint(kept) + varint(len(form) - kept) + form[kept:]
        if lemma == last_lemma:
            data += b"\xfe"
        else:
            data += bytes([len(form) - stem if stem else 255]) + varint(len(lemma) - stem) + lemma[stem:]
        last_form, last_lemma = form, lemma
    return data


def check(lemma_of):
    entries = sorted(lemma_of.items())
    table = FormTable(front_coded(entries), LETTERS)
    assert [table.entry(index) for index in range(len(table))] == entries
    for form, lemma in entries:
        assert table.get(form) == lemma
        assert table.get(form + "q") is None
        assert table.matches(form) == [entry for entry in entries if skeleton(entry[0]) == skeleton(form)]
        assert table.forms(lemma) == [other for other, its_lemma in entries if its_lemma == lemma]


@settings(max_examples=60)
@given(st.dictionaries(WORDS, WORDS, max_size=40))
def test_the_table_gives_back_what_was_put_in(lemma_of):
    check(lemma_of)


def test_a_lemma_may_have_hundreds_of_forms_in_a_row():
    check({f"kuća{number}": "kuća" for number in range(300)})


def test_a_dictionary_cut_short_is_refused():
    data = front_coded([("kuća", "kuća"), ("kuće", "kuća"), ("ljudi", "čovjek")])
    for size in range(len(data)):
        with pytest.raises(ValueError, match="dictionary"):
            FormTable(data[:size], LETTERS)
