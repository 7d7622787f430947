"""Lint of the bundled lexicons and cue lists."""

import tomllib
from collections import Counter
from importlib.resources import files

import pytest

from bsnlp import LANGUAGES
from bsnlp.lang import language
from bsnlp.morphology.dictionary import dictionary
from bsnlp.sentiment import LexiconClassifier
from bsnlp.sentiment.lexicon import emoticon_polarity, lexicon_scorer
from bsnlp.sentiment.lexicon.entries import PARTS_OF_SPEECH, bundled_entries
from bsnlp.sentiment.lexicon.files import read_lexicon

OWNERS = [code for code in LANGUAGES if language(code).path("lexicon.tsv").parent.name == code]
# Borrowed interjections such as "wow" keep their English letters.
ENGLISH = set("qwxy")


def foreign_letters(word, lang):
    allowed = set(lang.letters + " -'+") | (ENGLISH if lang.script == "Latin" else set())
    return set(word) - allowed


def polar_lemmas(code):
    entries = bundled_entries(language(code))
    return [entry for entry in entries if entry.polarity and entry.pos != "PHRASE" and not entry.when_negated]


@pytest.mark.parametrize("code", LANGUAGES)
def test_size_without_counting_adverbs(code):
    lemmas = [entry for entry in polar_lemmas(code) if entry.pos != "ADV"]
    assert len(lemmas) >= (1500 if code in ("lt", "hr", "ru") else 1200)
    assert {entry.polarity for entry in lemmas} == {-3, -2, -1, 1, 2, 3}


@pytest.mark.parametrize("code", OWNERS)
def test_entries_are_well_formed(code):
    lang = language(code)
    entries = bundled_entries(lang)
    assert "Model-labelled" in lang.path("lexicon.tsv").read_text(encoding="utf-8").splitlines()[0]
    counts = Counter((entry.term, entry.when_negated) for entry in entries)
    assert [key for key, count in counts.items() if count > 1] == []
    assert [entry.term for entry in entries if foreign_letters(entry.term, lang)] == []
    assert {entry.pos for entry in entries} == set(PARTS_OF_SPEECH)
    # Normalising would hide a look-alike letter from the other script.
    rows = lang.path("lexicon.tsv").read_text(encoding="utf-8").splitlines()[2:]
    written = [term for row in rows for term in row.split("\t")[2].split()]
    assert [term.lstrip("!").replace("_", " ") for term in written] == [entry.term for entry in entries]


def test_a_bundled_lexicon_reads_like_a_users_file():
    lang = language("lt")
    assert read_lexicon(lang.path("lexicon.tsv"), lang) == bundled_entries(lang)


@pytest.mark.parametrize("code", OWNERS)
def test_cues_are_well_formed(code):
    lang = language(code)
    cues = tomllib.loads(lang.path("sentiment.toml").read_text(encoding="utf-8"))
    lists = [value.split() for value in cues.values() if isinstance(value, str)]
    lists += [table["forms"].split() for table in cues["endings"]]
    lists += [forms.split() for forms in cues.get("irregular", {}).values()]
    assert set(cues.get("irregular", {})) <= {entry.term for entry in bundled_entries(lang)}
    assert [word for words in lists for word in words if foreign_letters(word, lang)] == []
    assert [words for words in lists if len(set(words)) < len(words)] == []
    for polarity, word in cues["emoticon_words"].items():
        assert lexicon_scorer(code).polarity(word) * float(polarity) > 0, word


@pytest.mark.parametrize("code", OWNERS)
def test_entries_and_their_forms_are_reached_through_the_tokenizer(code):
    entries = [
        entry for entry in bundled_entries(language(code)) if entry.polarity and not entry.when_negated
    ]
    prefixes = tuple(language(code).negation_prefixes)
    pairs = [(entry.term.replace("+", " "), entry.polarity) for entry in entries[::3]]
    for entry in entries[::25]:
        forms = sorted(form for form in dictionary(code).forms(entry.term) if not form.startswith(prefixes))
        pairs += [(form, entry.polarity) for form in forms[::4]]
    scores = LexiconClassifier(code).decision_function([text for text, _ in pairs])
    missed = [text for (text, polarity), score in zip(pairs, scores, strict=True) if score * polarity <= 0]
    assert len(missed) < 0.015 * len(pairs), missed


def test_every_listed_emoticon_is_found_as_written():
    lines = (files("bsnlp.lang") / "emoticons.tsv").read_text(encoding="utf-8").splitlines()
    rows = [line.split("\t") for line in lines if not line.startswith("#")]
    faces = [(face, float(polarity)) for polarity, listed in rows for face in listed.split()]
    assert [(face, emoticon_polarity(face)) for face, _ in faces] == faces
