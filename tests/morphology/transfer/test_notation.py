"""The paradigms and closed-class lists, as the notation reads them."""

import re

import pytest

from bsnlp.lang import LANGUAGES, language
from bsnlp.morphology.engine.tagset import UPOS
from bsnlp.morphology.transfer import noun_phrases, verb_groups
from bsnlp.morphology.transfer.notation import Notation

TRANSFERRED = [code for code in LANGUAGES if language(code).path("transfer.toml").exists()]


def spellings(code, lemma):
    """Per paradigm that fits the lemma, its set of forms."""
    for paradigm in Notation(language(code)).paradigms("lemmas"):
        if match := paradigm.pattern.fullmatch(lemma):
            yield {reading.form.format(lemma, *match.groups()) for reading in paradigm.readings}


@pytest.mark.parametrize(
    ("code", "forms"),
    [
        ("bg", "ученик ученика ученикът ученици учениците"),
        ("bg", "театър театъра театърът театри театрите"),
        ("bg", "голям голяма големи големият по-голямата най-големите"),
        ("bg", "пиша пишеш пишат писах писа пишеше писал писан пишещите пишейки"),
        ("bg", "дойда дойдеш дойдох дойде дошъл дошла"),
        ("bg", "видя видиш видях видял видели"),
        ("mk", "град градот градов градон градови градовите"),
        ("mk", "радост радоста радости радостите"),
        ("mk", "добар добра добриот подобра најдобрите"),
        ("mk", "чита читам читаат читаше читај читал читајќи читана"),
        ("mk", "рече речам реков рекоа рекол рекле"),
    ],
)
def test_some_paradigm_spells_the_word(code, forms):
    assert any(spelt >= set(forms.split()) for spelt in spellings(code, forms.split()[0]))


def test_rows_inherit_from_headings_and_split_a_shared_form():
    readings = [each for each in Notation(language("bg")).closed_class() if each.form == "беше"]
    assert {(each.upos, each.lemma, each.feats["Tense"], each.roles) for each in readings} == {
        ("AUX", "съм", "Past", ("copula",))
    }
    shares = {each.feats["Person"]: each.weight for each in readings}
    assert shares["3"] > shares["2"]
    assert sum(shares.values()) == pytest.approx(1)


@pytest.mark.parametrize("code", TRANSFERRED)
def test_every_reading_is_well_formed(code):
    lang = language(code)
    notation = Notation(lang)
    patterns = [each for table in ("lemmas", "guesses", "names") for each in notation.paradigms(table)]
    for reading in [*notation.closed_class(), *(each for pattern in patterns for each in pattern.readings)]:
        assert reading.upos in UPOS, reading
        assert set(re.sub(r"\{\d\}|[-.]", "", reading.form + reading.lemma)) <= set(lang.letters), reading
        assert all(re.fullmatch(r"[A-Z]\w+=[A-Z1-3]\w*", "=".join(pair)) for pair in reading.feats.items()), (
            reading
        )


@pytest.mark.parametrize("code", TRANSFERRED)
def test_the_roles_that_rewriting_inserts_have_words(code):
    roles = {role for reading in Notation(language(code)).closed_class() for role in reading.roles}
    inserted = {
        *verb_groups._PARTICLE_ORDER,
        *verb_groups._CLITIC_PRONOUNS,
        *noun_phrases._PREPOSITIONS.values(),
    }
    assert roles >= inserted | {"copula", "that", "purpose", "subject", "object", "own_clitic", "month"}
