from bsnlp import LemmaTokenizer
from tests.contract.case import Case

TEXTS = ["Knjiga je odlična.", "Nisam zadovoljan.", "Hvala na pomoći!", "Računalo ne radi."] * 2

CASES = [
    Case(
        name="LemmaTokenizer",
        make=lambda: LemmaTokenizer("hr", mode="dictionary", abbreviations=["ugl."]),
        X=TEXTS,
        y=None,
        grid={"fold_diacritics": [False, True]},
        method="transform",
        needs_fit=False,
    )
]
