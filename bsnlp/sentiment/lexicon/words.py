"""What the rules need to know about a word, worked out once for each spelling and lemma."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from bsnlp.lang import Language
from bsnlp.morphology.dictionary import dictionary
from bsnlp.morphology.negation import drops_negation
from bsnlp.sentiment.lexicon import cues as role
from bsnlp.sentiment.lexicon.cues import Cues
from bsnlp.sentiment.lexicon.emoticons import emoticon_polarity
from bsnlp.sentiment.lexicon.entries import Entry
from bsnlp.sentiment.lexicon.index import WordIndex
from bsnlp.sentiment.lexicon.pairings import Pairings
from bsnlp.text.normalize import fold

_SHORTEST_NEGATED = 3
_QUOTES = frozenset("\"'«»„“”‘’")


class Phrase(NamedTuple):
    """A multi-word entry; `rest` holds its words after the first, without diacritics."""

    entry: Entry
    rest: tuple[str, ...]
    has_negation: bool
    # "не очень" is a verdict only where no word follows for "очень" to modify.
    ends_clause: bool


class Word(NamedTuple):
    roles: int
    entry: Entry | None = None
    negated_entry: Entry | None = None
    # Whether a negation prefix stands before the lemma of the entries.
    prefixed: bool = False
    keys: tuple[str, ...] = ()
    phrases: tuple[Phrase, ...] = ()
    # The entries that replace `entry` beside certain nouns, and which of those nouns this word is.
    by_noun: Mapping[str, Entry] | None = None
    noun: str = ""


class WordReader:
    """Turns the spelling, lemma and kind of a token into a `Word`."""

    def __init__(self, entries: Iterable[Entry], lang: Language, cues: Cues, emoticons: bool) -> None:
        entries = list(entries)
        self._language = lang
        self._cues = cues
        self._emoticons = emoticons
        self._dictionary = dictionary(lang.code)
        self._plain = WordIndex((entry for entry in entries if not entry.when_negated), lang, cues)
        self._negated = WordIndex((entry for entry in entries if entry.when_negated), lang, cues)
        self._pairings = Pairings(entries, lang, cues)
        self._phrases: dict[str, list[Phrase]] = {}
        for entry in entries:
            if " " in entry.term:
                words = entry.term.split()
                roles = [self._roles(word, word) for word in words]
                negation = any(flags & role.NEGATION for flags in roles)
                open_ended = negation and bool(roles[-1] & role.INTENSIFIER)
                phrase = Phrase(entry, tuple(map(fold, words[1:])), negation, open_ended)
                self._phrases.setdefault(fold(words[0]), []).append(phrase)

    def __call__(self, norm: str, lemma: str, kind: str) -> Word:
        form = norm.lower()
        if kind == "word":
            return self._word(form, lemma.lower() or form)
        if kind == "hashtag" and not self._plain.listed(form, form):
            return self._word(form[1:], self._dictionary.lemma(form[1:]))._replace(roles=0)
        if kind in ("emoticon", "emoji"):
            entry = self._plain.listed(form, form) or Entry(norm, emoticon_polarity(norm))
            counts = self._emoticons and entry.polarity
            return Word(role.BOUNDARY, entry._replace(pos="INTJ") if counts else None)
        if kind == "punct":
            return Word(role.FILLER if norm in _QUOTES else role.BOUNDARY)
        return self._with_phrases(Word(0, self._plain.listed(form, form)), form)

    def _word(self, form: str, lemma: str) -> Word:
        roles = self._roles(form, lemma)
        dropped = drops_negation(self._language, form, lemma)
        prefix = next(filter(form.startswith, self._cues.negation_prefixes), "")
        if (dropped and not prefix) or form in self._language.negated_forms:
            return self._with_phrases(Word(roles | role.NEGATION), form)
        whole = prefix + lemma if dropped else lemma
        entry = self._plain.listed(form, whole)
        if entry is None and not roles & ~(role.MODAL | role.COMPARATIVE | role.BELIEF):
            entry = self._plain.find(form, whole)
        if entry is None and prefix and not roles & (role.NEGATION | role.FILLER | role.ENDS_CLAUSE):
            for prefix in filter(form.startswith, self._cues.negation_prefixes):
                if word := self._behind_prefix(prefix, form, lemma, dropped):
                    return word
        negated_entry = None if roles & role.FILLER else self._negated.find(form, whole)
        by_noun, noun = self._pairings.of(form, whole)
        return self._with_phrases(Word(roles, entry, negated_entry, by_noun=by_noun, noun=noun), form, whole)

    def _behind_prefix(self, prefix: str, form: str, lemma: str, dropped: bool) -> Word | None:
        root = form.removeprefix(prefix)
        if len(root) < _SHORTEST_NEGATED and not dropped:
            return None
        root = self._dictionary.respell(root)
        listed = self._dictionary.lookup(root)
        base = lemma if dropped else lemma.removeprefix(prefix)
        if not dropped and (lemma == form or not self._dictionary.lookup(form)):
            base = listed or base
        # A word that merely begins like a negation has a lemma of its own: nebesa is not ne + besa.
        if not (dropped or base == listed or base[:3] == root[:3]):
            return None
        entry, negated_entry = self._plain.find(root, base), self._negated.find(root, base)
        is_verb = bool(dropped or listed) and base.endswith(self._cues.infinitives)
        if not (entry or negated_entry or is_verb):
            return None
        roles = self._cues.roles.get(base, 0) & (role.MODAL | role.COPULA)
        roles |= self._cues.roles.get(root, 0) & role.BELIEF
        if is_verb or negated_entry or (entry and entry.pos == "VERB"):
            roles |= role.NEGATION | role.CANCELS
        word = self._with_phrases(Word(roles, entry, negated_entry, prefixed=True), form, prefix + base)
        # Marked as holding a negation, these are not negated twice; the others are negated by the prefix.
        own = tuple(phrase._replace(has_negation=True) for phrase in word.phrases)
        return word._replace(phrases=own + self._with_phrases(word, root, base).phrases)

    def _roles(self, form: str, lemma: str) -> int:
        listed = self._cues.roles
        lemma = self._language.negated_forms.get(form, lemma)
        roles = listed.get(form, 0) | listed.get(lemma, 0) & role.OF_LEMMA
        return roles | role.COMPARATIVE if form.startswith(self._cues.comparatives) else roles

    def _with_phrases(self, word: Word, *spellings: str) -> Word:
        keys = tuple(dict.fromkeys(map(fold, spellings)))
        phrases = [phrase for key in keys for phrase in self._phrases.get(key, ())]
        return word._replace(keys=keys, phrases=tuple(sorted(phrases, key=_precedence)))


def _precedence(phrase: Phrase) -> tuple[int, bool]:
    return -len(phrase.rest), not phrase.entry.when_negated
