"""The terms that stand for a token in a bag of words."""

from bsnlp.lang import Language
from bsnlp.morphology.negation import drops_negation
from bsnlp.text.normalize import fold


class TermMaker:
    """Lower-cases lemmas, puts dropped negations back, and applies folding and a stop list."""

    def __init__(self, lang: Language, *, fold_diacritics: bool, stop_words: frozenset[str]) -> None:
        self._language = lang
        self._negations = frozenset(lang.negations)
        self._fold = fold_diacritics
        spell = fold if fold_diacritics else str
        self._stop_words = frozenset(map(spell, stop_words)) - frozenset(map(spell, lang.negations))

    def __call__(self, norm: str, lemma: str, kind: str, marked_negative: bool = False) -> tuple[str, ...]:
        if kind == "punct":
            return ()
        if kind in ("emoticon", "emoji", "symbol"):
            return (norm,)
        word, term = norm.lower(), lemma.lower().removesuffix(".") or lemma
        terms: tuple[str, ...] = (term,)
        if word != term and kind == "word" and drops_negation(self._language, word, term, marked_negative):
            prefixes = self._language.negation_prefixes
            terms = (prefixes[-1] + term,) if prefixes else (self._language.negations[0], term)
        elif word in self._negations and term not in self._negations:
            terms = (word,)
        elif self._stop_words and (fold(word) if self._fold else word) in self._stop_words:
            return ()
        if self._fold:
            terms = tuple(map(fold, terms))
        return tuple(term for term in terms if term not in self._stop_words) if self._stop_words else terms
