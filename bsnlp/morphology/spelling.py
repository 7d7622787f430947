"""Repairs for the way people type: missing diacritics, stretched letters, stress marks."""

import re
from functools import cached_property
from itertools import filterfalse, product

from bsnlp.lang import Language
from bsnlp.morphology.forms import WordForms, skeleton
from bsnlp.morphology.frequency import frequency_table
from bsnlp.text._letters import may_be_stretched
from bsnlp.text.normalize import normalizer

MAX_WORD_LENGTH = 64
_STRETCH = re.compile(r"([^\W\d_])(?:\1{2,}|(?:-\1){2,}\1*)", re.IGNORECASE)
_NOT_STRETCHED = re.compile(r"[IVXLCDMІХ]+(-.*)?|(.)\2\2")
_MAX_STRETCHES = 3
# Frequency lists also count the bare spellings, so a bare word that is rarer than this is mostly a stand-in.
_ACCENTED_ODDS = 3.0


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
        self._digraph = re.compile("|".join(lang.digraphs)) if lang.digraphs else None

    def lacks_diacritics(self, text: str) -> bool:
        """Whether the text has none of the diacritics that its language uses."""
        return self._accented is not None and (text.isascii() or not self._accented.search(text))

    def respell(self, word: str, bare: bool = False) -> str:
        """With `bare`, the writer uses no diacritics, so even a listed word may stand for another."""
        if len(word) > MAX_WORD_LENGTH:
            return _STRETCH.sub(r"\1", word)
        return self.respell_listed_as(word, self._forms.any_case(word), bare)

    def respell_listed_as(self, word: str, lemma: str | None, bare: bool) -> str:
        """`respell` for a caller that has already looked the word up."""
        lower = word.lower()
        if lemma is None:
            best = self._standard_spelling(word)
        else:
            best = self._likelier_twin(lower, lemma) if bare and self._accented else lower
        if best == lower:
            return word
        if len(best) == len(word) and not word.islower():
            return "".join(new.upper() if old.isupper() else new for old, new in zip(word, best, strict=True))
        return with_case_of(word, best)

    def _likelier_twin(self, lower: str, lemma: str) -> str:
        if (
            skeleton(lower) not in self._frequent_accented
            or len(lower) == 1
            or lower in self._language.stop_words
        ):
            return lower
        best = self._best_known([lower]) or lower
        if self._frequency.get(best, 0.0) <= _ACCENTED_ODDS * self._frequency.get(lower, 0.0):
            return lower
        # Two forms of one lemma are best left as typed: only context could tell them apart.
        return lower if self._forms.any_case(best) == lemma else best

    def _standard_spelling(self, word: str) -> str:
        """The likeliest lower-case reading of a word that the dictionary lacks."""
        lower = plain = word.lower()
        spellings = [lower]
        if may_be_stretched(lower) and _STRETCH.search(lower):
            if _NOT_STRETCHED.fullmatch(word):
                return lower
            parts = _STRETCH.split(lower)
            plain = "".join(parts)
            choices = [(part, part * 2) if index % 2 else (part,) for index, part in enumerate(parts)]
            spellings = (
                list(map("".join, product(*choices))) if len(parts) // 2 <= _MAX_STRETCHES else [plain]
            )
        if self._digraph and self._digraph.search(" ".join(spellings)):
            spellings = list(dict.fromkeys([*spellings, *map(self._with_digraphs, spellings)]))
        best = self._best_known(spellings)
        if best is None and lower.strip(self._language.letters) and not lower.isascii():
            best = self._best_known([normalizer(self._language.code).without_stress(lower)])
        if best is None and len(word) > 4 and word[-1] == word[-2] and word.islower():
            best = self._best_known([lower[:-1]])
        return best or plain

    def _with_digraphs(self, word: str) -> str:
        for pair, letter in self._language.digraphs.items():
            word = word.replace(pair, letter)
        return word

    def _best_known(self, spellings: list[str]) -> str | None:
        """The commonest listed word that any of the spellings can stand for."""
        best, best_rank = None, 0.0
        for typed in spellings:
            listed = self._forms.spellings(typed)
            twins = self._frequent_accented.get(skeleton(typed), "") if self._accented else ""
            if not (listed or twins or typed in self._frequency):
                continue
            frequent = [form for form in twins.split() if not form.strip(self._language.letters)]
            for form in (*listed, *frequent, typed):
                share = self._frequency.get(form, 0.0)
                # Being in the dictionary outweighs a somewhat higher count of a bare spelling.
                rank = 10 * (share + 1e-7) if form in listed else share
                if rank > best_rank and self._forms.table.could_be_typed_as(form, typed):
                    best, best_rank = form, rank
        return best

    @cached_property
    def _frequent_accented(self) -> dict[str, str]:
        """Words by skeleton, joined by spaces: the cycle collector would have to visit every tuple."""
        words = list(filterfalse(str.isascii, self._frequency))
        index: dict[str, str] = {}
        for key, word in zip(map(skeleton, words), words, strict=True):
            index[key] = f"{index[key]} {word}" if key in index else word
        return index
