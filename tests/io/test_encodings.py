import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsnlp import InputError
from bsnlp.io import text as text_module
from bsnlp.io.text import CHUNK, open_text

SENTENCES = {
    "hr": "Račun ćemo poštom poslati čim uređaj stiže.",
    "sl": "Račun bomo poslali po pošti, če želite.",
    "cs": "Účet vám pošleme, až přijde zboží.",
    "sk": "Účet vám pošleme, keď príde ďalší tovar.",
    "pl": "Rachunek wyślemy, gdy przesyłka będzie już gotową paczką.",
    "lt": "Sąskaitą išsiųsime, kai prekė bus paruošta.",
    "lv": "Rēķinu nosūtīsim, tiklīdz prece būs saņemta.",
    "ru": "Счёт мы отправим, как только придёт товар.",
    "uk": "Рахунок ми надішлемо, щойно приїде товар.",
    "be": "Рахунак мы дашлём, калі ўсё будзе гатова.",
    "bg": "Ще изпратим сметката, щом стоката пристигне.",
    "mk": "Ќе ја испратиме сметката штом ќе стигне робата.",
    "sr": "Рачун ћемо послати чим уређај стигне.",
}
PAGES = [
    *((lang, page) for lang in ("hr", "sl", "cs", "sk", "pl") for page in ("cp1250", "iso8859-2")),
    *((lang, "cp1251") for lang in ("ru", "uk", "be", "bg", "mk", "sr")),
    ("lt", "cp1257"),
    ("lv", "cp1257"),
    ("ru", "koi8-r"),
    ("ru", "cp866"),
    ("uk", "koi8-u"),
    ("cs", "cp852"),
]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("text") / "notes.txt"

    def read(data, **options):
        path.write_bytes(data)
        with open_text(path, **options) as lines:
            return "".join(lines)

    return read


@pytest.mark.parametrize(("lang", "page"), PAGES)
def test_code_pages_with_a_right_a_wrong_or_no_hint(read, lang, page):
    text = SENTENCES[lang] + "\n"
    for hint in (lang, None, "ru" if page == "cp1250" else "pl"):
        assert read(text.encode(page), lang=hint) == text


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("text", ["да\n", SENTENCES["ru"] + "\n", SENTENCES["lv"] + " 👍\n"])
def test_unicode_with_or_without_a_mark(read, text, encoding, mark):
    assert read((mark + text).encode(encoding)) == text


def test_the_first_accent_may_come_late(read):
    text = "plain\n" * CHUNK + SENTENCES["pl"] + "\n"
    assert read(text.encode("cp1250")) == text


def test_pages_that_agree_at_first_are_told_apart_later(read):
    text = "Račun će doći.\n" * 20_000 + "Što još želiš?\n"
    assert read(text.encode("iso8859-2")) == text


def test_a_character_may_straddle_chunks(read):
    text = "a" * (CHUNK - 1) + "č\n"
    assert read(text.encode()) == text


def test_a_given_encoding_wins_but_not_over_a_mark(read):
    assert read("Καλημέρα".encode("cp1253"), encoding="Windows-1253") == "Καλημέρα\n"
    assert read("č".encode("utf-8-sig"), encoding="cp1250") == "č\n"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("Αυτό είναι ένα ελληνικό κείμενο".encode("cp1253"), "not UTF-8.*--encoding"),
        ("这是一个中文的句子，用来测试编码。".encode("gbk"), "not UTF-8.*--encoding"),
        ("čaša\nžlica\n".encode() + b"\xe8", "line 3: the byte 0xE8"),
        (SENTENCES["ru"].encode("cp1251") * 3 + "\nпривет".encode(), "mixes encodings: line 2"),
        ("čaša".encode("utf-16")[:-1], "not valid utf-16"),
        (b"one\ntwo\0three four five", "line 2.*NUL"),
        (bytes(range(256)), "binary"),
        (b"%PDF-1.7", "PDF"),
        (gzip.compress(b"text" * 100)[:-9], "truncated or damaged gzip"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)


def test_a_lone_letter_does_not_turn_latin_text_cyrillic(read):
    assert read("Dobar dan, č".encode("cp1250"), lang="hr") == "Dobar dan, č\n"


def test_a_close_call_shows_both_readings(read):
    with pytest.raises(InputError, match=r"could be \S+ \('.+'\) or \S+ \('.+'\)"):
        read("Perché è così".encode("cp1252"))


@pytest.mark.parametrize("encoding", ["klingon", "base64", "idna", "\0"])
def test_unknown_encoding(read, encoding):
    with pytest.raises(InputError, match="Unknown encoding"):
        read(b"a", encoding=encoding)


def test_line_ends_gzip_and_joined_files(read):
    assert read(gzip.compress("a\r\nb\rc\u2028d\n\n\ufeffe".encode())) == "a\nb\nc\u2028d\n\ne\n"


def test_line_limit(read, monkeypatch):
    monkeypatch.setattr(text_module, "MAX_LINE", CHUNK)
    with pytest.raises(InputError, match="line 2 is longer than the limit"):
        read(b"a\n" + b"b" * 3 * CHUNK)


@given(lines=st.lists(st.text(st.characters(min_codepoint=32, codec="utf-8", exclude_characters="\ufeff"))))
def test_any_utf8_comes_back(read, lines):
    text = "".join(f"{line}\n" for line in lines)
    assert read(text.encode()) == text


def test_a_named_code_page_does_not_garble_utf8_in_silence(read, caplog):
    assert read("trošak: račun, plaćanje".encode(), encoding="cp1250") == "trošak: račun, plaćanje\n"
    assert "is UTF-8" in caplog.text
    assert read("PÄŤ".encode("cp1250"), encoding="cp1250") == "PÄŤ\n"
    assert "may be UTF-8" in caplog.text
