from bsnlp.sentiment import LexiconClassifier
from tests.contract.case import Case

TEXTS = ["Hrana je odlična :)", "Juha nije dobra.", "Paket ima dva kilograma.", "Užasno spora dostava."]
LABELS = ["positive", "negative", "neutral", "negative"]
DRINKS = [f"{drink} {verdict}" for verdict in ("grije", "hladi") for drink in ("Čaj", "Kava", "Kakao")] * 3

CASES = [
    Case(
        name="LexiconClassifier",
        make=lambda: LexiconClassifier("hr"),
        X=TEXTS,
        y=LABELS,
        grid={"method": ["rules", "paper"]},
        needs_fit=False,
    ),
    Case(
        name="LexiconClassifier-induced",
        make=lambda: LexiconClassifier("hr", lexicon={"kakao": 0.5}, induce=True),
        X=DRINKS,
        y=(["positive"] * 3 + ["negative"] * 3) * 3,
        grid={"threshold": [0.0, 1.0]},
    ),
]
