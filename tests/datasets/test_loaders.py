import gzip
import json
import random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bsnlp import InputError, datasets
from bsnlp.datasets import iter_splits
from tests.datasets.files import CONLLU, review, spreadsheet, zipped


def labelled(dataset):
    return list(zip(dataset.data, dataset.target.tolist(), strict=True))


def test_treebank(home):
    home.put("ud/hr_set/train.conllu.gz", gzip.compress(CONLLU.encode()))
    treebank = datasets.load_treebank("hr_set", "train")
    assert [token.upos for token in treebank.sentences[0]] == ["NOUN", "VERB"]
    assert (treebank.lang, treebank.licence) == ("hr", "CC BY-SA 4.0")


def test_cropinion_drops_middling_ratings_from_sentiment_only(home):
    for number, rating in enumerate([2, 2.5, 4, 4.5]):
        home.put(f"sentiment/hr_cropinion/reviews_original/Train/{number}.xml", review(f"r{number}", rating))
    home.put("sentiment/hr_cropinion/reviews_original/Test/0.xml", review("sir &amp; šunka", 6))
    assert list(iter_splits(datasets.load_sentiment("hr_cropinion"))) == [
        (["r0", "r3"], ["sir & šunka"], ["negative", "positive"], ["positive"])
    ]
    assert datasets.load_ratings("hr_cropinion").target.tolist() == [2, 2.5, 4, 4.5, 6]


def test_romip_keeps_three_labels_of_a_legacy_encoding(home):
    quotes = "".join(
        f"<sentence><speech> да {label}\n</speech><evaluation> {label} </evaluation></sentence>"
        for label in ("+", "+-", "--", "0", "no", "-")
    )
    document = f'<?xml version="1.0" encoding="windows-1251"?><document>{quotes}</document>'
    for part in ("train", "test"):
        home.put(f"sentiment/ru_romip2012_quotes/{part}.xml", document.encode("cp1251"))
    expected = [("да +", "positive"), ("да 0", "neutral"), ("да -", "negative")]
    assert labelled(datasets.load_sentiment("ru_romip2012_quotes")) == expected * 2


def test_polish_sets_differ_in_quoting(home):
    parts = {"train.tsv": 'h\th\n"Tak\t__label__meta_amb\nNie"\t__label__meta_minus_m\n'}
    parts["dev.tsv"] = "h\th\nOt\t__label__meta_zero\n"
    home.put("sentiment/pl_polemo2_in/klej_polemo2.0-in.zip", zipped(parts))
    expected = [('"Tak', "ambiguous"), ('Nie"', "negative"), ("Ot", "neutral")]
    assert labelled(datasets.load_sentiment("pl_polemo2_in")) == expected
    parts = {"train.tsv": 'h\th\n"To ""hit"""\t5.0\n', "dev.tsv": "h\th\nZłe\t1.0\n"}
    home.put("sentiment/pl_allegro_reviews/klej_ar.zip", zipped(parts))
    assert labelled(datasets.load_ratings("pl_allegro_reviews")) == [('To "hit"', 5), ("Złe", 1)]


def test_facebook_gets_stratified_folds_and_only_line_feeds_end_a_post(home):
    home.put("sentiment/cs_facebook/gold-posts.txt", "ano\u2028ano\r\nne\r\nobojí\r\n" * 5)
    home.put("sentiment/cs_facebook/gold-labels.txt", "p\r\nn\r\nb\r\n" * 5)
    folds = list(iter_splits(datasets.load_sentiment("cs_facebook")))
    assert [sorted(test) for _, test, _, _ in folds] == [["ano\u2028ano", "ne"]] * 5


def test_senticomments_takes_the_sign(home):
    lines = "+Ms\t1\tdobar\r\n-NS\t2\tko zna\r\n-1s\t3\tloš\r\n" * 5
    home.put("sentiment/sr_senticomments/SentiComments.SR.orig.txt", lines)
    assert (
        labelled(datasets.load_sentiment("sr_senticomments"))
        == [("dobar", "positive"), ("loš", "negative")] * 5
    )


def test_tweets(home):
    for part, label in (("train", "pos"), ("test", "neu")):
        tweets = json.dumps([{"sentiment": label, "tweet_text": part}])
        home.put(f"sentiment/lv_ltec/ltec-sentiment-annotated-{part}.json", tweets)
    assert labelled(datasets.load_sentiment("lv_ltec")) == [("train", "positive"), ("test", "neutral")]
    home.put("sentiment/mk_tweets/training_data.mo", "не, фала,-1\n")
    home.put("sentiment/mk_tweets/test_data.mo", "супер,1")
    assert labelled(datasets.load_sentiment("mk_tweets")) == [("не, фала", "negative"), ("супер", "positive")]


def test_cropinion_pairs_tell_repeated_words_apart(home):
    links = [("juha", "topla", "+"), ("juha", "topla", ""), ("juha", "slana", ""), ("juha", "slana", "-")]
    pairs = "".join(f'<pair aspect="{a}" anchor="{c}" link="{link}" sent="+"/>' for a, c, link in links)
    sentence = f"<sentence><text>juha topla , juha nije slana </text><pairs>{pairs}</pairs></sentence>"
    home.put("aspect/hr_cropinion_pairs/annotated_pairs/train/1.xml", f"<comment>{sentence}</comment>")
    home.put(
        "aspect/hr_cropinion_pairs/annotated_pairs/test/2.xml", "<c><sentence><text>bok</text></sentence></c>"
    )
    loaded = datasets.load_aspect_pairs("hr_cropinion_pairs")
    assert [item[1:] for item in loaded.data] == [([(0, 1), (3, 4)], [(1, 2), (5, 6)]), ([], [])]
    assert loaded.target == [[(0, 0), (1, 1)], []]
    assert loaded.polarity == [["positive", "negative"], []]


def test_aste_spans_are_half_open(home):
    line = "bardzo ładny pokój i basen#### #### ####[([4], [0, 1], 'NEU'), ([2], [0, 1], 'POS')]\n"
    for domain in ("hotels", "products"):
        home.put(f"aspect/pl_aste/polish_{domain}_list.txt", line * 3)
    loaded = datasets.load_aspect_pairs("pl_aste")
    assert loaded.data[0][1:] == ([(2, 3), (4, 5)], [(0, 2)])
    assert (loaded.target[0], loaded.polarity[0]) == ([(0, 0), (1, 0)], ["positive", "neutral"])
    assert loaded.groups == ["hotels"] * 3 + ["products"] * 3
    assert sorted(index for _, test in loaded.splits for index in test) == list(range(6))


def test_rutube_merges_repeated_questions_and_keeps_entries_unseen(home):
    entries = [["т", f"Вопрос {n}", f"Ответ {n}", "А", "Б"] for n in range(5)]
    again = ["т", "вопрос  0", "Другой", "В", "Г"]
    home.put(
        "faq/rutube-ru/01_База_знаний.xlsx", spreadsheet([list("ABCDE"), entries[0], again, *entries[1:]])
    )
    cases = [[f"запрос {n}", "о", f"Вопрос {n % 5}"] for n in range(10)]
    home.put("faq/rutube-ru/02_Реальные_кейсы.xlsx", spreadsheet([list("ABC"), *cases]))
    faq = datasets.load_faq("rutube-ru")
    assert faq.entries[0] == {"id": 0, "question": "Вопрос 0", "answer": "Ответ 0", "category": "А / Б"}
    assert faq.target.tolist() == [0, 1, 2, 3, 4] * 2
    assert [set(seen) & set(new) for _, _, seen, new in iter_splits(faq, faq.unseen_splits)] == [set()] * 5


def test_upv_takes_the_first_question_as_the_entry(home):
    questions = "".join(
        f"0\t{text} {n}\t{n}\n" for n in range(5) for text in ("první", "další", "další", "první")
    )
    home.put("faq/upv-cs/FAQv5_questions.csv", f"\tquestion\tclass\n{questions}")
    answers = "".join(f'0\t"dva\nřádky"\t{n}\n1\tjiná\t{n}\n' for n in range(5))
    home.put("faq/upv-cs/FAQv5_answers.csv", f"\tanswer\tclass\n{answers}")
    faq = datasets.load_faq("upv-cs")
    assert faq.entries[4] == {"id": 4, "question": "první 4", "answer": "dva\nřádky"}
    assert labelled(faq) == [(f"další {n}", n) for n in range(5)]


def test_xquad(home):
    paragraphs = [{"context": f"абзац {n}", "qas": [{"question": f"что {n}?"}]} for n in range(5)]
    home.put("faq/xquad-ru/xquad.ru.json", json.dumps({"data": [{"title": "A_B", "paragraphs": paragraphs}]}))
    faq = datasets.load_faq("xquad-ru")
    assert (faq.entries[2], labelled(faq)[2]) == (
        {"id": 2, "question": "A B", "answer": "абзац 2"},
        ("что 2?", 2),
    )


def test_questions(home):
    home.put("faq/question-types-ru/Training.txt", "\ufeffПочему?\t12\n")
    home.put("faq/question-types-ru/Test.txt", "Сколько?\t9\n")
    assert labelled(datasets.load_questions("question-types-ru")) == [
        ("Почему?", "reason"),
        ("Сколько?", "quantity"),
    ]
    for part in ("train", "test"):
        home.put(f"faq/tilde-nlu-lt-lv-ru/chatbot/chatbot_{part}_ans.txt", f"{part}\n")
        home.put(f"faq/tilde-nlu-lt-lv-ru/chatbot/lv/chatbot_{part}_q.txt", "Kad?\n")
    intents = datasets.load_questions("chatbot-lv")
    assert (intents.lang, labelled(intents)) == ("lv", [("Kad?", "train"), ("Kad?", "test")])


def test_index_loses_its_markup_but_not_its_paragraphs(home):
    markup = "<h3>Naslov</h3><p>Sir &amp; <a href='x'>vrh</a>nje&nbsp;i 2 < 3</p>"
    home.put(
        "keyphrase/index-hr/plus_new.json",
        json.dumps([{"naslov": "N", "tekst_clanka": markup, "keywords": ["sir"]}]),
    )
    assert datasets.load_keyphrases("index-hr").data == [("N", "Naslov\n\nSir & vrhnje i 2 < 3")]


def test_keyphrase_documents_are_distinct_and_shuffled(home):
    for part, numbers in enumerate([range(6), range(4, 10)]):
        lines = [json.dumps({"title": "ЗЯ"[part], "content": str(n), "keywords": [str(n)]}) for n in numbers]
        home.put(
            f"keyphrase/ru-kw-eval/ng_{part}.jsonlines.zip",
            zipped({f"ng_{part}.jsonlines": "\n".join(lines)}),
        )
    order = [str(n) for n in range(10)]
    random.Random(0).shuffle(order)
    [(train, _, _, test_phrases)] = iter_splits(datasets.load_keyphrases("ru-kw-eval"))
    assert (train, test_phrases) == ([("ЗЯ"[n > "5"], n) for n in order[:7]], [[n] for n in order[7:]])


def test_lexicons(home):
    for file, lines in {
        "aspects": "juha\r\n",
        "positive_clues": "fin 3\r\n",
        "negative_clues": "sirov 2\r\n",
    }.items():
        home.put(f"lexicon/hr_cropinion/{file}.txt", lines)
    assert datasets.load_lexicon("hr_cropinion").scores == {"fin": 3, "sirov": -2}
    home.put("lexicon/multi_chen_skiena/lt_lexicon_chen_skiena_2014_v1.txt", "blogas\t-1\n")
    assert datasets.load_lexicon("multi_chen_skiena", lang="lt").scores == {"blogas": -1}
    senses = "а, Adj, лихой, postive\nа, Adj, лихой, neutral\nа, Adj, шальной, positive/negative\n"
    home.put("lexicon/ru_rusentilex/rusentilex_2017.txt", senses)
    assert datasets.load_lexicon("ru_rusentilex").scores == {"лихой": 0.5, "шальной": 0}


@pytest.mark.parametrize(
    ("load", "remedy"),
    [
        (lambda: datasets.load_sentiment("hr"), "hr_cropinion"),
        (lambda: datasets.load_faq(None), "rutube-ru"),
        (lambda: datasets.load_treebank("../hr_set", "dev"), "be_hse"),
        (lambda: datasets.load_treebank("ru_gsd", "train"), "dev, test"),
        (lambda: datasets.load_lexicon("multi_chen_skiena"), "Pass lang"),
        (lambda: datasets.load_lexicon("sl_job", lang="ru"), "one of: sl"),
    ],
)
def test_a_wrong_name_lists_the_right_ones(home, load, remedy):
    with pytest.raises(InputError, match=remedy):
        load()


FILES = [
    ("ud/hr_set/dev.conllu.gz", lambda: datasets.load_treebank("hr_set", "dev")),
    ("sentiment/hr_cropinion/reviews_original/Train/1.xml", lambda: datasets.load_ratings("hr_cropinion")),
    ("sentiment/pl_allegro_reviews/klej_ar.zip", lambda: datasets.load_ratings("pl_allegro_reviews")),
    ("sentiment/lv_ltec/ltec-sentiment-annotated-train.json", lambda: datasets.load_sentiment("lv_ltec")),
    ("aspect/pl_aste/polish_hotels_list.txt", lambda: datasets.load_aspect_pairs("pl_aste")),
    ("faq/rutube-ru/01_База_знаний.xlsx", lambda: datasets.load_faq("rutube-ru")),
    ("faq/xquad-ru/xquad.ru.json", lambda: datasets.load_faq("xquad-ru")),
    ("keyphrase/index-hr/plus_new.json", lambda: datasets.load_keyphrases("index-hr")),
]


@pytest.mark.parametrize(("file", "load"), FILES)
@settings(max_examples=20, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    content=st.binary(max_size=30) | st.sampled_from([b"[1]", b"{}", b"<a/>", b"a####[([9], [0], 'POS')]"])
)
def test_a_damaged_file_is_named(home, file, load, content):
    home.put(file, content)
    with pytest.raises(InputError, match=file.split("/")[2]):
        load()
