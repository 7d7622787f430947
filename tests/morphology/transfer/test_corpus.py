"""Croatian sentences rewritten and filled from a vocabulary with one word of each kind."""

from functools import cache
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsnlp.lang import language
from bsnlp.morphology.transfer.corpus import inner_clauses, invent_corpus
from bsnlp.morphology.transfer.lexemes import Evidence, find_lexemes
from bsnlp.morphology.transfer.notation import Notation
from bsnlp.text import Feats, Token

WORDS = {
    "bg": [
        "книга книгата книги книгите",
        "чета четеш чете четем четете четат четох четях чел чела четейки чети",
    ],
    "mk": ["книга книгата книги книгите", "чита читам читаш читаме читаат читав читал читала читајќи читај"],
}
CROATIAN = {
    "knjiga": ("knjiga", "NOUN", "Case=Nom|Gender=Fem|Number=Sing"),
    "knjige": ("knjiga", "NOUN", "Case=Gen|Gender=Fem|Number=Sing"),
    "knjigu": ("knjiga", "NOUN", "Case=Acc|Gender=Fem|Number=Sing"),
    "ovu": ("ovaj", "DET", "Case=Acc|Gender=Fem|Number=Sing"),
    "svoju": ("svoj", "DET", "Case=Acc|Gender=Fem|Number=Sing"),
    "čitam": ("čitati", "VERB", "Mood=Ind|Number=Sing|Person=1|Tense=Pres|VerbForm=Fin"),
    "čitati": ("čitati", "VERB", "VerbForm=Inf"),
    "čitao": ("čitati", "VERB", "Gender=Masc|Number=Sing|Tense=Past|VerbForm=Part|Voice=Act"),
    "ćeš": ("htjeti", "AUX", "Mood=Ind|Number=Sing|Person=2|Tense=Pres|VerbForm=Fin"),
    "nećeš": ("htjeti", "AUX", "Mood=Ind|Number=Sing|Person=2|Polarity=Neg|Tense=Pres|VerbForm=Fin"),
    "sam": ("biti", "AUX", "Mood=Ind|Number=Sing|Person=1|Tense=Pres|VerbForm=Fin"),
    "ja": ("ja", "PRON", "Case=Nom|Number=Sing|Person=1"),
    "ga": ("on", "PRON", "Case=Acc|Gender=Masc|Number=Sing|Person=3"),
    "da": ("da", "SCONJ", "_"),
    ",": (",", "PUNCT", "_"),
}


@cache
def vocabulary(code):
    notation = Notation(language(code))
    evidence = Evidence({form: entry.split()[0] for entry in WORDS[code] for form in entry.split()}, {})
    closed = [each for each in notation.closed_class() if each.upos not in ("NOUN", "VERB") or each.roles]
    return closed + [
        each for lexeme in find_lexemes(notation.paradigms("lemmas"), evidence, set()) for each in lexeme
    ]


def model(words):
    return [
        Token(word, lemma=lemma, upos=upos, feats=Feats.parse(feats))
        for word in words
        for lemma, upos, feats in [CROATIAN[word]]
    ]


def rewritings(code, sentence):
    corpus = invent_corpus(language(code), vocabulary(code), [model(sentence.split())] * 200, Random(0))
    return {" ".join(token.text for token in tokens) for tokens in corpus}


def test_a_genitive_becomes_a_preposition_and_nouns_get_articles():
    nouns = "книга", "книгата"
    assert rewritings("bg", "knjiga knjige") == {f"{a} на {b}" for a in nouns for b in nouns}


def test_the_infinitive_agrees_with_its_governor():
    assert rewritings("bg", "ja čitam čitati") == {"аз чета да чета", "аз чета за да чета"}


def test_the_future_is_a_particle_and_negates_by_a_verb():
    assert rewritings("bg", "ćeš ga čitati") == {"ще го четеш"}
    assert rewritings("bg", "nećeš čitati") == {"няма да четеш"}


def test_the_perfect_often_becomes_a_simple_past():
    assert rewritings("bg", "čitao sam") - {"чел бивам"} == {"четох", "четях", "чел съм"}


@pytest.mark.parametrize(
    ("code", "expected"), [("bg", {"чета го", "чети го"}), ("mk", {"го читам", "читај го"})]
)
def test_only_macedonian_opens_with_a_clitic_and_never_in_an_order(code, expected):
    assert rewritings(code, "čitam ga") == expected


def test_macedonian_doubles_a_definite_object_and_bulgarian_has_possessive_clitics():
    assert "ја читам оваа книга" in rewritings("mk", "čitam ovu knjigu")
    assert {"чета книгата си", "чета своята книга"} <= rewritings("bg", "čitam svoju knjigu")


def test_later_clauses_become_sentences():
    clauses = inner_clauses(model(["čitam", "da", "čitam", "knjigu", ",", "knjiga"]))
    assert [[token.text for token in clause] for clause in clauses] == [["Čitam", "knjigu", "."]]


@given(st.lists(st.sampled_from(sorted(CROATIAN)), min_size=1, max_size=9), st.integers(0, 99))
def test_any_sentence_keeps_its_nouns(words, seed):
    [tokens] = invent_corpus(language("mk"), vocabulary("mk"), [model(words)], Random(seed))
    assert sum(token.upos == "NOUN" for token in tokens) == sum(word.startswith("knjig") for word in words)
