"""The work of LexiconClassifier on a batch of texts, in a form that travels to workers."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from bsnlp.lang import language
from bsnlp.sentiment.explanation import Evidence
from bsnlp.sentiment.lexicon.entries import Entry
from bsnlp.sentiment.lexicon.induction import Mention
from bsnlp.sentiment.lexicon.reading import Reading
from bsnlp.sentiment.lexicon.rules import RuleScorer
from bsnlp.sentiment.lexicon.summing import SumScorer
from bsnlp.text.document import Document
from bsnlp.tokenizer import LemmaTokenizer


@dataclass(frozen=True)
class BatchScorer:
    tokenizer: LemmaTokenizer
    lang: str
    entries: tuple[Entry, ...]
    method: str
    emoticons: bool
    fold_diacritics: bool

    def scores(self, texts: list[str]) -> list[float]:
        scorer = self._scorer()
        return [scorer.read(document).score for document in self.tokenizer.analyze_batch(texts)]

    def evidence(self, texts: list[str]) -> list[tuple[float, list[Evidence]]]:
        """The score of each text, and its hits with their signed scores."""
        scorer = self._scorer()
        readings = [(document, scorer.read(document)) for document in self.tokenizer.analyze_batch(texts)]
        return [(reading.score, list(_located(document, reading))) for document, reading in readings]

    def mentions(self, texts: list[str]) -> list[list[Mention]]:
        return list(map(self._scorer().mentions, self.tokenizer.analyze_batch(texts)))

    def _scorer(self) -> RuleScorer | SumScorer:
        return _scorer(self.entries, self.lang, self.method, self.emoticons, self.fold_diacritics)


@lru_cache(maxsize=4)
def _scorer(
    entries: tuple[Entry, ...], lang: str, method: str, emoticons: bool, fold_diacritics: bool
) -> RuleScorer | SumScorer:
    if method == "paper":
        return SumScorer(entries, language(lang), emoticons=emoticons, fold_diacritics=fold_diacritics)
    return RuleScorer(entries, language(lang), emoticons=emoticons)


def _located(document: Document, reading: Reading) -> Iterator[Evidence]:
    tokens = document.tokens
    for hit in reading.hits:
        start, end = tokens[hit.start].start, tokens[hit.stop - 1].end
        yield Evidence(document.text[start:end], start, end, hit.score, hit.note)
