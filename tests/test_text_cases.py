"""Runs tests/cases/*.jsonl, where each line stands for one kind of fault. The keys are in its README."""

import json
from pathlib import Path

import pytest

from bsnlp import LemmaTokenizer

CASES = [
    json.loads(line)
    for path in sorted((Path(__file__).parent / "cases").glob("*.jsonl"))
    for line in path.read_text(encoding="utf-8").splitlines()
]


def cases_with(key):
    return pytest.mark.parametrize(
        "case", [case for case in CASES if key in case], ids=lambda case: case["text"]
    )


def tokenizer_for(case, mode="context"):
    return LemmaTokenizer(case["lang"], mode=mode, **case.get("options", {}))


both_modes = pytest.mark.parametrize("mode", ["context", "dictionary"])


@cases_with("tokens")
def test_tokens(case):
    assert [token.text for token in tokenizer_for(case).analyze(case["text"]).tokens] == case["tokens"]


@cases_with("sentences")
def test_sentences(case):
    sentences = tokenizer_for(case).analyze(case["text"]).sentences
    assert [sentence.text for sentence in sentences] == case["sentences"]


@cases_with("lemmas")
def test_lemmas(case):
    found = {token.text: token.lemma.lower() for token in tokenizer_for(case).analyze(case["text"]).tokens}
    for word, accepted in case["lemmas"].items():
        assert found[word] in accepted


@both_modes
@cases_with("same_as")
def test_same_terms(case, mode):
    tokenizer = tokenizer_for(case, mode)
    assert tokenizer(case["text"]) == tokenizer(case["same_as"])


@both_modes
@cases_with("differs_from")
def test_different_terms(case, mode):
    tokenizer = tokenizer_for(case, mode)
    assert tokenizer(case["text"]) != tokenizer(case["differs_from"])
