"""HybridParser: its input, its rankings and its limits."""

import copy
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bsnlp
from bsnlp import LANGUAGES, InputError, LemmaTokenizer
from bsnlp.evaluation.parsing import attachment_scores
from bsnlp.parsing import HybridParser
from bsnlp.parsing.chart.leaves import Reading
from bsnlp.parsing.chart.ranking import ShallowRanking
from bsnlp.parsing.chart.search import Search
from bsnlp.parsing.rules.compiler import load_grammar
from bsnlp.text import format_conllu
from tests.parsing.samples import assert_is_tree, heads, parser_of, tagged, token, treebank

# "The old man reads a book in the park."
EVERY_LANGUAGE = {
    "be": "Стары чалавек чытае кнігу ў парку.",
    "bg": "Старият човек чете книга в парка.",
    "bs": "Stari čovjek čita knjigu u parku.",
    "cs": "Starý muž čte knihu v parku.",
    "hr": "Stari čovjek čita knjigu u parku.",
    "lt": "Senas žmogus skaito knygą prie upės.",
    "lv": "Vecais vīrs lasa grāmatu pie upes.",
    "mk": "Стариот човек чита книга во паркот.",
    "pl": "Stary człowiek czyta książkę w parku.",
    "ru": "Старый человек читает книгу в парке.",
    "sk": "Starý muž číta knihu v parku.",
    "sl": "Stari mož bere knjigo v parku.",
    "sr": "Стари човек чита књигу у парку.",
    "uk": "Старий чоловік читає книжку в парку.",
}


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_language_parses(lang):
    for parser in HybridParser(lang), HybridParser.pretrained(lang):
        [parse] = parser.predict([EVERY_LANGUAGE[lang]])
        assert heads(parse) in ([2, 3, 0, 3, 6, 3, 3], [2, 3, 0, 3, 6, 4, 3])
        assert not parse.glued


def test_a_string_its_words_and_its_sentence_parse_alike():
    text, parser = "Мама мыла раму.", HybridParser.pretrained("ru")
    untagged = LemmaTokenizer("ru", mode="dictionary").analyze(text).sentences[0]
    parses = parser.predict([text, ["Мама", "мыла", "раму", "."], untagged, untagged.tokens])
    assert [heads(parse) for parse in parses] == [[2, 0, 2, 2]] * 4
    assert [text[token.start : token.end] for token in parses[0].tokens] == ["Мама", "мыла", "раму", "."]
    assert untagged[0].upos == ""


def test_tagged_sentences_keep_their_tags_and_are_not_changed():
    sentence = tagged("мыла/мыло/NOUN.Gen нет/VERB.Fin")
    before = copy.deepcopy(sentence)
    [parse] = HybridParser.pretrained("ru").predict([sentence])
    assert [token.lemma for token in parse.tokens] == ["мыло", "нет"]
    assert sentence == before


def test_the_grammar_chooses_among_the_readings_of_a_word():
    grammar = load_grammar("ru")
    steel = [Reading(token("стали/стать/VERB.Fin")), Reading(token("стали/сталь/NOUN.Gen"), 5)]
    lattice = [[Reading(token("нож/NOUN.Nom"))], [Reading(token("из/ADP"))], steel]
    [[tree]] = Search(grammar, ShallowRanking(grammar, 2, 2), 10).best_trees([lattice])
    assert (tree.tokens[2].lemma, tree.glued) == ("сталь", False)


def test_spelling_variants_are_readings_too():
    text = "Мальчик читает интересную кнгиу"
    plain, mended = (HybridParser("ru", correct_spelling=on).predict([text])[0] for on in (False, True))
    assert plain.tokens[3].lemma != "книга"
    last = mended.tokens[3]
    assert (last.text, last.norm, last.lemma, last.deprel) == ("кнгиу", "книгу", "книга", "obj")


def test_a_rule_overrides_the_learned_ranking(tmp_path):
    text = "Молодой мастер покрасил стену в коридоре."
    assert heads(HybridParser.pretrained("ru").predict([text])[0])[5] == 3
    rules = """include ru;
    Mine { T: [Noun] [Noun]; C: PH1.NormalForm == "стена" && PH2.HasPrep; Main: 1;
           L: 1=>Control(nmod)=>2; W: -500; }"""
    [parse] = HybridParser.pretrained("ru", grammar=parser_of(tmp_path, rules).grammar).predict([text])
    assert parse.links()[5][1:4] == (4, "nmod", "Mine")
    # Even a link that no treebank has.
    rules = "include ru; Mine { T: [FullAdj] [Noun]; Main: 1; L: 1=>Control(nmod)=>2; W: -1000; }"
    [parse] = HybridParser.pretrained("ru", grammar=parser_of(tmp_path, rules).grammar).predict([text])
    assert (heads(parse)[:3], parse.glued) == ([3, 1, 0], False)


def test_learned_parses_are_distinct_and_ranked():
    text = "Он увидел человека на горе с телескопом."
    [parses] = HybridParser.pretrained("ru").predict_nbest([text], 4)
    assert len({tuple((token.head, token.deprel) for token in parse.tokens) for parse in parses}) == 4
    assert [parse.weight for parse in parses] == sorted(parse.weight for parse in parses)
    assert parses[0] == HybridParser.pretrained("ru").predict([text])[0]


def test_fit_learns_the_conventions_of_a_treebank_and_can_be_saved(tmp_path):
    path = tmp_path / "trees.conllu"
    path.write_text("".join(map(format_conllu, treebank())), encoding="utf-8")
    parser = HybridParser("hr", epochs=150, network_size=16)
    assert parser.score(treebank()) == pytest.approx(2 / 3)
    assert parser.fit(path).score(treebank()) == 1
    bsnlp.save(parser, tmp_path / "parser.bsnlp")
    assert bsnlp.load(tmp_path / "parser.bsnlp").predict(treebank()) == parser.predict(treebank())


@given(st.text(max_size=40))
def test_any_text_gives_one_tree(text):
    for parser in HybridParser("ru"), HybridParser.pretrained("ru"):
        assert_is_tree(parser.predict([text])[0])


@pytest.mark.parametrize("words", [[], [""], [" ", "\0"], [","] * 30, ["the", "cat", "спит", "😀"]])
def test_odd_word_lists_give_one_tree_over_all_words(words):
    for parser in HybridParser("ru"), HybridParser.pretrained("ru"):
        [parse] = parser.predict([words])
        assert [token.text for token in parse.tokens] == words
        assert_is_tree(parse)


def test_a_long_sentence_is_cut_at_its_marks():
    words = ["Мама", "мыла", "раму", ";"] * 100
    [parse] = HybridParser.pretrained("ru", max_length=6).predict([words])
    assert_is_tree(parse)
    assert parse.glued
    assert [part.end - part.start for part in parse.constituents.children] == [4] * 100


def test_an_explosive_grammar_is_cut_short(tmp_path):
    links = "".join(f"1=>Control=>{place};" for place in range(2, 9))
    rules = "Two { T: [Any] [Any]; Main: 2; L: 2=>Control=>1; }"
    rules += f"Eight {{ T: {'[Any]' * 8}; Main: 1; L: {links} }}"
    [parse] = parser_of(tmp_path, rules).predict([tagged("дом/NOUN " * 24)])
    assert parse.glued
    assert_is_tree(parse)


def test_parses_travel_between_processes():
    [parse] = HybridParser("ru").predict(["дверь и окно"])
    assert pickle.loads(pickle.dumps(parse)).to_xml() == parse.to_xml()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: HybridParser("xx").predict([]), "Unknown language"),
        (lambda: HybridParser("ru", q=-1).predict([]), "q=-1"),
        (lambda: HybridParser("ru", alpha=0).predict([]), "alpha=0"),
        (lambda: HybridParser("ru", max_length=999).predict([]), "at most 200"),
        (lambda: HybridParser("ru").predict_nbest([], 0), "k=0"),
        (lambda: HybridParser("ru").predict([b"abc"]), "Row 0 of X is bytes"),
        (lambda: HybridParser("ru").predict([["a", 1]]), "Row 1 of sentence 0"),
        (lambda: HybridParser("ru").predict(tagged("дом/NOUN")), "single Sentence"),
        (lambda: HybridParser("ru").fit(["Мама мыла раму"]), "no dependency tree"),
        (lambda: HybridParser("ru").fit([]), "no sentences"),
        (lambda: attachment_scores(treebank(), treebank()[1:]), "numbers of words"),
    ],
)
def test_misuse_names_the_remedy(call, message):
    with pytest.raises(InputError, match=message):
        call()
