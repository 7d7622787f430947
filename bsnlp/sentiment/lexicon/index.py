"""Finding the entry of a word, even where the lemmatizer does not lead to it."""

import math
from collections.abc import Callable, Iterable

from bsnlp.lang import Language
from bsnlp.morphology.dictionary import dictionary
from bsnlp.morphology.negation import drops_negation
from bsnlp.sentiment.lexicon.cues import Cues
from bsnlp.sentiment.lexicon.entries import Entry
from bsnlp.text.normalize import fold

_SHORTEST_STEM = 3
# The stem that an entry needs to claim a word which the dictionary files under another lemma.
_CONVINCING_STEM = {"ADJ": 4, "VERB": 5}
_SHORTEST_ROOT = 4


class _Spellings:
    """Entries by their lemma and by their stem, both written in one way."""

    def __init__(self, entries: Iterable[Entry], cues: Cues, spell: Callable[[str], str]) -> None:
        self.lemmas: dict[str, Entry] = {}
        self._stems: list[dict[str, Entry]] = [{} for _ in cues.paradigms]
        self._by_ending: dict[str, list[dict[str, Entry]]] = {}
        for paradigm, stems in zip(cues.paradigms, self._stems, strict=True):
            for ending in paradigm.forms:
                self._by_ending.setdefault(spell(ending), []).append(stems)
        self._longest_ending = max(map(len, self._by_ending))
        for entry in entries:
            self.lemmas.setdefault(spell(entry.term), entry)
            for paradigm, stems in zip(cues.paradigms, self._stems, strict=True):
                if paradigm.pos == entry.pos and entry.polarity:
                    for stem in paradigm.stems(entry.term):
                        stems.setdefault(spell(stem), entry)

    def inflected(self, form: str, listed: bool) -> Entry | None:
        for cut in range(len(form), max(_SHORTEST_STEM, len(form) - self._longest_ending) - 1, -1):
            for stems in self._by_ending.get(form[cut:], ()):
                entry = stems.get(form[:cut])
                if entry and not (listed and cut < _CONVINCING_STEM.get(entry.pos, math.inf)):
                    return entry
        return None


class WordIndex:
    """Single-word entries, found by spelling, lemma, regular ending or spelling without diacritics."""

    def __init__(self, entries: Iterable[Entry], lang: Language, cues: Cues) -> None:
        words = [entry for entry in entries if " " not in entry.term]
        self._exact = _Spellings(words, cues, str)
        self._folded = _Spellings(words, cues, fold) if lang.script == "Latin" else None
        self._degree_prefixes = cues.degree_prefixes
        self._language = lang
        self._irregular = cues.irregular
        self._lookup = dictionary(lang.code).lookup

    def listed(self, form: str, lemma: str) -> Entry | None:
        """The entry that is spelt as the word or as its lemma."""
        return self._exact.lemmas.get(form) or self._exact.lemmas.get(lemma)

    def find(self, form: str, lemma: str) -> Entry | None:
        known = self._lookup(form)
        # A tagger's lemma can be wrong where the dictionary's is right, but that one may drop a negation.
        plain = known if known and not drops_negation(self._language, form, known) else ""
        entry = self.listed(form, lemma) or self.listed(self._irregular.get(form, ""), plain)
        entry = entry or self._exact.inflected(form, known is not None)
        if entry is None and known is None and self._folded is not None:
            bare = fold(form)
            entry = self._folded.lemmas.get(bare) or self._folded.inflected(bare, False)
        return entry or self._graded(form, known)

    def resembling(self, form: str, lemma: str) -> Entry | None:
        """Like `find`, but a regular ending is enough even if the dictionary has another lemma."""
        return self.find(form, lemma) or self._exact.inflected(form, False)

    def _graded(self, form: str, known: str | None) -> Entry | None:
        """The adjective or adverb behind a prefix of degree, as in the Slavic superlative."""
        for prefix in self._degree_prefixes:
            root = form.removeprefix(prefix)
            if root != form and len(root) >= _SHORTEST_ROOT:
                entry = self.listed(root, self._lookup(root) or root) or self._exact.inflected(root, True)
                if entry and entry.pos in ("ADJ", "ADV") and (known is None or len(root) > _SHORTEST_ROOT):
                    return entry
        return None
