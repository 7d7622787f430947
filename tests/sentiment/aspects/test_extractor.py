import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsnlp import InputError, load, save
from bsnlp.sentiment import AspectExtractor, OpinionLexicon
from tests.contract.cases.aspects import PAIRS, SENTENCES


def opinions(text, extractor):
    return [(opinion.aspect, opinion.clue, opinion.polarity) for opinion in extractor.predict([text])[0]]


def test_opinions_with_offsets_and_negation():
    text = "Pizza je odlična, ali konobar nije ljubazan."
    assert AspectExtractor("hr").predict([text]) == [
        [
            ("pizza", "odličan", "positive", False, ((0, 5), (9, 16))),
            ("konobar", "ljubazan", "negative", True, ((22, 29), (35, 43))),
        ]
    ]


@pytest.mark.parametrize(
    ("lang", "text", "praised", "blamed"),
    [
        ("be", "Кава выдатная, але афіцыянт грубы.", "кава", "афіцыянт"),
        ("bg", "Храната е отлична, но сервитьорът е груб.", "храна", "сервитьор"),
        ("bs", "Hrana je odlična, ali konobar nije ljubazan.", "hrana", "konobar"),
        ("cs", "Jídlo bylo výborné, ale obsluha nebyla příjemná.", "jídlo", "obsluha"),
        ("hr", "odlicna hrana, spora dostava", "hrana", "dostava"),
        ("lt", "Maistas puikus, bet padavėjas nemandagus.", "maistas", "padavėjas"),
        ("lv", "Ēdiens ir garšīgs, bet viesmīlis nav laipns.", "ēdiens", "viesmīlis"),
        ("mk", "Храната е одлична, но келнерот не е љубезен.", "храна", "келнер"),
        ("pl", "Pokój był czysty, ale obsługa nie była miła.", "pokój", "obsługa"),
        ("ru", "Еда вкусная, но официант не был вежливым.", "еда", "официант"),
        ("sk", "Jedlo bolo výborné, ale obsluha nebola príjemná.", "jedlo", "obsluha"),
        ("sl", "Hrana je odlična, ampak natakar ni prijazen.", "hrana", "natakar"),
        ("sr", "Храна је одлична, али конобар није љубазан.", "hrana", "konobar"),
        ("uk", "Їжа смачна, але офіціант не ввічливий.", "їжа", "офіціант"),
    ],
)
def test_every_language(lang, text, praised, blamed):
    found = opinions(text, AspectExtractor(lang))
    assert [(aspect, polarity) for aspect, _, polarity in found] == [
        (praised, "positive"),
        (blamed, "negative"),
    ]


@pytest.mark.parametrize(
    ("text", "aspects"),
    [
        ("Bilo je užasno!", [None]),
        ("Pizza i sendvič su bili izvrsni.", ["pizza", "sendvič"]),
        ("Juha je ukusna i svježa.", ["juha", "juha"]),
        ("Preporučujem ovaj restoran.", ["restoran"]),
        ("Stigli smo u podne :)", []),
    ],
)
def test_what_a_clue_is_about(text, aspects):
    assert [aspect for aspect, _, _ in opinions(text, AspectExtractor("hr"))] == aspects


def test_the_paper_s_window_reaches_across_a_comma():
    text = "Pizza je odlična, nije skupa."
    assert opinions(text, AspectExtractor("hr"))[0][2] == "positive"
    assert opinions(text, AspectExtractor("hr", negation_window=3))[0][2] == "negative"


def test_ratings_teach_the_clues_and_aspects_of_a_domain():
    reviews = (
        ["Tijesto je četvrtasto."] * 12 + ["Tijesto je okruglo i odlično."] * 12 + ["Stigao je paket."] * 4
    )
    assert opinions(reviews[0], AspectExtractor("hr")) == []
    extractor = AspectExtractor("hr").fit(reviews, [1] * 12 + [5] * 12 + [3] * 4)
    assert opinions(reviews[0], extractor) == [("tijesto", "četvrtast", "negative")]
    assert extractor.lexicon_.aspects == ["tijesto"]


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_a_lexicon_file_gives_back_the_lexicon(tmp_path, extension):
    lexicon = AspectExtractor("hr").fit(["Odlična juha."] * 3).lexicon_
    lexicon.clues["=)"] = 1.0
    lexicon.write(tmp_path / f"lexicon.{extension}")
    assert OpinionLexicon.read(tmp_path / f"lexicon.{extension}") == lexicon


def test_an_edited_lexicon_decides_and_is_saved_with_the_model(tmp_path):
    path = tmp_path / "lexicon.csv"
    rows = "Term;Type;Polarity\nvrijeme dostave;Aspect;\nkonobar;ignore;\nokrugao;clue;-1,5\nkratak;clue;2\n"
    path.write_bytes(rows.encode("cp1250"))
    save(AspectExtractor("hr", lexicon=path).fit([]), tmp_path / "model.bsnlp")
    path.unlink()
    extractor = load(tmp_path / "model.bsnlp")
    text = "Vrijeme dostave je kratko. Konobar je okrugao. Stol je okrugao. Juha je odlična."
    assert opinions(text, extractor) == [
        ("vrijeme dostave", "kratak", "positive"),
        (None, "okrugao", "negative"),
        ("stol", "okrugao", "negative"),
    ]
    assert opinions(text, extractor.set_params(unlisted_aspects=False))[2][0] is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("term,type,polarity\ndobar,cleu,1\n", "line 2: the type is 'cleu'"),
        ("term,type,polarity\ndobar,clue,\n", "line 2: the polarity is empty"),
        ("term,polarity\ndobar,1\n", "no type column"),
    ],
)
def test_a_faulty_lexicon_names_the_cause(tmp_path, content, message):
    (tmp_path / "lexicon.csv").write_text(content)
    with pytest.raises(InputError, match=message):
        OpinionLexicon.read(tmp_path / "lexicon.csv")


def test_labelled_pairs_bring_in_the_svm():
    crossed = [[(aspect, 1 - clue) for aspect, clue in pairs] for pairs in PAIRS]
    text = "dobra pizza , ali lazanje su užasne"
    for pairs, aspects in ((PAIRS, ["pizza", "lazanje"]), (crossed, ["lazanje", "pizza"])):
        extractor = AspectExtractor("hr").fit([], pairs=(SENTENCES, pairs))
        assert [text[slice(*found.spans[0])] for found in extractor.predict([text])[0]] == aspects


WORDS = [
    "pizza",
    "nije",
    "odlična",
    "i",
    "loša",
    ",",
    ".",
    "na",
    "vrijeme",
    ":(",
    "\n",
    "Љубазан",
    "<b>",
    "x" * 80,
]


@given(st.lists(st.sampled_from(WORDS), max_size=14), st.sampled_from([1, 1, 1, 12]))
def test_spans_lie_on_words_of_the_review(words, repeats):
    text = " ".join(words * repeats)
    for opinion in AspectExtractor("hr").predict([text])[0]:
        assert (opinion.aspect is None) == (opinion.spans[0] is None)
        for start, end in filter(None, opinion.spans):
            assert set(text[start:end].split()) <= {*words, "b"}
            assert text[start:end] == text[start:end].strip() != ""


def test_a_clue_may_owe_its_polarity_to_its_aspect():
    [opinions] = AspectExtractor("hr").predict(["Cijene su visoke, porcije velike, a osoblje je ljubazno."])
    assert [opinion[:3] for opinion in opinions] == [
        ("cijena", "visok", "negative"),
        ("porcija", "velik", "positive"),
        ("osoblje", "ljubazan", "positive"),
    ]
