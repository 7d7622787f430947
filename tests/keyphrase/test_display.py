import tomllib

import pytest

from bsnlp import LANGUAGES
from bsnlp.keyphrase.display import Display
from bsnlp.lang import language
from tests.keyphrase.samples import tagged

FEM = "Case=Gen|Gender=Fem|Number=Sing"
MASC = "Case=Gen|Gender=Masc|Number=Sing"
NEUT = "Case=Gen|Gender=Neut|Number=Sing"
FEMS = "Case=Gen|Gender=Fem|Number=Plur"
DAT = "Case=Dat|Gender=Masc|Number=Sing"
THE = "Definite=Def|Gender=Fem|Number=Sing"


def shown(lang, phrase):
    """The phrase as it is shown after one occurrence in the middle of a sentence."""
    return Display(tagged(lang, f"x {phrase}"), lang).phrase([(1, 1 + len(phrase.split()))])


def pair(adjective, noun, feats):
    return f"{adjective}/ADJ/{feats} {noun}/NOUN/{feats}"


ADJECTIVE_AND_NOUN = [
    ("be", pair("жалезнай/жалезны", "дарогі/дарога", FEM), "жалезная дарога"),
    ("bg", pair("атомната/атомен", "централа/централа", THE), "атомна централа"),
    ("bs", pair("javnog/javan", "zdravstva/zdravstvo", NEUT), "javno zdravstvo"),
    ("cs", pair("jaderné/jaderný", "elektrárny/elektrárna", FEM), "jaderná elektrárna"),
    ("hr", pair("državne/državan", "mature/matura", FEM), "državna matura"),
    ("hr", pair("ekonomskih/ekonomski", "sankcija/sankcija", FEMS), "ekonomske sankcije"),
    ("hr", pair("Europskog/europski", "parlamenta/parlament", MASC), "Europski parlament"),
    ("lt", pair("atominės/atominis", "elektrinės/elektrinė", FEM), "atominė elektrinė"),
    ("lv", pair("ekonomiskās/ekonomisks", "krīzes/krīze", FEM + "|Definite=Def"), "ekonomiskā krīze"),
    ("mk", pair("економската/економски", "криза/криза", THE), "економска криза"),
    ("pl", f"Unii/unia/NOUN/{FEM} Europejskiej/europejski/ADJ/{FEM}", "Unia Europejska"),
    ("ru", pair("железной/железный", "дороги/дорога", FEM), "железная дорога"),
    ("ru", pair("зелёных/зеленый", "зон/зона", FEMS), "зелёные зоны"),
    ("sk", pair("jadrovej/jadrový", "energie/energia", FEM), "jadrová energia"),
    ("sl", pair("državnega/državen", "zbora/zbor", MASC), "državni zbor"),
    ("sr", pair("школске/školski", "књиге/knjiga", FEM), "школска књига"),
    ("uk", pair("атомної/атомний", "станції/станція", FEM), "атомна станція"),
]


@pytest.mark.parametrize(("lang", "phrase", "expected"), ADJECTIVE_AND_NOUN)
def test_an_adjective_follows_its_noun_into_the_nominative(lang, phrase, expected):
    assert shown(lang, phrase) == expected


def test_every_language_has_such_a_case():
    assert {lang for lang, _, _ in ADJECTIVE_AND_NOUN} == set(LANGUAGES)


@pytest.mark.parametrize(
    ("lang", "phrase", "expected"),
    [
        ("hr", f"ministru/ministar/NOUN/{DAT} obrane/obrana/NOUN/{FEM}", "ministar obrane"),
        ("hr", f"Ivanu/Ivan/PROPN/{DAT} Horvatu/Horvat/PROPN/{DAT}", "Ivan Horvat"),
        ("hr", f"Vlada/Vlada/PROPN/Case=Nom|Gender=Fem Srbije/Srbija/PROPN/{FEM}", "Vlada Srbije"),
        ("hr", f"HNB-u/HNB/PROPN/{DAT}", "HNB"),
        ("hr", "ljudima/čovjek/NOUN/Case=Dat|Gender=Masc|Number=Plur", "ljudi"),
        ("lt", f"naftos/nafta/NOUN/{FEM} kainos/kaina/NOUN/{FEM}", "naftos kaina"),
        ("cs", "nezávislosti/závislost/NOUN/Case=Gen|Number=Sing|Polarity=Neg", "nezávislost"),
    ],
)
def test_only_the_head_and_what_agrees_with_it_change(lang, phrase, expected):
    assert shown(lang, phrase) == expected


@pytest.mark.parametrize(
    "phrase",
    [
        f"gradonačelnika/gradonačelnik/NOUN/{MASC} Splita/Split/PROPN/{MASC}",
        f"državne/državan/ADJ/{FEM} ispita/ispit/NOUN/{MASC}",
        f"frmbulacije/frmbulacij/NOUN/{MASC}",
    ],
)
def test_a_phrase_in_doubt_is_shown_as_written(phrase):
    assert shown("hr", phrase) == " ".join(word.split("/")[0] for word in phrase.split())


def test_a_capital_owed_to_the_sentence_is_dropped():
    words = tagged("hr", "Nafta/nafta/NOUN raste", "Zagreb/Zagreb/PROPN raste", "HNB/HNB/PROPN raste")
    assert [Display(words, "hr").phrase([(i, i + 1)]) for i in (0, 3, 6)] == ["nafta", "Zagreb", "HNB"]


@pytest.mark.parametrize("lang", LANGUAGES)
def test_endings_use_only_the_letters_of_their_language(lang):
    data = tomllib.loads(language(lang).path("keyphrase.toml").read_text(encoding="utf-8"))
    texts = [*data["adjectives"].values(), *data["plurals"].values()]
    texts += [data.get("adjective_endings", ""), data.get("plural_endings", "")]
    assert set("".join(texts)) <= set(language(lang).letters + " >-")
