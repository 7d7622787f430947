import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsnlp import InputError
from bsnlp.text import Feats, Sentence, Token, format_conllu, read_conllu

SAMPLE = """\
# sent_id = 7
# text = Czytałem to.
1-2\tCzytałem\t_\t_\t_\t_\t_\t_\t_\t_
1\tCzytał\tczytać\tVERB\t_\tNumber=Sing|Tense=Past\t0\troot\t_\t_
2\tem\tbyć\tAUX\t_\t_\t1\taux\t_\t_
3\tto\tto\tPRON\t_\tCase=Acc\t1\tobj\t_\tSpaceAfter=No
4\t.\t.\tPUNCT\t_\t_\t1\tpunct\t_\t_

"""


def test_reads_words_multiwords_and_spacing():
    [sentence] = read_conllu(SAMPLE.replace("\n", "\r\n"))
    assert sentence.text == "Czytałem to."
    assert sentence.multiwords == [(0, 2, "Czytałem")]
    assert [(token.start, token.end, token.head) for token in sentence] == [
        (0, 8, 0),
        (0, 8, 1),
        (9, 11, 1),
        (11, 12, 1),
    ]
    assert sentence[0].feats == {"Number": "Sing", "Tense": "Past"}


def test_writes_what_it_read():
    assert format_conllu(*read_conllu(SAMPLE)) == SAMPLE


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\tPRON\t_", "\tPRON", "a.conllu, line 6: .*10 tab-separated columns"),
        ("3\tto", "5\tto", "line 6: ID is 5 where 3 was due"),
        ("1\tobj", "9\tobj", "line 6: HEAD is 9"),
        ("1\tobj", "x\tobj", "line 6: HEAD is 'x'"),
        ("1-2", "1-8", "line 3: the range"),
    ],
)
def test_faults_name_their_line(old, new, message):
    with pytest.raises(InputError, match=message):
        list(read_conllu(SAMPLE.replace(old, new), "a.conllu"))


@given(st.lists(st.text(min_size=1), min_size=1, max_size=6))
def test_any_words_stay_in_their_column(words):
    tokens = [Token(word, lemma=word, feats=Feats({"Case": "Nom"})) for word in words]
    [sentence] = read_conllu(format_conllu(Sentence(tokens), 1).splitlines())
    assert [str(token.feats) for token in sentence] == ["Case=Nom"] * len(words)


@given(st.integers(0, len(SAMPLE)), st.integers(0, 6), st.text("\t\n-._0123456789#²x", max_size=4))
def test_damaged_input_is_read_whole_or_refused(position, cut, inserted):
    try:
        sentences = list(read_conllu(SAMPLE[:position] + inserted + SAMPLE[position + cut :]))
    except InputError:
        return
    for sentence in sentences:
        assert all(token.head is None or 0 <= token.head <= len(sentence) for token in sentence)
        assert [len(again) for again in read_conllu(format_conllu(sentence))] == [len(sentence)]
