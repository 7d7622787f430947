"""A parsed sentence with the spans that may be paired."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Any

from bsnlp.base import check_rows, check_same_length, check_texts
from bsnlp.errors import InputError
from bsnlp.lang import Language
from bsnlp.parsing import HybridParser
from bsnlp.text import Sentence, Token
from bsnlp.tokenizer import LemmaTokenizer, resolve_tokenizer

Span = tuple[int, int]
Pair = tuple[int, int]
Row = tuple[list[str], list[Span], list[Span]]

MAX_WORDS = 500
MAX_CANDIDATES = 5_000


def tagging_tokenizer(lang: str, tokenizer: LemmaTokenizer | None) -> LemmaTokenizer:
    """The estimator's tokenizer in context mode, since everything here rests on tags."""
    return LemmaTokenizer(**resolve_tokenizer(lang, tokenizer).get_params(deep=False) | {"mode": "context"})


def parsed(lang: str, sentences: list[Sentence]) -> list[list[Token]]:
    return [list(parse.tokens) for parse in HybridParser.pretrained(lang).predict(sentences)]


@dataclass
class Candidates:
    """Every aspect of the sentence with every clue is a candidate pair. Positions count from 0."""

    tokens: Sequence[Token]
    aspects: list[Span]
    clues: list[Span]

    def pairs(self) -> list[Pair]:
        return [(aspect, clue) for aspect in range(len(self.aspects)) for clue in range(len(self.clues))]

    @cached_property
    def parents(self) -> list[int]:
        """Each token's head, or -1 for the root and in a sentence that is not parsed."""
        return [(token.head or 0) - 1 for token in self.tokens]

    @cached_property
    def children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in self.tokens]
        for child, parent in enumerate(self.parents):
            if parent >= 0:
                children[parent].append(child)
        return children

    def ancestry(self, position: int) -> list[int]:
        """The token, its head, and so on up to the root."""
        line = [position]
        while self.parents[line[-1]] >= 0:
            line.append(self.parents[line[-1]])
        return line

    def head_of(self, span: Span) -> int:
        """The word of a span that is highest in the tree."""
        return min(range(*span), key=lambda at: (self.tokens[at].kind == "punct", len(self.ancestry(at))))

    def relation(self, position: int) -> str:
        return self.tokens[position].deprel.partition(":")[0]


def gap(first: Span, second: Span) -> range:
    """The positions between two spans."""
    return range(min(first[1], second[1]), max(first[0], second[0]))


def distance(first: Span, second: Span) -> int:
    """1 for neighbours, 0 for spans that overlap."""
    return max(max(first[0], second[0]) - min(first[1], second[1]) + 1, 0)


def negation_near(lang: Language, tokens: Sequence[Token], clue: Span, window: int) -> bool:
    """The paper's rule: a negation stands within `window` tokens on either side of the clue."""
    for position in range(max(clue[0] - window, 0), min(clue[1] + window, len(tokens))):
        token = tokens[position]
        word, lemma = token.norm.lower(), token.lemma.lower()
        inside = clue[0] <= position < clue[1]
        if word in lang.negations or lemma in lang.negations:
            if not inside or clue[1] - clue[0] > 1:
                return True
        elif token.feats.get("Polarity") == "Neg" and (token.upos in ("VERB", "AUX") or inside):
            return True
    return False


def check_candidates(X: Any) -> list[Row]:
    return [_checked_row(row, index) for index, row in enumerate(check_rows(X))]


def _checked_row(row: Any, index: int) -> Row:
    parts = [] if isinstance(row, str) or not isinstance(row, Iterable) else list(row)
    if len(parts) != 3:
        raise InputError(f"Row {index} of X must be (words, aspect spans, clue spans).")
    words = check_texts(parts[0], f"the words of row {index}")
    aspects, clues = (_index_pairs(spans, f"Row {index} of X", "span") for spans in parts[1:])
    for start, end in aspects + clues:
        if not 0 <= start < end <= len(words):
            raise InputError(
                f"Row {index} of X has the span ({start}, {end}) but {len(words)} words. "
                "Spans are half-open: the first word alone is (0, 1)."
            )
    if len(words) > MAX_WORDS or len(aspects) * len(clues) > MAX_CANDIDATES:
        raise InputError(
            f"Row {index} of X is over the limit of {MAX_WORDS} words and {MAX_CANDIDATES:,} candidate "
            "pairs. Give one sentence a row."
        )
    return words, aspects, clues


def check_pairs(rows: list[Row], y: Any) -> list[set[Pair]]:
    if y is None:
        raise InputError("y is missing. Give each row's pairs as [(aspect index, clue index), ...].")
    given = y.tolist() if hasattr(y, "tolist") else y
    listed = [
        _index_pairs(pairs, f"Row {at} of y", "pair") for at, pairs in enumerate(check_rows(given, "y"))
    ]
    check_same_length(rows, listed)
    for index, ((_, aspects, clues), pairs) in enumerate(zip(rows, listed, strict=True)):
        for aspect, clue in pairs:
            if not (0 <= aspect < len(aspects) and 0 <= clue < len(clues)):
                raise InputError(
                    f"Row {index} of y has the pair ({aspect}, {clue}), but the row has {len(aspects)} "
                    f"aspects and {len(clues)} clues. A pair holds positions in those two lists, from 0."
                )
    return list(map(set, listed))


def _index_pairs(items: Any, where: str, noun: str) -> list[tuple[int, int]]:
    try:
        pairs = [(first, second) for first, second in items]
        if all(isinstance(number, Integral) for pair in pairs for number in pair):
            return [(int(first), int(second)) for first, second in pairs]
    except (TypeError, ValueError):
        pass
    raise InputError(f"{where} needs a list of {noun}s, each of two whole numbers.")
