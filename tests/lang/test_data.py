import unicodedata

import pytest

from bsnlp.lang import LANGUAGES, language

pytestmark = pytest.mark.parametrize("lang", list(map(language, LANGUAGES)), ids=LANGUAGES)


def test_word_lists_use_the_language_s_own_letters(lang):
    corrections = " ".join(lang.lines("lemmas.txt")).replace(":", " ").replace(">", " ").split()
    for word in (*lang.stop_words, *lang.negations, *lang.negated_forms, *lang.polite_words, *corrections):
        assert set(word) <= set(lang.letters), word


def test_abbreviations_end_in_a_dot_and_keep_to_one_script(lang):
    entries = " ".join(lang.lines("abbreviations.txt")).split()
    assert len(entries) > 30
    for entry in entries:
        assert entry.removesuffix("$").endswith(".")
        assert len({unicodedata.name(char).split()[0] for char in entry if char.isalpha()}) == 1, entry


def test_no_negation_is_a_stop_word(lang):
    assert not lang.stop_words & {*lang.negations, *lang.negated_forms}


def test_relatives_exist(lang):
    assert set(lang.relatives) <= set(LANGUAGES) - {lang.code}
