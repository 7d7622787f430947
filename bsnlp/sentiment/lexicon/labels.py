"""The ways in which files and data sets write "negative", "neutral" and "positive"."""

import re
from collections.abc import Iterable

from bsnlp.errors import InputError
from bsnlp.io.cells import parse_number

LABELS = ("negative", "neutral", "positive")

_SIGNS = {
    -1: "- neg negative negativ negativan negativno negatywny negatívny negativní negatīvs neigiamas "
    "негативный отрицательный негативний негативен",
    0: "neu neutral neutralan neutralno neutralny neutrálny neutrální neitrāls neutralus mixed both "
    "positive/negative нейтральный нейтральний неутрален",
    1: "+ pos positive pozitiv pozitivan pozitivno pozytywny pozitívny pozitivní pozitīvs teigiamas "
    "позитивный положительный позитивний позитивен",
}
_SIGN_OF = {name: sign for sign, names in _SIGNS.items() for name in names.split()}
# Published lexicons misspell their labels: "postive", "negaitve".
_MISSPELT = re.compile(r"(pos|neg)[aeitv]{3,7}")


def sign_of_name(name: str) -> int | None:
    name = name.strip().lower()
    if name not in _SIGN_OF and (misspelt := _MISSPELT.fullmatch(name)) and name.endswith(("ve", "vie")):
        name = misspelt[1]
    return _SIGN_OF.get(name)


def label_signs(labels: Iterable[object]) -> list[int]:
    """The sign of each label. Two-class 0/1 and boolean labels mean negative and positive."""
    written = [str(int(label) if isinstance(label, bool) else label) for label in labels]
    signs: dict[str, int] = {}
    for label in dict.fromkeys(written):
        number = parse_number(label)
        sign = sign_of_name(label) if number is None else number
        if sign not in (-1, 0, 1):
            raise InputError(
                f"Row {written.index(label)} of y is {label[:40]!r}, which is no polarity. Use 'negative', "
                "'neutral' and 'positive', or -1, 0 and 1; SentimentClassifier learns any labels."
            )
        signs[label] = int(sign)
    if {parse_number(label) for label in signs} == {0, 1}:
        signs = {label: sign or -1 for label, sign in signs.items()}
    return [signs[label] for label in written]
