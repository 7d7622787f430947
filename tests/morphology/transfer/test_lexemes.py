"""Finding words and their rates in a toy dictionary and frequency list."""

from bsnlp.lang import language
from bsnlp.morphology.transfer.lexemes import Evidence, find_lexemes
from bsnlp.morphology.transfer.notation import Notation
from bsnlp.morphology.transfer.rates import share_out

PARADIGMS = Notation(language("bg")).paradigms("lemmas")


def filed(*entries):
    return {form: entry.split()[0] for entry in entries for form in entry.split()}


def analyses(evidence, form, function_words=()):
    lexemes = find_lexemes(PARADIGMS, evidence, set(function_words))
    return {(each.lemma, each.upos) for lexeme in lexemes for each in lexeme if each.form == form}


def test_feminine_forms_of_an_adjective_make_no_noun():
    forms = "млад млада младо млади младата младите младия младият младото"
    assert analyses(Evidence({}, dict.fromkeys(forms.split(), 1e-4)), "младата") == {("млад", "ADJ")}


def test_a_form_filed_under_one_lemma_also_serves_its_homonym():
    lemmas = filed("цена цената цени цените", "ценя цениш ценим ценят ценях")
    assert analyses(Evidence(lemmas, {}), "цени") == {("цена", "NOUN"), ("ценя", "VERB")}


def test_one_form_or_a_function_word_founds_nothing():
    evidence = Evidence({}, dict.fromkeys(["лампа", "под", "пода", "поди", "подите"], 1e-4))
    assert analyses(evidence, "лампа") == set()
    assert analyses(evidence, "подите", function_words=["под"]) == {("пода", "NOUN")}


def test_a_gerund_marks_the_imperfective():
    evidence = Evidence(filed("нося носиш носи носят носейки", "купя купиш купи купят"), {})
    lexemes = find_lexemes(PARADIGMS, evidence, set())
    aspects = {(each.lemma, each.feats["Aspect"]) for lexeme in lexemes for each in lexeme}
    assert aspects == {("нося", "Imp"), ("купя", "Perf")}


def test_unambiguous_forms_decide_a_shared_one():
    noun, verb = "цена цената цени цените", "ценя цениш ценим ценят ценях"

    def noun_share(noun_rate, verb_rate):
        rates = dict.fromkeys(verb.split(), verb_rate) | dict.fromkeys(noun.split(), noun_rate)
        evidence = Evidence(
            filed(noun, verb), rates | dict.fromkeys(["цени", "цените"], noun_rate + verb_rate)
        )
        shared = share_out(find_lexemes(PARADIGMS, evidence, set()), evidence)
        return sum(share for each, share, _ in shared if (each.form, each.upos) == ("цени", "NOUN"))

    assert noun_share(1e-4, 1e-6) > 0.9
    assert noun_share(1e-6, 1e-4) < 0.1
