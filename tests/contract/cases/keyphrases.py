from bsnlp.keyphrase import GPKeyphraseExtractor
from tests.contract.case import Case
from tests.keyphrase.samples import articles

DOCUMENTS, KEYPHRASES = articles(12)

CASES = [
    Case(
        name="GPKeyphraseExtractor",
        make=lambda: GPKeyphraseExtractor("hr", top_k=2, population_size=30, generations=3, random_state=0),
        X=[f"{title}. {text}" for title, text in DOCUMENTS],
        y=KEYPHRASES,
        grid={"preset": ["default", "B"]},
    )
]
