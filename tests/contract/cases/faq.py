from bsnlp.faq import FAQFeatures, FAQRanker, QuestionTypeClassifier
from tests.contract.case import Case

FAQS = [
    {"question": "Kako promijeniti lozinku?", "answer": "U postavkama računa.", "category": "Račun"},
    {"question": "Koliko traje dostava?", "answer": "Paket stiže za dva dana.", "category": "Dostava"},
    {"question": "Gdje mogu platiti karticom?", "answer": "U svakoj poslovnici."},
]
QUERIES = [
    "Kako do nove lozinke?",
    "Koliko se čeka paket?",
    "Gdje primate kartice?",
    "Kako promijeniti šifru računa?",
    "Koliko dana traje isporuka?",
    "Gdje se plaća?",
    "Kako postaviti lozinku?",
    "Koliko je brza dostava?",
    "Gdje je poslovnica za plaćanje?",
]
IDS = [0, 1, 2] * 3

CASES = [
    Case(
        name="FAQRanker",
        make=lambda: FAQRanker("hr", faqs=FAQS),
        X=QUERIES,
        y=IDS,
        grid={"expansions": [None, {"čekati": ["trajati"]}]},
    ),
    Case(
        name="FAQRanker-RM5",
        make=lambda: FAQRanker("hr", faqs=FAQS, preset="RM5"),
        X=QUERIES,
        y=IDS,
        grid={"preset": ["RM1", "RM2"]},
    ),
    Case(
        name="FAQFeatures",
        make=lambda: FAQFeatures("hr", faqs=FAQS),
        X=list(zip(QUERIES, IDS, strict=True)),
        y=None,
        grid={"features": ["RM1", "RM2"]},
        method="transform",
    ),
    Case(
        name="QuestionTypeClassifier",
        make=lambda: QuestionTypeClassifier("hr"),
        X=QUERIES,
        y=["manner", "amount", "place"] * 3,
        grid={"n_jobs": [None, 1]},
    ),
]
