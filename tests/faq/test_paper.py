import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bsnlp.faq import FAQFeatures, FAQRanker
from bsnlp.faq.paper import sample_pairs
from bsnlp.faq.similarity import Space, Texts, train_lsa
from bsnlp.faq.words import Word

INFORMATION = dict(zip("abcde", [1.0, 2.0, 3.0, 4.0, 5.0], strict=True))
VECTORS = dict(zip("abcde", np.random.default_rng(0).normal(size=(5, 3)), strict=True))
BOTH = np.arange(2)


def words(letters):
    return [Word(letter, letter, letter, INFORMATION[letter], False, 0, 0) for letter in letters]


def texts(*rows):
    space = Space(list(VECTORS), np.array(list(VECTORS.values())))
    return Texts([words(row) for row in rows], INFORMATION, INFORMATION, space)


def cosine(first, second):
    return first @ second / np.linalg.norm(first) / np.linalg.norm(second)


def test_overlaps_follow_the_equations():
    field, query = texts("abc", ""), words("abde")
    assert field.ngo(query, BOTH, 1) == pytest.approx([2 / (4 / 2 + 3 / 2), 0])
    assert field.ngo(query, BOTH, 2) == pytest.approx([2 / (3 / 1 + 2 / 1), 0])
    assert field.icngo(query, BOTH) == pytest.approx([2 / (12 / 3 + 6 / 3), 0])
    assert field.tfidf(query, BOTH) == pytest.approx([5 / math.sqrt(14 * 46), 0])


def test_gensim_gives_the_scaled_singular_vectors_of_the_tfidf_matrix():
    """We read `projection.u` and `.s`, and rest on gensim's default of unit-length documents."""
    documents = [["a", "b"], ["b", "c", "c"], ["c", "d"], ["a", "d", "e"]]
    terms, vectors = train_lsa(documents, 2, seed=0)
    counts = np.array([[document.count(term) for document in documents] for term in terms])
    weighted = counts * np.log(len(documents) / (counts > 0).sum(axis=1, keepdims=True))
    u, s, _ = np.linalg.svd(weighted / np.linalg.norm(weighted, axis=0))
    assert abs(vectors) == pytest.approx(abs(u[:, :2] * s[:2]), abs=1e-5)


def test_lsa_composes_word_vectors():
    a, b, c = (VECTORS[letter] for letter in "abc")
    field = texts("ab", "")
    assert field.lsa(words("c"), BOTH, weighted=False) == pytest.approx([cosine(a + b, c), 0])
    assert field.lsa(words("c"), BOTH, weighted=True) == pytest.approx([cosine(a + 2 * b, c), 0])


def align_one_by_one(first, second):
    longer, total, first, second = max(len(first), len(second), 1), 0, list(first), list(second)
    while first and second:
        similarity, x, y = max((cosine(VECTORS[x], VECTORS[y]), x, y) for x in first for y in second)
        total += max(INFORMATION[x], INFORMATION[y]) * similarity
        first.remove(x)
        second.remove(y)
    return total / longer


@given(st.text("abcde", max_size=6), st.lists(st.text("abcde", max_size=6), min_size=1, max_size=4))
def test_alo_equals_plain_greedy_alignment(query, rows):
    found = texts(*rows).alo(words(query), np.arange(len(rows)))
    assert found == pytest.approx([align_one_by_one(query, row) for row in rows])


def test_negatives_are_twice_the_positives_and_never_relevant():
    pairs, is_relevant = sample_pairs([("a", [0, 2]), ("b", [3])] * 20, 4, 0)
    assert (is_relevant.sum(), len(pairs)) == (60, 180)
    assert set(pairs[60:]) == {("a", 1), ("a", 3), ("b", 0), ("b", 1), ("b", 2)}


@pytest.mark.parametrize(
    ("preset", "columns"), [("RM1", 8), ("RM2", 10), ("RM3", 16), ("RM4", 16), ("RM5", 32)]
)
def test_presets_rank_and_decline(faqs, labelled, entry, preset, columns):
    questions = [faq["question"] for faq in faqs[:10]]
    ranker = FAQRanker("hr", faqs=faqs, preset=preset).fit(
        labelled[0] + questions, [*labelled[1], *range(10)]
    )
    assert ranker.paper_.svm.n_features_in_ == columns
    assert ranker.search("popust za studente", explain=True)[0].id == entry("popust")
    assert not ranker.search("Hamlet")


def named(features, query, identifier):
    return dict(
        zip(features.get_feature_names_out(), features.transform([(query, identifier)])[0], strict=True)
    )


def test_only_qed_expands_the_query(faqs, entry):
    for features, expanded in ("RM2", False), (["NGO", "QED"], True):
        fitted = FAQFeatures("hr", faqs=faqs, features=features, expansions={"roaming": "inozemstvo"}).fit()
        assert (named(fitted, "roaming", entry("inozemstvo"))["ngo1_question"] > 0) == expanded


def test_pairs_keep_their_order(faqs):
    features = FAQFeatures("hr", faqs=faqs, features="RM2").fit()
    pairs = [("lozinka", 7), ("paket", 12), ("lozinka", 6), ("paket", 0)]
    assert np.array_equal(features.transform(pairs), [features.transform([pair])[0] for pair in pairs])


def test_background_text_gives_lsa_new_words(faqs, entry):
    for background, related in (None, False), (["roaming inozemstvo carinska izjava"] * 3, True):
        features = FAQFeatures("hr", faqs=faqs, features=["LSA"], background=background).fit()
        assert features.lsa_vectors_.shape[1] == 25
        assert (named(features, "roaming", entry("inozemstvo"))["lsa_question"] > 0.5) == related


def test_question_type_is_by_interrogative_unless_trained(faqs, entry):
    default = named(FAQFeatures("hr", faqs=faqs, features=["QC"]).fit(), "A gdje ste?", entry("traje"))
    assert {name for name, value in default.items() if value} == {
        "query_type_location",
        "question_type_numeric",
    }
    examples = {
        "Gdje je ured?": "mjesto",
        "Gdje se plaća?": "mjesto",
        "Koliko stoji?": "broj",
        "Koliko ih je?": "broj",
    }
    trained = FAQFeatures("hr", faqs=faqs, features=["QC"], question_types=examples).fit()
    found = named(trained, "A gdje ste?", entry("traje"))
    assert {name for name, value in found.items() if value} == {"query_type_mjesto", "question_type_broj"}


@pytest.mark.parametrize("question", ["", "i", "dostava"])
def test_a_faq_with_hardly_any_words_gives_finite_features(question):
    features = FAQFeatures("hr", faqs=[{"question": question, "answer": ""}]).fit()
    assert np.isfinite(features.transform([("", 0), ("dostava", 0)])).all()
