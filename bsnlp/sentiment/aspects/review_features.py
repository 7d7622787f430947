"""The features of a whole review, in groups that can be switched."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
from scipy import sparse
from sklearn.preprocessing import normalize

from bsnlp.io.registry import storable
from bsnlp.sentiment.aspects.candidates import tagging_tokenizer
from bsnlp.sentiment.aspects.extractor import AspectExtractor, Opinion
from bsnlp.sentiment.aspects.opinion_lexicon import OpinionLexicon
from bsnlp.sentiment.aspects.tuning import as_matrix, frequent_names
from bsnlp.sentiment.lexicon import emoticon_polarity, lexicon_scorer
from bsnlp.text import Document
from bsnlp.text.normalize import fold

# The paper's five, and two of ours.
GROUPS = ("words", "length", "emoticons", "clues", "aspects", "phrasing", "strength")
# Each bag is scaled to this length after tf-idf weighting. The numbers are taken as they are.
BAGS = {"words": 0.7, "clues": 0.35, "aspects": 0.25, "pairs": 0.55, "characters": 0.7}
_NUMBERS = "numbers"
_NGRAM = 4

Description = dict[str, dict[str, float]]


def describe(
    extractor: AspectExtractor, lexicon: OpinionLexicon, groups: Collection[str], texts: list[str]
) -> list[Description]:
    tokenizer = tagging_tokenizer(extractor.lang, extractor.tokenizer)
    documents = tokenizer.analyze_batch(texts)
    opinions: list[list[Opinion]] = [[] for _ in texts]
    if "clues" in groups or "aspects" in groups:
        opinions = extractor._opinions(lexicon, documents, pair="aspects" in groups)
    terms_of = tokenizer._analyzer().terms_of
    descriptions = []
    for document, found in zip(documents, opinions, strict=True):
        terms = terms_of(token for token in document.tokens if token.kind == "word")
        numbers: dict[str, float] = {}
        bags: Description = {_NUMBERS: numbers}
        if "words" in groups:
            bags["words"] = dict(Counter(terms))
        if "length" in groups:
            numbers["length"] = 0.15 * math.log1p(len(document.tokens))
        if "emoticons" in groups:
            faces = (
                emoticon_polarity(token.text)
                for token in document.tokens
                if token.kind in ("emoticon", "emoji")
            )
            numbers |= _counted(
                "emoticons", ("positive" if value > 0 else "negative" for value in faces if value)
            )
        if "clues" in groups:
            clues = {opinion.spans[1]: opinion for opinion in found}.values()
            bags["clues"] = dict(Counter(f"{opinion.polarity} {opinion.clue}" for opinion in clues))
            numbers |= _counted("clues", (opinion.polarity for opinion in clues))
        if "aspects" in groups:
            aspects = [opinion for opinion in found if opinion.aspect]
            bags["aspects"] = dict(Counter(f"{opinion.polarity} {opinion.aspect}" for opinion in aspects))
            numbers |= _counted("aspects", (opinion.polarity for opinion in aspects))
        if "phrasing" in groups:
            bags["pairs"] = dict(Counter(map(" ".join, pairwise(terms))))
            bags["characters"] = dict(
                Counter(gram for token in document.tokens for gram in _ngrams(token.norm))
            )
        if "strength" in groups:
            numbers |= _strength(extractor.lang, document)
        descriptions.append(bags)
    return descriptions


def _counted(name: str, polarities: Iterable[str]) -> dict[str, float]:
    return {f"{polarity} {name}": 0.2 * math.log1p(count) for polarity, count in Counter(polarities).items()}


@lru_cache(maxsize=50_000)
def _ngrams(word: str) -> tuple[str, ...]:
    padded = f" {fold(word[:30].lower())} "
    return tuple(padded[start : start + _NGRAM] for start in range(max(len(padded) - _NGRAM, 0) + 1))


def _strength(lang: str, document: Document) -> dict[str, float]:
    """The bundled lexicon's graded verdicts, which know of intensifiers and contrast."""
    reading = lexicon_scorer(lang).read(document)
    scores = [hit.score for hit in reading.hits] or [0.0]
    praise, blame = sum(max(score, 0) for score in scores), -sum(min(score, 0) for score in scores)
    return {
        "balance": 0.4 * (praise - blame) / (praise + blame + 2),
        "praise for its length": 0.3 * math.sqrt(praise / (len(reading.negated) + 5)),
        "best": 0.07 * min(max(scores), 3),
        "worst": 0.07 * max(min(scores), -4),
        "first": 0.1 * math.tanh(scores[0]),
        "last": 0.1 * math.tanh(scores[-1]),
        "negated": 0.1 * math.log1p(sum(reading.negated)),
    }


@storable("sentiment.ReviewVocabulary")
@dataclass(eq=False)
class ReviewVocabulary:
    """For each bag, its features and their weights: the bag's scale is applied after these."""

    names: dict[str, list[str]]
    weights: dict[str, np.ndarray]
    scales: dict[str, float]

    @classmethod
    def learn(cls, descriptions: Sequence[Description]) -> "ReviewVocabulary":
        names, weights = {}, {}
        for bag in descriptions[0]:
            counts = frequent_names((bags[bag] for bags in descriptions), 1 if len(descriptions) < 200 else 2)
            names[bag] = list(counts)
            weights[bag] = 1 + np.log((1 + len(descriptions)) / (1 + np.array([*counts.values()] or [0])))
        return cls(names, weights, {bag: BAGS[bag] for bag in names if bag in BAGS})

    def matrix(self, descriptions: Sequence[Description]) -> sparse.csr_matrix:
        blocks = []
        for bag, columns in self._columns.items():
            block = as_matrix([bags.get(bag, {}) for bags in descriptions], columns)
            if bag in self.scales:
                block.data = (1 + np.log(block.data)) * self.weights[bag][block.indices]
                block = self.scales[bag] * normalize(block)
            blocks.append(block)
        return sparse.hstack(blocks, format="csr")

    @cached_property
    def _columns(self) -> dict[str, dict[str, int]]:
        return {bag: {name: column for column, name in enumerate(names)} for bag, names in self.names.items()}

    def _check_loaded(self) -> None:
        if any(self.weights[bag].shape != (max(len(names), 1),) for bag, names in self.names.items()):
            raise ValueError("its features do not fit their weights")
