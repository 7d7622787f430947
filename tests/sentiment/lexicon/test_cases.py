import json
import tomllib
from pathlib import Path

import pytest

from bsnlp import LANGUAGES, LemmaTokenizer
from bsnlp.sentiment import LexiconClassifier

HERE = Path(__file__).parent
LABELS = {"+": "positive", "-": "negative", "0": "neutral"}
OWN = tomllib.loads((HERE / "cases.toml").read_text(encoding="utf-8"))
SHARED = list(map(json.loads, (HERE.parents[1] / "cases/text.jsonl").read_text("utf-8").splitlines()))


@pytest.mark.parametrize("mode", ["dictionary", "context"])
@pytest.mark.parametrize("lang", LANGUAGES)
def test_each_kind_of_fault(lang, mode):
    expected = {case[2:]: LABELS[case[0]] for cases in OWN[lang].values() for case in cases}
    expected |= {
        case["text"]: case["polarity"] for case in SHARED if case["lang"] == lang and "polarity" in case
    }
    predicted = LexiconClassifier(lang, tokenizer=LemmaTokenizer(lang, mode=mode)).predict(expected.keys())
    assert dict(zip(expected, predicted.tolist(), strict=True)) == expected
