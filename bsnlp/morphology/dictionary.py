"""Lemmas without context."""

from functools import cache, cached_property

from bsnlp.lang import Language, language
from bsnlp.morphology.endings import EndingRules
from bsnlp.morphology.forms import WordForms
from bsnlp.morphology.frequency import frequency
from bsnlp.morphology.spelling import MAX_WORD_LENGTH, Speller

_SHORTEST_COMPOUND_HEAD = 6
_FREQUENT = 1e-4
_COMMON = 3e-5


class Dictionary:
    """Spelling repair, look-up and guessing for the normalised words of one language."""

    def __init__(self, lang: Language) -> None:
        self._language = lang
        self._forms = WordForms(lang)
        self._frequency = frequency(lang.code)
        speller = self._speller = Speller(lang, self._forms)
        self.lookup = self._forms.get
        self.lookup_any_case = self._forms.any_case
        self.forms = self._forms.table.forms
        self.respell = speller.respell
        self.lacks_diacritics = speller.lacks_diacritics

    @cached_property
    def _endings(self) -> EndingRules:
        return EndingRules(self._forms)

    def read(self, word: str, bare: bool) -> tuple[str, str]:
        """The respelt word and its lemma."""
        if len(word) > MAX_WORD_LENGTH:
            word = self.respell(word)
            return word, self.lemma(word)
        listed = self.lookup_any_case(word)
        if listed is None or bare:
            respelt = self._speller.respell_listed_as(word, listed, bare)
            if respelt != word:
                return respelt, self.lemma(respelt)
        if word.islower():
            return word, listed or self._guess(word)
        return word, self.lemma(word)

    def lemma(self, word: str) -> str:
        """The likeliest lemma of a respelt word; the word itself if there is no telling."""
        lower = word.lower()
        if lower != word and self._reads_as_lower_case(word):
            return self.lookup(lower) or lower
        if len(word) > MAX_WORD_LENGTH or (word.isupper() and len(word) <= 3):
            return word
        return self.lookup_any_case(word) or self._guess(word)

    def is_common_word(self, word: str) -> bool:
        """Whether a capitalised word is more likely an ordinary word than a name."""
        lower = word.lower()
        if self._frequency(lower) >= 5 * _FREQUENT or lower in self._language.stop_words:
            return True
        named = self.lookup(word)
        return self.lookup(lower) is not None and (named is None or named.islower())

    def _reads_as_lower_case(self, word: str) -> bool:
        lower = word.lower()
        if lower in self._language.stop_words or lower in self._language.negations:
            return True
        return self._frequency(lower) >= _FREQUENT and self.lookup(lower) is not None and len(word) > 1

    def _guess(self, word: str) -> str:
        lower = word.lower()
        head, hyphen, tail = word.rpartition("-")
        if hyphen and head and tail:
            if len(tail) > 3:
                return f"{head}-{self.lemma(tail)}"
            # A short tail is a case ending if it hangs on an acronym: NATO-a.
            return head if head.isupper() and tail.islower() else word
        if (
            not word.isalpha()
            or lower[-1] not in self._language.letters
            or (word.isupper() and len(word) < 6)
        ):
            return word
        for prefix in self._language.negation_prefixes:
            rest = lower.removeprefix(prefix)
            if rest != lower and len(rest) > 3 and (lemma := self.lookup(self.respell(rest))):
                return prefix + lemma
        guess = self._by_analogy(word)
        # Adverbs and particles are missing from the dictionaries, and their supposed lemma is never seen.
        share = self._frequency(lower)
        unseen = share >= _COMMON and self._frequency(guess.lower()) < share / 30
        return word if unseen or lower in self._language.stop_words else guess

    def _by_analogy(self, word: str) -> str:
        lemma = self._endings.listed_lemma(word)
        if word.istitle():
            # A name must not turn into the rare word that it happens to resemble.
            return lemma if lemma and (lemma.istitle() or self._frequency(lemma) > 0) else word
        if lemma:
            return lemma
        lower = word.lower()
        for start in range(2, len(word) - _SHORTEST_COMPOUND_HEAD + 1):
            lemma = self._forms.table.get(lower[start:])
            if lemma and lemma[:2] == lower[start : start + 2]:
                return lower[:start] + self._forms.standard(lemma)
        return self._endings.likely_lemma(word)


def dictionary(lang: str) -> Dictionary:
    """The dictionary of a language, loaded once in each process."""
    return _load(language(lang))


_load = cache(Dictionary)
