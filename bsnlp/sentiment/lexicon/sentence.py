"""The rules, applied to one sentence from left to right."""

from collections.abc import Sequence

from bsnlp.sentiment.lexicon import cues as role
from bsnlp.sentiment.lexicon.entries import Entry
from bsnlp.sentiment.lexicon.reading import Hit, Reading
from bsnlp.sentiment.lexicon.words import Phrase, Word
from bsnlp.text.document import Token

# Reaches are counted in words other than function words and intensifiers.
NEGATION_REACH = 3
# Abuse is seldom what a distant negation denies: "I did not order this rubbish".
NEGATION_REACH_OF_BLAME = 2
BACKWARD_REACH = 3
LOOK_AHEAD = 4
PHRASE_GAP = 2
NOUN_REACH = 5

# "Not good" is about as strong as "bad", while "not bad" is faint praise.
NEGATED_PRAISE = -1.0
NEGATED_BLAME = -0.4
# Writers praise out of habit and blame on purpose.
BLAME = 1.5
INTENSIFIED = 1.5
SOFTENED = 0.5
CONCEDED = 0.5
HYPOTHETICAL = 0.5

_SHIFTS = role.INTENSIFIER | role.NEGATION
_SKIPPED = role.FILLER | role.INTENSIFIER | role.DOWNTONER | role.COPULA | role.MODAL
_CUES = ~(role.FILLER | role.COMPARATIVE)


class SentenceReader:
    def __init__(self, tokens: Sequence[Token], words: list[Word]) -> None:
        self._tokens = tokens
        self._words = words
        self._hits: list[Hit] = []
        self._negated = [False] * len(words)
        self._contrasted = 0
        self._start_clause(0, 0)

    def _start_clause(self, start: int, roles: int) -> None:
        self._clause = start
        self._reach = 0
        # The roles met since the negation began.
        self._negation = 0
        self._blame_negated = False
        self._degree = 1.0
        self._conceded = bool(roles & role.CONCESSION)
        self._hypothetical = False

    def read(self, offset: int) -> Reading:
        resume = 0
        for index, word in enumerate(self._words):
            if index < resume:
                continue
            if word.phrases and (resume := self._read_phrase(index, word)):
                continue
            if word.by_noun:
                word = self._beside_noun(index, word)
            if word.roles & _CUES or word.entry or word.negated_entry:
                self._read_word(index, word)
            elif self._reach or self._degree != 1.0:
                self._pass(index, word)
        hits = self._hits
        for position, hit in enumerate(hits[: self._contrasted]):
            hits[position] = hit._replace(score=hit.score * CONCEDED, note=hit.note or "conceded")
        if offset:
            hits = [Hit(hit.start + offset, hit.stop + offset, *hit[2:]) for hit in hits]
        return Reading(hits, self._negated)

    def _pass(self, index: int, word: Word) -> None:
        """Step over a word, using up the reach of a negation and of an intensifier."""
        self._negated[index] = self._reach > 0
        if not word.roles & _SKIPPED:
            self._reach = max(self._reach - 1, 0)
            self._degree = 1.0

    def _read_word(self, index: int, word: Word) -> None:
        roles = word.roles
        if self._reach and self._negation & role.BELIEF and self._opens_complement(index):
            # "I do not think that it is good" denies the praise.
            self._reach = NEGATION_REACH
            return
        if roles & role.ENDS_CLAUSE:
            self._start_clause(index + 1, roles)
            if roles & role.CONTRAST:
                self._contrasted = len(self._hits)
        if roles & role.CONDITIONAL:
            self._hypothetical = True
        # "žiauriai geras" and "brak problemów": a word that shifts another has no polarity of its own.
        shifts = roles & _SHIFTS and not word.prefixed and (not word.entry or self._hit_follows(index))
        if word.prefixed:
            self._read_prefixed(index, word)
        elif shifts and roles & role.NEGATION:
            self._negate(roles)
        else:
            if not shifts:
                self._score(index, index + 1, word.entry, word.negated_entry, self._is_negated(word))
            self._pass(index, word)
        if shifts and roles & role.INTENSIFIER:
            self._degree = INTENSIFIED
        elif roles & role.DOWNTONER:
            self._degree = SOFTENED
        if self._reach:
            self._negation |= roles
            if roles & role.COPULA and self._ends_clause(index + 1):
                self._negate_backwards(index)

    def _opens_complement(self, index: int) -> bool:
        index += self._tokens[index].text == ","
        return index < len(self._words) and bool(self._words[index].roles & role.COMPLEMENTIZER)

    def _beside_noun(self, index: int, word: Word) -> Word:
        """The word with the entry for its noun: the next one, or as in "the price (of it) is high"."""
        assert word.by_noun
        after, before = (
            self._words[index + 1 : index + NOUN_REACH],
            self._words[max(0, index - NOUN_REACH) : index],
        )
        for others, strangers in ((after, 0), (before[::-1], 1)):
            for other in others:
                if other.noun in word.by_noun:
                    return word._replace(entry=word.by_noun[other.noun])
                strangers -= not other.roles & (_SKIPPED | role.NEGATION)
                if strangers < 0 or other.roles & role.ENDS_CLAUSE:
                    break
        return word

    def _negate(self, roles: int) -> bool:
        """Open a scope. Negations agree rather than cancel, except in "cannot not praise"."""
        cancels = self._reach and self._negation & role.MODAL and roles & role.CANCELS
        self._negation = self._negation & role.NEVER if self._reach else 0
        self._reach = 0 if cancels else NEGATION_REACH
        self._blame_negated = False
        return not cancels

    def _read_prefixed(self, index: int, word: Word) -> None:
        negated = self._negate(word.roles) if word.roles & role.NEGATION else not self._reach
        self._negated[index] = negated
        self._score(index, index + 1, word.entry, word.negated_entry, negated)

    def _is_negated(self, word: Word) -> bool:
        if not self._reach or (word.entry and word.entry.pos == "INTJ"):
            return False
        if word.roles & role.COMPARATIVE and self._negation & (role.NEVER | role.MODAL):
            # "Never had a better one" keeps its sign.
            return False
        if word.entry and word.entry.polarity < 0:
            return not self._blame_negated and self._reach > NEGATION_REACH - NEGATION_REACH_OF_BLAME
        return True

    def _score(
        self, start: int, stop: int, entry: Entry | None, negated_entry: Entry | None, negated: bool
    ) -> None:
        if negated and negated_entry:
            term, polarity = negated_entry.term, entry.polarity if entry else 0.0
            score = negated_entry.polarity
        elif entry and entry.polarity and not (entry.pos == "NOUN" and self._is_name(start)):
            term, polarity = entry.term, entry.polarity
            score = polarity * (NEGATED_PRAISE if polarity > 0 else NEGATED_BLAME) if negated else polarity
        else:
            return
        note = "negated" if negated else ""
        if self._degree != 1.0 and not negated:
            score, note = score * self._degree, "intensified" if self._degree > 1 else "softened"
        if self._conceded:
            score, note = score * CONCEDED, note or "conceded"
        if self._hypothetical and score > 0:
            score, note = score * HYPOTHETICAL, note or "hypothetical"
        self._hits.append(
            Hit(start, stop, term, polarity, negated, score * BLAME if score < 0 else score, note)
        )
        if negated:
            # A negation is spent on its first hit, except that "does not work well" holds no praise.
            self._negated[start:stop] = [True] * (stop - start)
            self._blame_negated = True
            if score > 0:
                self._reach = 0

    def _negate_backwards(self, index: int) -> None:
        """A denial that ends its clause is about the words before it: "problema nema"."""
        first = max(self._clause, index - BACKWARD_REACH)
        earlier: list[Hit] = []
        while self._hits and self._hits[-1].start >= first:
            earlier.append(self._hits.pop())
        for hit in reversed(earlier):
            word = self._words[hit.start]
            if hit.negated or hit.stop - hit.start > 1 or word.roles & role.COMPARATIVE:
                self._hits.append(hit)
            else:
                self._score(hit.start, hit.stop, word.entry, word.negated_entry, True)

    def _read_phrase(self, index: int, word: Word) -> int:
        """Score the longest phrase that starts here and return where it stops; 0 if there is none."""
        for phrase in word.phrases:
            stop = self._match(index + 1, phrase)
            if stop and (not phrase.ends_clause or self._ends_clause(stop)):
                negated = not phrase.has_negation and (
                    word.prefixed or self._is_negated(Word(0, phrase.entry))
                )
                if not phrase.entry.when_negated:
                    self._score(index, stop, phrase.entry, None, negated)
                elif negated:
                    self._score(index, stop, None, phrase.entry, True)
                else:
                    continue
                self._reach, self._degree = 0, 1.0
                return stop
        return 0

    def _match(self, index: int, phrase: Phrase) -> int:
        # Clitics come second, so they may split a longer phrase after its first word.
        gaps = PHRASE_GAP if len(phrase.rest) > 1 else 0
        for start in range(index, index + gaps + 1):
            words = self._words[start : start + len(phrase.rest)]
            if len(words) < len(phrase.rest):
                break
            if phrase.rest[0] in words[0].keys:
                matches = all(key in word.keys for key, word in zip(phrase.rest, words, strict=True))
                return start + len(words) if matches else 0
            if words[0].roles & ~role.COPULA != role.FILLER:
                break
        return 0

    def _hit_follows(self, index: int) -> bool:
        for word in self._words[index + 1 : index + 1 + LOOK_AHEAD]:
            if word.roles & role.ENDS_CLAUSE:
                break
            if word.entry and word.entry.polarity:
                return True
            if not word.roles & _SKIPPED:
                break
        return False

    def _ends_clause(self, index: int) -> bool:
        return index == len(self._words) or bool(self._words[index].roles & role.ENDS_CLAUSE)

    def _is_name(self, index: int) -> bool:
        """A capital in the middle of a clause makes a name: Nada, Любовь, Škoda."""
        tokens = self._tokens
        return index > 0 and tokens[index].text.istitle() and tokens[index - 1].kind == "word"
