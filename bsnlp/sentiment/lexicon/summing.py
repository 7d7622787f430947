"""The Lithuanian paper's method: the sum of the polarities of lemmas, whatever their context."""

from collections.abc import Iterable

from bsnlp.lang import Language
from bsnlp.sentiment.lexicon.cues import read_cues
from bsnlp.sentiment.lexicon.entries import Entry
from bsnlp.sentiment.lexicon.reading import Hit, Reading
from bsnlp.text.document import Document, Token
from bsnlp.text.normalize import fold, normalizer


class SumScorer:
    def __init__(
        self, entries: Iterable[Entry], lang: Language, *, emoticons: bool, fold_diacritics: bool
    ) -> None:
        self._prefixes = tuple(lang.negation_prefixes)
        self._cues = read_cues(lang)
        self._emoticons = emoticons
        self._normalize = normalizer(lang.code)
        self._spell = fold if fold_diacritics else str
        self._entries: dict[str, Entry] = {}
        for entry in entries:
            if entry.polarity and entry.pos not in ("INTJ", "PHRASE") and not entry.when_negated:
                self._entries.setdefault(self._spell(entry.term), entry)

    def read(self, document: Document) -> Reading:
        tokens = document.tokens
        hits = [
            Hit(index, index + 1, entry.term, entry.polarity, False, entry.polarity)
            for index, token in enumerate(tokens)
            if (entry := self._entries.get(self._spell(self._lemma(token))))
        ]
        return Reading(hits, [False] * len(tokens))

    def mentions(self, document: Document) -> list[tuple[str, str, bool]]:
        return [(self._lemma(token), token.upos, False) for token in document.tokens if token.kind == "word"]

    def _lemma(self, token: Token) -> str:
        if token.kind != "word":
            is_face = self._emoticons and token.kind in ("emoticon", "emoji")
            return (is_face and self._cues.emoticon_word(token.text)) or ""
        written, lemma = self._normalize(token.text).lower(), token.lemma.lower()
        if written != token.norm.lower() and (written == fold(written) or len(written) != len(token.norm)):
            # The paper's lemmatizer repairs no spelling: a word it does not know stays as written.
            return written
        # It keeps a negation prefix, too, which makes another lemma of the word.
        if token.feats.get("Polarity") == "Neg" and not lemma.startswith(self._prefixes):
            return next(filter(written.startswith, self._prefixes), "") + lemma
        return lemma
