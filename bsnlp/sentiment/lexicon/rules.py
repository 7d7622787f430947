"""Polarity in context: negation, intensifiers, contrast and phrases."""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

from bsnlp.lang import Language, language
from bsnlp.sentiment.lexicon import cues as role
from bsnlp.sentiment.lexicon.cues import read_cues
from bsnlp.sentiment.lexicon.entries import Entry, bundled_entries
from bsnlp.sentiment.lexicon.reading import Hit, Reading
from bsnlp.sentiment.lexicon.sentence import SentenceReader
from bsnlp.sentiment.lexicon.words import WordReader
from bsnlp.text.document import Document, Token

_MEMO_SIZE = 100_000


class RuleScorer:
    """Reads analysed text, from either mode of the tokenizer, with a lexicon and a language's cues."""

    def __init__(self, entries: Iterable[Entry], lang: Language, *, emoticons: bool = True) -> None:
        self.cues = read_cues(lang)
        self._words = lru_cache(_MEMO_SIZE)(WordReader(entries, lang, self.cues, emoticons))

    def read(self, document: Document) -> Reading:
        """The hits and negations of a document, indexed like ``document.tokens``."""
        hits: list[Hit] = []
        negated: list[bool] = []
        for sentence in document.sentences:
            reading = self.read_tokens(sentence.tokens, len(negated))
            hits += reading.hits
            negated += reading.negated
        return Reading(hits, negated)

    def read_tokens(self, tokens: Sequence[Token], offset: int = 0) -> Reading:
        """The hits and negations of one sentence; `offset` is added to the positions of its hits."""
        known = self._words
        words = [known(token.norm or token.text, token.lemma, token.kind) for token in tokens]
        return SentenceReader(tokens, words).read(offset)

    def mentions(self, document: Document) -> list[tuple[str, str, bool]]:
        """The lemma, part of speech and negation of each word that an entry could be learned for."""
        return [
            (token.lemma.lower(), token.upos, negated and not self._keeps_prefix(token))
            for token, negated in zip(document.tokens, self.read(document).negated, strict=True)
            if token.kind == "word" and self._is_content(token)
        ]

    def _is_content(self, token: Token) -> bool:
        word = self._words(token.norm, token.lemma, "word")
        allowed = role.COMPARATIVE | role.BELIEF | (role.NEGATION | role.CANCELS if word.prefixed else 0)
        return not word.roles & ~allowed

    def _keeps_prefix(self, token: Token) -> bool:
        prefixed = self._words(token.norm, token.lemma, "word").prefixed
        return prefixed and token.lemma.lower().startswith(self.cues.negation_prefixes)

    def polarity(self, term: str) -> float:
        """The polarity of a lemma out of context. A negation prefix reverses it."""
        word = self._words(term, term, "word")
        if word.prefixed and word.negated_entry:
            return word.negated_entry.polarity
        if word.entry is None or word.roles & role.FILLER:
            return 0.0
        return -word.entry.polarity if word.prefixed else word.entry.polarity


def lexicon_scorer(lang: str) -> RuleScorer:
    """The scorer with the bundled lexicon of a language, built once in each process.

    >>> from bsnlp import LemmaTokenizer
    >>> reading = lexicon_scorer("hr").read(LemmaTokenizer("hr").analyze("Pizza nije ukusna."))
    >>> reading.negated, reading.score < 0
    ([False, False, True, False], True)
    """
    return _bundled_scorer(language(lang))


@cache
def _bundled_scorer(lang: Language) -> RuleScorer:
    return RuleScorer(bundled_entries(lang), lang)
