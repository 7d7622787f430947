"""Repairs for the way people type: missing diacritics, stretched letters, stress marks."""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import product

from bsnlp.lang import Language
from bsnlp.morphology.forms import WordForms, skeleton
from bsnlp.morphology.frequency import frequency_table
from bsnlp.text.normalize import normalizer

MAX_WORD_LENGTH = 64
_STRETCH = re.compile(r"([^\W\d_])(?:\1{2,}|(?:-\1){2,}\1*)", re.IGNORECASE)
_NOT_STRETCHED = re.compile(r"[IVXLCDMІХ]+(-.*)?|(.)\2\2")
_DOUBLED_END = re.compile(r".{3,}([^\W\d_])\1")
_MAX_STRETCHES = 3
# Frequency lists also count the bare spellings, so a bare word that is rarer than this is mostly a stand-in.
_ACCENTED_ODDS = 3.0


def could_be_typed_as(standard: str, typed: str) -> bool:
    """Whether `typed` is `standard` with some or all of its diacritics left out."""
    if len(standard) != len(typed):
        return False
    return all(
        key in (letter, bare) for key, letter, bare in zip(typed, standard, skeleton(standard), strict=True)
    )


def with_case_of(model: str, word: str) -> str:
    if model.isupper() and len(model) > 1:
        return word.upper()
    return word[:1].upper() + word[1:] if model[:1].isupper() else word


class Speller:
    """Finds the standard spelling of a normalised word."""

    def __init__(self, lang: Language, forms: WordForms) -> None:
        self._language = lang
        self._forms = forms
        self._frequency = frequency_table(lang.code)
        accented = "".join(letter for letter in lang.letters if skeleton(letter).isascii() > letter.isascii())
        self._accented = (
            re.compile(f"[{accented}{accented.upper()}\u0300-\u036f\u0400-\u04ff]") if accented else None
        )

    def lacks_diacritics(self, text: str) -> bool:
        """Whether the text has none of the diacritics that its language uses."""
        return self._accented is not None and (text.isascii() or not self._accented.search(text))

    def respell(self, word: str, bare: bool = False) -> str:
        """With `bare`, the writer uses no diacritics, so even a listed word may stand for another."""
        if len(word) > MAX_WORD_LENGTH:
            return _STRETCH.sub(r"\1", word)
        lower = word.lower()
        lemma = self._forms.any_case(word)
        if lemma is not None and not (bare and self._accented):
            return word
        if lemma is not None:
            best = self._likelier_twin(word, lemma)
        else:
            best = next(filter(None, map(self._best_known, self._readings(word))), lower)
            if best == lower and not _NOT_STRETCHED.fullmatch(word):
                best = _STRETCH.sub(r"\1", lower)
        if best == lower:
            return word
        if len(best) == len(word) and not word.islower():
            return "".join(new.upper() if old.isupper() else new for old, new in zip(word, best, strict=True))
        return with_case_of(word, best)

    def _likelier_twin(self, word: str, lemma: str) -> str:
        lower = word.lower()
        if len(word) == 1 or lower in self._language.stop_words:
            return lower
        best = self._best_known([lower]) or lower
        if self._frequency.get(best, 0.0) <= _ACCENTED_ODDS * self._frequency.get(lower, 0.0):
            return lower
        # Two forms of one lemma are best left as typed: only context could tell them apart.
        return lower if self._forms.any_case(best) == lemma else best

    def _readings(self, word: str) -> Iterator[list[str]]:
        """Groups of spellings that the writer may have meant, the likeliest group first."""
        lower = word.lower()
        if _NOT_STRETCHED.fullmatch(word):
            return
        parts = _STRETCH.split(lower)
        if len(parts) > 2 * _MAX_STRETCHES + 1:
            parts = ["".join(parts)]
        choices = [(part, part * 2) if index % 2 else (part,) for index, part in enumerate(parts)]
        shortened = ["".join(choice) for choice in product(*choices)]
        yield shortened + [spelt for form in shortened if (spelt := self._with_digraphs(form)) != form]
        if not lower.isascii():
            yield [normalizer(self._language.code).without_stress(lower)]
        if word.islower() and _DOUBLED_END.fullmatch(lower):
            yield [lower[:-1]]

    def _with_digraphs(self, word: str) -> str:
        for pair, letter in self._language.digraphs.items():
            word = word.replace(pair, letter)
        return word

    def _best_known(self, spellings: list[str]) -> str | None:
        """The commonest listed word that any of the spellings can stand for."""
        ranks: dict[str, float] = {}
        for typed in spellings:
            listed = [form.lower() for form in self._forms.matches(typed)]
            frequent = self._frequent_accented.get(skeleton(typed), []) if self._accented else []
            for form in (*listed, *frequent, typed):
                share = self._frequency.get(form, 0.0)
                if (form in listed or share) and (form == typed or could_be_typed_as(form, typed)):
                    # Being in the dictionary outweighs a somewhat higher count of a bare spelling.
                    ranks[form] = (share + 1e-7) * (10 if form in listed else 1)
        return max(ranks, key=ranks.__getitem__, default=None)

    @cached_property
    def _frequent_accented(self) -> dict[str, list[str]]:
        letters = self._language.letters
        index: dict[str, list[str]] = {}
        for word in self._frequency:
            if not word.isascii() and not word.strip(letters):
                index.setdefault(skeleton(word), []).append(word)
        return index
