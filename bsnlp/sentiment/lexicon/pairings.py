"""Entries such as ``visok+cijena``: the polarity that a word has when it describes a certain noun."""

from collections.abc import Iterable, Mapping

from bsnlp.lang import Language
from bsnlp.sentiment.lexicon.cues import Cues
from bsnlp.sentiment.lexicon.entries import PAIRING, Entry
from bsnlp.sentiment.lexicon.index import WordIndex
from bsnlp.text.normalize import fold


class Pairings:
    def __init__(self, entries: Iterable[Entry], lang: Language, cues: Cues) -> None:
        self._by_word: dict[str, dict[str, Entry]] = {}
        for entry in entries:
            if (match := PAIRING.fullmatch(entry.term)) and not entry.when_negated:
                word, noun = match.groups()
                self._by_word.setdefault(word, {})[noun] = Entry(word, entry.polarity, "ADJ")
        nouns = dict.fromkeys(noun for by_noun in self._by_word.values() for noun in by_noun)
        self._words = WordIndex((Entry(word, 1.0, "ADJ") for word in self._by_word), lang, cues)
        self._nouns = WordIndex((Entry(noun, 1.0, "NOUN") for noun in nouns), lang, cues)
        # These spare most words the search.
        self._beginnings = {fold(term)[:3] for term in (*self._by_word, *nouns)}

    def of(self, form: str, lemma: str) -> tuple[Mapping[str, Entry] | None, str]:
        """The word's entries by the noun they need, and the noun that it is itself."""
        if fold(form)[:3] not in self._beginnings and fold(lemma)[:3] not in self._beginnings:
            return None, ""
        # Two loose matches side by side are seldom chance.
        word, noun = self._words.resembling(form, lemma), self._nouns.resembling(form, lemma)
        return self._by_word[word.term] if word else None, noun.term if noun else ""
