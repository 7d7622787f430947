"""Reading words as they were typed: which of their capitals and missing diacritics can be trusted."""

from collections.abc import Sequence
from typing import Any

from bsnlp.lang import Language
from bsnlp.morphology.dictionary import dictionary
from bsnlp.morphology.engine.edits import Edits
from bsnlp.morphology.engine.evidence import Evidence, Witness
from bsnlp.morphology.engine.resources import recipe, resources
from bsnlp.morphology.engine.tagset import Tagset

# A mode is a sum of these.
BARE, CASELESS = 1, 2


def modes(lang: Language, words: Sequence[str]) -> list[int]:
    """The mode of each normalised word of a sentence."""
    text = " ".join(words)
    bare = BARE * dictionary(lang.code).lacks_diacritics(text)
    if text.islower() or text.isupper():
        return [bare + CASELESS] * len(words)
    found = [bare] * len(words)
    for index, word in enumerate(words):
        if word[:1].isalpha():
            if word[1:] == word[1:].lower():
                found[index] += CASELESS
            break
    return found


class Reader:
    """Respells normalised words and gathers the evidence about them."""

    def __init__(self, lang: Language, inventory: dict[str, Any], tagset: Tagset) -> None:
        lexicon, analyser, analyser_keys = resources(lang)
        self.witness = Witness(lexicon, Edits(inventory, tagset), analyser, analyser_keys)
        self._respell = dictionary(lang.code).respell
        self._initials: dict[str, str] = recipe(lang).get("initial_letters", {})

    def read(self, word: str, mode: int, unlisted: bool = False) -> tuple[str, Evidence]:
        bare = bool(mode & BARE)
        needs_repair = (
            word[:1].isalpha() and word[-1] != "." and (bare or not self.witness.knows(word.lower()))
        )
        norm = self._respell(word, bare) if needs_repair else word
        plain = norm
        if norm[:1] in self._initials:
            plain = word = self._initials[norm[0]] + norm[1:]
        return norm, self.witness.examine(plain, word, bare, bool(mode & CASELESS), unlisted)
