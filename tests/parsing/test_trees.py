"""The three trees and their renderings."""

import re
from xml.etree.ElementTree import fromstring

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsnlp import InputError
from bsnlp.parsing import HybridParser
from bsnlp.text import read_conllu
from tests.parsing.samples import assert_is_tree, heads, outline, parser_of, tagged
from tests.parsing.test_paper import PREPOSITIONS, SAMPLE_RULES

WORDS = """
дом/NOUN.Nom.Sing дома/NOUN.Gen книгу/NOUN.Acc синий/ADJ.Nom.Sing спит/VERB.Fin спать/VERB.Inf
сказал/сказать/VERB.Fin спящий/VERB.Part.Nom который/PRON.Nom был/AUX.Fin в/ADP по/ADP причине/NOUN.Dat
и/CCONJ а/CCONJ также/ADV если/SCONJ как/SCONJ так/ADV не/PART 5/NUM <&>/SYM , , , . — « » ( ) :
"""
sentences = st.lists(st.sampled_from(WORDS.split()), max_size=14).map(lambda words: tagged(" ".join(words)))


def parse(text, lang="ru"):
    return HybridParser(lang).predict([tagged(text)])[0]


def check_all_trees(found):
    assert_is_tree(found)
    positions = list(range(len(found.tokens)))
    phrases = list(found.constituents.walk())
    assert [phrase.head for phrase in phrases if not phrase.rule] == positions
    for phrase in filter(lambda phrase: phrase.children, phrases):
        edges = [phrase.start, *(child.end for child in phrase.children)]
        assert edges == [*(child.start for child in phrase.children), phrase.end]

    paper = found.links("paper")
    assert [link.head for link in paper].count(0) == min(len(paper), 1)
    for link in paper:
        assert (link.head is None) == bool(link.roles)
        for _ in paper:
            link = paper[link.head - 1] if link.head else link
        assert link.head == 0 or link.roles
        assert link.head is not None or not any(other.head == link.dependent for other in paper)

    hybrid = fromstring(found.to_xml())
    assert (
        sorted({int(element.get("Pos")) - 1 for element in hybrid.iter() if element.get("Pos")}) == positions
    )
    vertices = [element.get("Pos") for element in hybrid.iter("V")]
    assert len(vertices) == len(set(vertices))

    brackets = found.to_brackets()
    assert brackets.count("(") == brackets.count(")") == len(phrases)
    for style in "ud", "paper":
        again = [token.head for sentence in read_conllu(found.to_conllu(style)) for token in sentence]
        assert again == heads(found, style)
    for style in "ud", "paper", "constituents":
        assert fromstring(found.to_svg(style)).tag.endswith("svg")


@given(sentences, st.sampled_from([4, 120]))
def test_any_words_give_three_sound_trees(sentence, max_length):
    for found in HybridParser("ru", max_length=max_length).predict_nbest([sentence], 2)[0]:
        check_all_trees(found)


@given(sentences)
def test_so_do_the_learned_ranking_and_rules_in_the_style_of_the_paper(tmp_path_factory, sentence):
    rules = SAMPLE_RULES + PREPOSITIONS + "Mark { T: [SubConj] [Any]; Main: 1; L: 1=>Isolation=>2; }"
    for parser in HybridParser.pretrained("ru"), parser_of(tmp_path_factory.getbasetemp(), rules):
        check_all_trees(parser.predict([sentence])[0])


def test_function_words_are_leaves_in_ud_and_heads_in_the_paper():
    found = parse("знаю/знать/VERB.Fin , что/SCONJ он/PRON.Nom был/AUX.Fin в/ADP доме/NOUN.Loc")
    assert heads(found) == [0, 7, 7, 7, 7, 7, 1]
    assert heads(found, "paper") == [0, None, 1, 5, 3, 5, 6]
    assert outline(found.hybrid) == "S(знаю(Subord(Isol:, Isol:что был(он в(доме)))))"


def test_a_preposition_governs_its_own_conjunct_or_the_whole_group():
    own = parse("в/ADP доме/NOUN.Loc и/CCONJ в/ADP саду/NOUN.Loc")
    assert outline(own.hybrid) == "S(Coord(Group(в(доме) Sepr:и в(саду))))"
    assert heads(own, "paper") == [0, 1, None, 1, 4]
    shared = parse("в/ADP доме/NOUN.Loc а/CCONJ также/ADV саду/NOUN.Loc")
    assert outline(shared.hybrid) == "S(в(Coord(Group(доме Sepr:а Sepr:также саду))))"


@pytest.mark.parametrize("pair", ["до/ADP и/CCONJ после/ADP", "если/SCONJ а/CCONJ также/ADV когда/SCONJ"])
def test_coordinated_function_words_keep_their_separator(tmp_path, pair):
    rules = """include ru;
    Both { T: [Prep | SubConj] <$CoordConj> [Prep | SubConj]; Main: 1; L: 1=>Coord(conj)=>2; J: 1<=Sepr; }"""
    [found] = parser_of(tmp_path, rules).predict([tagged(f"{pair} обед/NOUN.Gen")])
    assert "Both" in [link.rule for link in found.links()]
    check_all_trees(found)


def test_a_clitic_that_splits_the_subject_takes_a_rule_over_four_phrases():
    found = parse("Ovaj/DET.Nom je/AUX.Fin zakon/NOUN.Nom prošao/VERB.Part", "hr")
    assert heads(found) == [3, 4, 4, 0]
    assert (found.constituents.rule, len(found.constituents.children)) == ("CliticInPhrase", 4)


def test_conllu_names_rules_and_roles_on_request():
    found = parse("дом/NOUN.Nom и/CCONJ сад/NOUN.Nom")
    assert "Rule=" not in found.to_conllu()
    [sentence] = read_conllu(found.to_conllu(rules=True, sent_id="x"))
    assert [token.misc for token in sentence] == ["", "Role=Sepr|Rule=CoordNoun", "Rule=CoordNoun"]
    assert sentence.comments == {"sent_id": "x"}


def test_fragments_stay_apart_and_are_flagged(tmp_path):
    text = tagged("синий/ADJ.Nom мяч/NOUN.Nom ой/INTJ новый/ADJ.Nom дом/NOUN.Nom")
    [found] = parser_of(tmp_path, SAMPLE_RULES).predict([text])
    assert [(part.start, part.end) for part in found.constituents.children] == [(0, 2), (2, 3), (3, 5)]
    assert [link.rule for link in found.links()] == ["AgreeNounAdj", "", "Glue", "AgreeNounAdj", "Glue"]
    assert "# glued = yes" in found.to_conllu()
    assert found.hybrid.get("Glued") == "yes"


def test_markup_in_a_word_stays_text():
    word = '<script>alert("x")</script>&\x01(\t)'
    [found] = HybridParser("ru").predict([["это", word]])
    shown = word.replace("\x01", "\ufffd")
    assert shown in [element.get("W") for element in fromstring(found.to_xml()).iter()]
    for style in "ud", "paper", "constituents":
        assert shown in [element.text for element in fromstring(found.to_svg(style)).iter()]
    assert len(re.findall(r"\(\S+ [^\s()]+\)", found.to_brackets())) == 2
    assert found._repr_svg_() == found.to_svg()


def test_the_deepest_tree_can_be_rendered():
    [found] = HybridParser("ru", max_length=200).predict([tagged("дома/NOUN.Gen " * 200)])
    assert heads(found) == list(range(200))
    assert found.to_xml().count("<V ") == found.to_brackets().count("NOUN") == 200


def test_an_unknown_style_is_refused():
    found = parse("дом/NOUN")
    for render in found.links, found.to_conllu, found.to_svg:
        with pytest.raises(InputError, match="Choose from 'ud', 'paper'"):
            render("sud")
