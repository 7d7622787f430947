import numpy as np
import pandas as pd
import pytest
from gensim.models import KeyedVectors
from hypothesis import given
from hypothesis import strategies as st

from bsnlp import LANGUAGES, InputError, load, save
from bsnlp.faq import FAQRanker
from bsnlp.faq.blend import PRIOR_WEIGHTS
from bsnlp.faq.words import wording

RUSSIAN = [
    {"id": "password", "question": "Как изменить пароль?", "answer": "Откройте настройки."},
    {"id": "delivery", "question": "Сколько стоит доставка?", "answer": "Три монеты."},
]


@pytest.mark.parametrize(
    ("query", "wanted"),
    [
        ("popusti za studenticu", "popust"),
        ("koliko kosta", "košta"),
        ("otkazivanje naruzdbe", "otkazati"),
        ("Шаљете ли у иноземство?", "inozemstvo"),
        ("zaboravljena sifra", "Zaboravio"),
        ("Dobar dan, molim vas, radno vrijeme? Hvala unaprijed!", "radno vrijeme"),
        ("vatromet", "zabranjeno"),
        ("kako zapak", "zapakirati"),
    ],
    ids=["inflected", "no diacritics", "typo", "cyrillic", "synonym", "polite", "answer only", "unfinished"],
)
def test_finds_the_entry_without_labels(cold, entry, query, wanted):
    assert cold.search(query)[0].id == entry(wanted)


def test_every_question_finds_itself_even_after_training(cold, faqs, labelled):
    questions = [faq["question"] for faq in faqs]
    for ranker in cold, FAQRanker("hr", faqs=faqs).fit(*labelled):
        assert ranker.score(questions, range(len(faqs))) == 1


@pytest.mark.parametrize("query", ["Tko je napisao Hamleta?", "how do volcanoes form", "", " ", "?!", "\0"])
def test_declines_when_nothing_fits(cold, query):
    assert cold.search(query) == []


def test_threshold_zero_answers_any_match(faqs, cold):
    query = "Koliko je visoka najviša planina na Marsu?"
    assert not cold.search(query)
    assert FAQRanker("hr", faqs=faqs, threshold=0).fit().search(query)


@pytest.mark.parametrize(
    ("query", "wanted"), [("поменять пороль", "password"), ("skolko stoit dostavka", "delivery")]
)
def test_two_entries_are_enough(query, wanted):
    ranker = FAQRanker("ru", faqs=RUSSIAN).fit()
    assert ranker.search(query)[0].id == wanted
    assert not ranker.search("Какая завтра погода?")


@pytest.mark.parametrize("lang", LANGUAGES)
def test_language_data_is_whole_and_in_one_script(lang):
    facts = wording(lang)
    assert facts.page.keys() == wording("hr").page.keys()
    assert facts.question_types == wording("hr").question_types
    assert all(key.isascii() for key in facts.synonyms)


def test_labelled_queries_teach_new_words(cold, faqs, labelled, entry):
    warm = FAQRanker("hr", faqs=faqs).fit(*labelled)
    assert not cold.search("tracking robe")
    (hit,) = warm.search("tracking robe", k=1, explain=True)
    assert hit.id == entry("pratiti")
    assert hit.phrasing in labelled[0]
    assert warm.weights_ != PRIOR_WEIGHTS


def test_a_much_labelled_entry_does_not_crowd_out_the_others(faqs, entry):
    things = ["paket", "pismo", "knjigu", "bicikl", "poklon", "cvijeće", "kolače", "odjeću"]
    queries = [
        f"{start} {thing}?" for start in ("Kako poslati", "Mogu li slati", "Šaljete li") for thing in things
    ]
    ranker = FAQRanker("hr", faqs=faqs).fit(queries, [entry("poslati paket")] * len(queries))
    found = ranker.predict(["Mogu li slati paket u inozemstvo?", "Kako poslati lomljive stvari?"])
    assert found.tolist() == [entry("inozemstvo"), entry("lomljive")]


def test_a_query_may_have_several_entries_or_none(faqs):
    ranker = FAQRanker("hr", faqs=faqs).fit(["xyzzy", "nešto", ""], [{3, 4}, [], 1])
    assert {hit.id for hit in ranker.search("xyzzy")} == {3, 4}


def test_search_predict_and_decision_function_agree(cold, faqs):
    scores = cold.decision_function(["cijena dostave", ""])
    hits = cold.search("cijena dostave", k=4)
    assert scores.shape == (2, len(faqs))
    assert [hit.score for hit in hits] == sorted(scores[0], reverse=True)[:4]
    assert cold.predict(["cijena dostave"])[0] == hits[0].id
    assert not scores[1].any()


def test_entries_beyond_the_candidates_are_still_ranked():
    faqs = [{"question": "Dostava " + "x " * size, "answer": ""} for size in range(1, 80)]
    scores = FAQRanker("hr", faqs=faqs).fit().decision_function(["dostava"])[0]
    assert scores.min() > 0
    assert (np.diff(scores[45:]) < 0).all()


@pytest.mark.parametrize(
    ("cutoff", "count"),
    [(("FN", 2), 2), (("MTC", 0.9), 1), (("CTC", 0.1), 1), (("RTC", 0.9), 1), (("RTC", 0), 5)],
)
def test_cutoffs_shorten_the_list(faqs, cutoff, count):
    assert len(FAQRanker("hr", faqs=faqs, cutoff=cutoff).fit().search("Koliko traje dostava?")) == count


def test_suggested_expansions_work_when_passed_back(cold, faqs, labelled, entry):
    suggested = FAQRanker("hr", faqs=faqs).fit(*labelled).suggest_expansions()
    assert "otkazati" in suggested["stornirati"]
    assert not cold.search("stornirao bih")
    assert FAQRanker("hr", faqs=faqs, expansions=suggested).fit().search("stornirao bih")[0].id == entry(
        "otkazati"
    )


def test_explanation_points_at_the_words(cold):
    hit = cold.search("Ostecenih paketa", explain=True)[0]
    pairs = {(match.query_word, match.text, match.field) for match in hit.matches}
    assert {("Ostecenih", "oštećen", "question"), ("paketa", "paket", "answer")} <= pairs


@given(st.text(max_size=40), st.text(max_size=40), st.text(max_size=20))
def test_any_text_gives_sound_scores_and_offsets(question, answer, query):
    faqs = [{"question": question, "answer": answer}, {"question": "", "answer": query}]
    ranker = FAQRanker("hr", faqs=faqs, threshold=0).fit([query, question, answer], [0, 0, 1])
    scores = ranker.decision_function([query, question])
    assert ((scores >= 0) & (scores <= 1)).all()
    for hit in ranker.search(question + " " + query, explain=True):
        assert all(getattr(hit, match.field)[match.start : match.end] == match.text for match in hit.matches)


def test_only_the_start_of_a_huge_query_is_read(cold):
    assert cold.search("lozinka " * 250 + "dostava " * 10**6) == cold.search("lozinka")


def vectors():
    keyed = KeyedVectors(2)
    keyed.add_vectors(["ключ", "пароль", "доставка"], np.array([[1, 0.1], [1, 0], [0, 1]]))
    return keyed


class Encoder:
    def encode(self, texts):
        return [[1, 0] if "ключ" in text or "пароль" in text else [0, 1] for text in texts]


@pytest.mark.parametrize("embedding", [vectors(), Encoder()], ids=["gensim", "encoder"])
def test_an_embedding_bridges_the_lexical_gap(embedding):
    assert FAQRanker("ru", faqs=RUSSIAN).fit().score(["ключ"], ["password"]) == 0.5
    assert FAQRanker("ru", faqs=RUSSIAN, embedding=embedding).fit().score(["ключ"], ["password"]) == 1


def test_a_ranker_with_a_file_of_vectors_can_be_saved(tmp_path):
    vectors().save_word2vec_format(str(tmp_path / "words.vec"))
    ranker = FAQRanker("ru", faqs=RUSSIAN, embedding=tmp_path / "words.vec").fit(["код"], ["password"])
    save(ranker, tmp_path / "faq.bsnlp")
    assert load(tmp_path / "faq.bsnlp").search("ключ пароля") == ranker.search("ключ пароля") != []


def test_entries_may_be_a_dataframe():
    frame = pd.DataFrame(RUSSIAN).assign(category=[None, "Заказы"])
    assert FAQRanker("ru", faqs=frame).fit().search("пароль")[0].category is None


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"faqs": None}, "read_faq"),
        ({"faqs": "faq.csv"}, "read_faq"),
        ({"faqs": []}, "empty"),
        ({"faqs": [{"question": "a"}]}, "Row 0 of faqs has no answer"),
        ({"faqs": [("a", "b")]}, "mapping"),
        ({"faqs": RUSSIAN * 2}, "Rows 0 and 2"),
        ({"preset": "RM9"}, "RM5"),
        ({"preset": "RM1"}, "labelled queries"),
        ({"threshold": 2}, "threshold"),
        ({"cutoff": "RTC"}, "cutoff"),
        ({"cutoff": ("RTC", 50)}, "at most 1"),
        ({"expansions": {"два слова": ["x"]}}, "one word"),
        ({"embedding": 3}, "encode"),
        ({"embedding": __file__}, "word2vec"),
    ],
)
def test_bad_parameters_name_the_remedy(params, message):
    with pytest.raises(InputError, match=message):
        FAQRanker("ru", **{"faqs": RUSSIAN, **params}).fit()


def test_an_unknown_id_is_named():
    with pytest.raises(InputError, match=r"Row 1 of y names the entry 7.*'password'"):
        FAQRanker("ru", faqs=RUSSIAN).fit(["a", "b"], ["delivery", 7])
