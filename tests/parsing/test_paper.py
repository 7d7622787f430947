"""The sample rules and example sentences of Skatov et al. (2013)."""

import pytest

from bsnlp.parsing import HybridParser
from tests.parsing.samples import heads, outline, parser_of, tagged

SAMPLE_RULES = """
AgreeNounAdj {
  T: [ComAdj] [ComNoun];
  C: NumberGenderCaseAgree (PH1, PH2);
  Main: 2; L: 2=>Agreement=>1;
}
CoordNounComma {
  T: [ComNoun] <,> [ComNoun];
  C: (PH1.Case == PH2.Case) && !PH1.IsCoord
&& PH2.NormalForm != "который";
  Main: 1; L: 1=>Coord=>2; J: 1<=Sepr;
  A: PH.Number = NUMBER_PL;
     PH.IsCoord = true;
}
CompoundPrep {
  T: [Any] [Any];
  C: IsCompoundPrep (PH1, PH2);
  Main: 1; L: 1=>Compound=>2;
  A: PH.Type = PHRASE_PREP;
}
ControlNonProjectLeft {
  T: [Any] [Any] [Any];
  C: PredicModel (PH2, PH3) &&
     IsFreeValence (PH2, PH3) &&
     PredicModel (PH3, PH1) &&
     IsFreeValence (PH3, PH1);
  Main: 2;
  L: 2=>Control=>3; 3=>Control=>1;
  A: FillValence (PH, PH3);
}
"""
PREPOSITIONS = "PrepNoun { T: [Prep] [ComNoun]; Main: 1; L: 1=>Control=>2; }"


def parse(text):
    return HybridParser("ru").predict([text])[0]


@pytest.fixture
def sample(tmp_path):
    return lambda text, more="": parser_of(tmp_path, SAMPLE_RULES + more).predict([tagged(text)])[0]


def test_sample_agreement_rule(sample):
    agreeing = sample("высокая/ADJ.Nom.Fem.Sing спинка/NOUN.Nom.Fem.Sing")
    assert agreeing.links("paper")[0][:4] == (1, 2, "Agreement", "AgreeNounAdj")
    assert (agreeing.tokens[0].deprel, agreeing.glued) == ("amod", False)
    assert sample("высокий/ADJ.Nom.Masc.Sing спинка/NOUN.Nom.Fem.Sing").glued


def test_sample_coordination_rule_chains_one_way_and_makes_a_plural(tmp_path, sample):
    fruit = tagged("яблоко/NOUN.Nom.Sing , груша/NOUN.Nom.Sing , слива/NOUN.Nom.Sing")
    [[only]] = parser_of(tmp_path, SAMPLE_RULES).predict_nbest([fruit], 5)
    assert heads(only, "paper") == [0, None, 1, None, 3]
    assert heads(only) == [0, 3, 1, 5, 1]
    assert only.constituents.properties["Number"] == "Plur"
    assert outline(only.hybrid) == "S(Coord(Group(яблоко Sepr:, груша Sepr:, слива)))"
    assert sample("дом/NOUN.Nom , который/PRON.Nom").glued
    assert sample("яблоко/NOUN.Nom , груши/NOUN.Gen").glued


def test_sample_compound_rule_makes_a_preposition(sample):
    text = "по/ADP причине/NOUN.Dat пробок/NOUN.Gen"
    compound = sample(text, PREPOSITIONS + 'words CompoundPreps = "по причине";')
    assert compound.to_brackets(rules=True).startswith("(P:PrepNoun (P:CompoundPrep")
    assert heads(compound, "paper") == [0, 1, 1]
    assert [(token.head, token.deprel) for token in compound.tokens] == [
        (3, "case"),
        (1, "fixed"),
        (0, "root"),
    ]


def test_sample_non_projective_rule(sample):
    found = sample("Дорогу/NOUN.Acc должен/ADJ.Short уступить/VERB.Inf")
    assert (heads(found), found.glued) == ([3, 0, 2], False)
    assert found.constituents.properties["Filled"] == "Inf"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Синий мяч лежит на песке", [2, 3, 0, 3, 4]),
        ("высокая спинка стула", [2, 0, 2]),
        ("Я памятник себе воздвиг нерукотворный", [4, 4, 4, 0, 2]),
        ("Дорогу должен уступить водитель", [3, 0, 2, 2]),
        ("дверь и окно открываются и закрываются", [4, None, 1, 0, None, 4]),
        ("опоздал по причине пробок", [0, 1, 2, 2]),
        ("судили по причине и следствию", [0, 1, 2, None, 3]),
        ("синий, как море, оттенок", [6, None, 1, 3, None, 0]),
    ],
)
def test_dependency_trees(text, expected):
    found = parse(text)
    assert (heads(found, "paper"), found.glued) == (expected, False)


def test_figure_2_two_groups_agree_in_the_plural():
    hybrid = parse("дверь и окно открываются и закрываются").hybrid
    assert (
        outline(hybrid) == "S(Coord(Group(открываются Sepr:и закрываются) Coord(Group(дверь Sepr:и окно))))"
    )
    assert [group.get("Number") for group in hybrid.iter("Group")] == ["Plur", "Plur"]


def test_figure_3_nested_sentence_and_a_comma_in_two_clauses():
    found = parse(
        "«Я не могу требовать бережливости от людей, которые на меня работают, "
        "если буду проводить время в роскоши и комфорте», — объясняет он"
    )
    relative = "Subord(Isol:, работают(которые на(меня)) Isol:,)"
    condition = "Subord(Isol:, Isol:если буду(проводить(время в(Coord(Group(роскоши Sepr:и комфорте))))))"
    speech = f"S(Conn:« могу(Я не требовать(бережливости от(людей({relative}))) {condition}) Conn:»)"
    assert outline(found.hybrid) == f"S(объясняет({speech} Conn:, Conn:— он))"
    assert found.links()[13].roles == ("Isol", "Isol")


def test_figure_4_paired_conjunction_and_shared_dependents():
    found = parse("Большие дверь и окно как открываются, так и закрываются тихо")
    verbs = "Group(Sepr:как открываются Sepr:, Sepr:так Sepr:и закрываются)"
    assert outline(found.hybrid) == f"S(Coord({verbs} Coord(Group(дверь Sepr:и окно) Большие) тихо))"


def test_figure_5_two_derivations_of_one_tree_are_one_parse():
    text = tagged("высокая/ADJ.Nom.Fem.Sing спинка/NOUN.Nom.Fem.Sing стула/NOUN.Gen.Masc.Sing")
    [parses] = HybridParser("ru").predict_nbest([text], 10)
    trees = [[(token.head, token.deprel) for token in found.tokens] for found in parses]
    assert trees.count([(2, "amod"), (0, "root"), (2, "nmod")]) == 1


def test_one_comma_closes_a_phrase_and_separates_a_list():
    found = parse("Круг, закрашенный синим, равнобедренный треугольник и жёлтый квадрат")
    assert sorted(found.links()[4].roles) == ["Isol", "Sepr"]
    assert outline(found.hybrid) == (
        "S(Coord(Group(Круг(Subord(Isol:, закрашенный(синим) Isol:,)) "
        "Sepr:, треугольник(равнобедренный) Sepr:и квадрат(жёлтый))))"
    )


def test_an_isolated_phrase_blocks_a_false_genitive():
    found = parse("много кругов, заполненных белым, квадратов, эллипсов")
    [group] = found.hybrid.iter("Group")
    assert [member.get("W") for member in group.findall("V")] == ["кругов", "квадратов", "эллипсов"]


def test_both_readings_of_the_chamber_of_weights_and_measures_survive():
    [parses] = HybridParser("ru").predict_nbest(["Я не посещал палаты мер и весов"], 4)
    trees = [heads(found) for found in parses]
    assert trees[0] == [3, 3, 0, 3, 4, 7, 5]
    assert [3, 3, 0, 3, 4, 7, 4] in trees
    assert [found.weight for found in parses] == sorted(found.weight for found in parses)


@pytest.mark.parametrize(("q", "weights"), [(2, [2, 5]), (1, [2, 3])])
def test_shallow_weights_are_powers_of_link_lengths(tmp_path, q, weights):
    rules = "Genitive { T: [Noun] [Noun]; Main: 1; L: 1=>Control=>2; }"
    [parses] = parser_of(tmp_path, rules, q=q).predict_nbest([tagged("а/NOUN б/NOUN в/NOUN")], 5)
    assert [found.weight for found in parses] == weights
    assert [heads(found) for found in parses] == [[0, 1, 2], [0, 1, 1]]


def test_alpha_layers_survive_in_a_cell(tmp_path):
    # Only the heavier phrase over the three nouns, in which the first has two dependents, can be an object.
    rules = """
    property Count;
    Genitive { T: [Noun] [Noun]; Main: 1; L: 1=>Control=>2; A: PH.Count = PH1.Count + 1; }
    Object { T: [Finite] [Noun]; C: PH2.Count == 2; Main: 1; L: 1=>Control=>2; }
    """
    text = tagged("вижу/VERB а/NOUN б/NOUN в/NOUN")
    assert [parser_of(tmp_path, rules, alpha=alpha).predict([text])[0].glued for alpha in (1, 2)] == [
        True,
        False,
    ]
