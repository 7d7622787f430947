import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.base import clone
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC

from bsnlp import LANGUAGES, InputError, LemmaTokenizer
from bsnlp.lang import language
from bsnlp.morphology import MorphTagger
from bsnlp.text import Token
from bsnlp.text.normalize import fold
from bsnlp.text.patterns import INVISIBLE

PIECES = [
    *["Nije", "dobro", "računala", "SUUUPER", "npr.", "d.o.o.", "20.", "3,5", "NATO-a", "Ž.", "xD", ","],
    *["Љубав", "плoхoй", "воды́", "м’яса", "т.д.", "www.example.com"],
    *[":)", "))", "(", ")", "👍🏽", "\u200d", "\u00ad", "\u0301", "...", ".", "!", "?", '"', "-", "[1]"],
    *["#", "@", " ", " ", " ", "\n", "\n\n", "\t", "\u00a0", "\0", "\ud800"],
]
texts = st.lists(st.sampled_from(PIECES) | st.text(max_size=4), max_size=25).map("".join)
languages = st.sampled_from(["hr", "ru", "cs"])
modes = st.sampled_from(["context", "dictionary"])


@given(texts, languages, modes)
def test_offsets_point_into_the_original_and_lose_nothing(text, lang, mode):
    document = LemmaTokenizer(lang, mode=mode).analyze(text)
    position, skipped = 0, ""
    for sentence in document.sentences:
        assert sentence.text == text[sentence.start : sentence.end]
        assert (sentence.start, sentence.end) == (sentence[0].start, sentence[-1].end)
        for token in sentence:
            assert position <= token.start < token.end
            assert token.text == text[token.start : token.end]
            assert token.lemma
            skipped += text[position : token.start]
            position = token.end
    for char in skipped + text[position:]:
        assert (
            char.isspace() or unicodedata.category(char) == "Cc" or char in INVISIBLE + "\u2800\ufe0e\ufe0f"
        )


@given(texts, languages, modes, st.booleans(), st.booleans())
def test_terms_are_those_of_the_analysed_tokens(text, lang, mode, folding, stopping):
    tokenizer = LemmaTokenizer(lang, mode=mode, fold_diacritics=folding, stop_words=stopping)
    assert tokenizer(text) == [
        term for token in tokenizer.analyze(text).tokens for term in tokenizer.terms(token)
    ]


@pytest.mark.parametrize("mode", ["context", "dictionary"])
def test_lemmas_in_lower_case_without_punctuation(mode):
    assert LemmaTokenizer("hr", mode=mode)("Naručili smo knjige!") == ["naručiti", "biti", "knjiga"]


def test_first_example_of_the_manual():
    assert LemmaTokenizer("hr")("Naručili smo pizze!") == ["naručiti", "biti", "pizza"]


@pytest.mark.parametrize("mode", ["context", "dictionary"])
@pytest.mark.parametrize(
    ("lang", "word", "lemma"),
    [
        ("be", "краінамі", "краіна"),
        ("bg", "книгите", "книга"),
        ("bs", "knjigama", "knjiga"),
        ("cs", "knihami", "kniha"),
        ("hr", "racunala", "računalo"),
        ("lt", "knygomis", "knyga"),
        ("lv", "grāmatām", "grāmata"),
        ("mk", "книгите", "книга"),
        ("pl", "książkami", "książka"),
        ("ru", "книгами", "книга"),
        ("sk", "knihami", "kniha"),
        ("sl", "knjigami", "knjiga"),
        ("sr", "књигама", "knjiga"),
        ("uk", "книгами", "книга"),
    ],
)
def test_every_language_lemmatizes(lang, word, lemma, mode):
    assert LemmaTokenizer(lang, mode=mode)(word) == [lemma]


@pytest.mark.parametrize("lang", LANGUAGES)
def test_negations_survive_any_stop_list(lang):
    facts = language(lang)
    tokenizer = LemmaTokenizer(lang, mode="dictionary", stop_words=[*facts.stop_words, *facts.negations])
    for word in (*facts.negations, *facts.negated_forms):
        assert tokenizer(word), word
    assert tokenizer(" ".join(sorted(facts.stop_words))) == []


@pytest.mark.parametrize("mode", ["context", "dictionary"])
def test_a_dropped_negation_is_marked_and_a_superlative_is_not(mode):
    tokenizer = LemmaTokenizer("cs", mode=mode)
    assert tokenizer.analyze("Nemám čas").tokens[0].feats["Polarity"] == "Neg"
    assert tokenizer("Nemám čas") == ["nemít", "čas"]
    assert tokenizer("nejrychlejší auto")[0] in ("rychlý", "nejrychlejší")


@pytest.mark.parametrize("mode", ["context", "dictionary"])
def test_folding_makes_diacritics_irrelevant(mode):
    tokenizer = LemmaTokenizer("pl", mode=mode, fold_diacritics=True)
    text = "Łódź płynęła, a żółwie jadły sałatę z łąki."
    assert tokenizer(text) == tokenizer(fold(text))
    assert "".join(tokenizer(text)).isascii()


def test_folding_leaves_cyrillic_letters_alone():
    assert fold("đak łoś Čačak йод ќе ѓавол їжак ўсё") == "djak los Cacak йод ќе ѓавол їжак ўсе"


def test_own_tagger_is_kept_by_clones_and_followed_when_refitted():
    def treebank(lemma):
        return [[Token("knjige", lemma=lemma, upos="NOUN")]] * 5

    tagger = MorphTagger("hr", epochs=2).fit(treebank("knjiga"))
    tokenizer = LemmaTokenizer("hr", tagger=tagger)
    assert clone(tokenizer)("knjige") == ["knjiga"]
    tagger.fit(treebank("knjige"))
    assert tokenizer("knjige") == ["knjige"]


def test_a_word_is_left_alone_where_the_writer_uses_diacritics():
    assert "sto" in LemmaTokenizer("hr", mode="dictionary")("Plaćam sto kuna")


@pytest.mark.parametrize("added", ["ugl", "ugl."])
def test_users_add_abbreviations(added):
    text = "Potpisao ugl. Ivan Horvat."
    assert len(LemmaTokenizer("hr").analyze(text).sentences) == 2
    assert len(LemmaTokenizer("hr", abbreviations=[added]).analyze(text).sentences) == 1


@pytest.mark.parametrize("code", ["hbs", "sh", "HR"])
def test_other_names_of_croatian(code):
    assert LemmaTokenizer(code)("knjigama") == ["knjiga"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"lang": "cz"}, r"cs \(Czech\).*uk \(Ukrainian\)"),
        ({"lang": "hr", "mode": "fast"}, "'context', 'dictionary'"),
        ({"lang": "hr", "abbreviations": "ugl"}, "Put it in a list"),
        ({"lang": "hr", "stop_words": "croatian"}, "Put it in a list"),
    ],
)
def test_wrong_settings_name_the_remedy(settings, message):
    with pytest.raises(InputError, match=message):
        LemmaTokenizer(**settings).fit()


def test_one_text_is_not_a_list():
    with pytest.raises(InputError, match="Use transform"):
        LemmaTokenizer("hr")(["a", "b"])


def test_as_the_analyzer_of_a_vectorizer():
    model = make_pipeline(TfidfVectorizer(analyzer=LemmaTokenizer("hr")), LinearSVC())
    model.fit(["Odlična hrana", "Užasna hrana", "Odličan konobar", "Užasan konobar"], [1, 0, 1, 0])
    assert model.predict(["odlicnim jelima", "uzasnim jelima"]).tolist() == [1, 0]


def test_batches_share_documents_and_single_analyses_do_not():
    tokenizer = LemmaTokenizer("hr")
    [first] = tokenizer.analyze_batch(["Dobar dan."])
    assert LemmaTokenizer("hr").analyze_batch(["Dobar dan."])[0] is first
    assert tokenizer.analyze("Dobar dan.") is not first
    assert tokenizer.analyze("Dobar dan.") == first


def test_two_jobs_give_the_same_terms():
    many = [f"Naručili smo {count} knjiga." for count in range(600)]
    assert LemmaTokenizer("hr", n_jobs=2).transform(many) == LemmaTokenizer("hr").transform(many)


def test_words_that_are_already_split():
    sentence, empty = LemmaTokenizer("hr").analyze_words([["Čitam", "knjige", "."], []])
    assert [(token.lemma, token.start) for token in sentence] == [("čitati", 0), ("knjiga", 6), (".", 13)]
    assert len(empty) == 0
