import gzip
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsnlp import InputError
from bsnlp.lang import language
from bsnlp.sentiment import LexiconClassifier
from bsnlp.sentiment.lexicon.files import read_lexicon

EXPECTED = {"krasan": 2.0, "loš": -2.0, "tako tako": -2.0}


def read(tmp_path, content, name="words.txt", lang="hr"):
    path = tmp_path / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return {entry.term: entry.polarity for entry in read_lexicon(path, language(lang))}


@pytest.mark.parametrize(
    "content",
    [
        "krasan\t2\nloš\t-2\ntako tako\t-2",
        "krasan 2\r\nloš -2\r\ntako_tako -2\r\n",
        "krasan 2,0\nloš −2,0\ntako tako -2,0\n",
        "# mine\n\nKrasan;+2,0\nLOŠ;-2,0\ntako tako;-2\n",
        'Riječ,Ocjena\nkrasan,2\nloš,-2\n"tako tako",-2\n',
        "My words\nword,score\nkrasan,2\nloš,-2\ntako tako,-2\n",
        ",word,score\n0,krasan,2\n1,loš,-2\n2,tako tako,-2\n",
        "1,krasan,2\n2,loš,-2\n3,tako tako,-2\n",
        "2\tkrasan\n-2\tloš\n-2\ttako tako\n",
        "krasan,pos\nloš,neg\ntako tako,neg\n",
        "krasan positive\nloš negative\ntako tako negative\n",
        "Word\tAFINN\tfreq\tavg_AFINN\nkrasan\t2\t9\t0.1\nloš\t-2\t7\t0.2\ntako tako\t-2\t5\t0.3\n",
        '! about\nkrasni, Adj, krasan, postive, opinion, "a" b\nloši, Adj, loš, negative, fact\n'
        "tako tako, AdvG, tako tako, negative, opinion\n",
        "polarity\tpos\tlemmas\n2\tADJ\tkrasan\n-2\tADJ\tloš tako_tako\n",
        "krasan\t1\nkrasan\t3\nloš\t-2\ntako tako\t-2\n",
        "krasan\t2\nloš\t-2\ntako tako\t-2".encode("utf-16"),
        "krasan\t2\nloš\t-2\ntako tako\t-2".encode("cp1250"),
        gzip.compress("\ufeffkrasan\t2\nloš\t-2\ntako tako\t-2".encode(), mtime=0),
    ],
)
def test_layouts(tmp_path, content):
    assert read(tmp_path, content) == EXPECTED


def test_the_name_of_a_file_gives_a_missing_sign(tmp_path):
    assert read(tmp_path, "loš 3\nspor 1", "negative_clues.txt") == {"loš": -3, "spor": -1}
    assert read(tmp_path, "loš -3\nspor -1", "negative_clues.txt") == {"loš": -3, "spor": -1}
    assert read(tmp_path, "word\nkrasan\nsvaka čast", "pozitivne.txt") == {"krasan": 2, "svaka čast": 2}
    assert read(tmp_path, "krasan 1", "negotiations.txt") == {"krasan": 1}


def test_entries_are_normalised_like_texts(tmp_path):
    assert read(tmp_path, "Надёжный\t2", lang="ru") == {"надежный": 2}
    assert read(tmp_path, "леп\t2", lang="sr") == {"lep": 2}


def test_users_may_list_emoticons_hashtags_and_words_under_negation(tmp_path):
    path = tmp_path / "words.tsv"
    path.write_text(":)\t-1\n#fail\t-2\n!grijati\t-2\n5\t3\n", encoding="utf-8")
    scores = LexiconClassifier("hr", lexicon=path).decision_function(
        [":)", "#fail", "Ne grije", "Grije", "5"]
    )
    assert scores.tolist() == [-1.5, -3, -3, 0, 3]


def test_an_unfitted_classifier_sees_an_edited_file(tmp_path):
    path = tmp_path / "words.tsv"
    model = LexiconClassifier("hr", lexicon=["bundled", path])
    for polarity, label in (("2", "positive"), ("-2", "negative"), ("0.00", "neutral")):
        path.write_text(f"ukusan\t{polarity}\n", encoding="utf-8")
        assert model.predict(["Ukusna juha", "Ukusno"]).tolist() == [label, label]


@pytest.mark.parametrize("content", ["krasan, bajan\n", "krasan\tbajan\n", "krasan: bajan, čaroban\n"])
def test_synonym_files(tmp_path, content):
    (tmp_path / "synonyms.txt").write_text(content, encoding="utf-8")
    model = LexiconClassifier("hr", lexicon={"krasan": 2}, synonyms=tmp_path / "synonyms.txt")
    assert model.decision_function(["bajan"]).tolist() == [2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "has no entries"),
        ("word\tscore\n", "has no entries"),
        ("juha\npizza\n", "has no polarities"),
        ("krasan\t2\nloš\tjako\nspor\t-1\n", "line 2: the polarity of 'loš' is 'jako'"),
        ("krasan\t2\nloš\nspor\t-1\n", "line 2: the polarity of 'loš' is ''"),
        ("krasan\t2\n\t1\nspor\t-1\n", "line 2 has no word"),
        ("krasan\t1e300\n", "line 1"),
        ('{"krasan": 2}', "JSON"),
        (b"\x89PNG\r\n", "a picture"),
        ("".join(f"слово{letter}\t1\n" for letter in "абвгдежзиклмнопрстуфх"), "no word in Slovene letters"),
    ],
)
def test_faults_are_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content, lang="sl")


CELLS = [
    "loš",
    "word",
    "pos",
    "score",
    "2",
    "-1,5",
    "neg",
    "!",
    "_",
    "\u200b",
    '"',
    " ",
    "\t",
    ",",
    ";",
    "\n",
    "#",
]


@given(st.lists(st.sampled_from(CELLS) | st.text(max_size=2), max_size=16))
def test_any_file_loads_or_is_refused(tmp_path_factory, pieces):
    with suppress(InputError):
        terms = read(tmp_path_factory.getbasetemp(), "".join(pieces))
        assert terms
        assert all(term.strip() for term in terms)
