"""How a phrase is shown: in the nominative where that can be had, and otherwise as the text has it."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from bsnlp.keyphrase.grammar import agree, grammar
from bsnlp.keyphrase.inflection import nominative_adjective, nominative_plural, spell_like
from bsnlp.keyphrase.words import CAPITAL, LOWER, UNSURE, Words
from bsnlp.lang import language
from bsnlp.morphology.dictionary import dictionary
from bsnlp.morphology.frequency import frequency

_NOUNS = "NP"
_LONGEST_ACRONYM = 5


class Display:
    """Shows the phrases of one document."""

    def __init__(self, words: Words, lang: str) -> None:
        self._words, self._lang, self._grammar = words, lang, grammar(lang)

    def phrase(self, occurrences: Sequence[tuple[int, int]]) -> str:
        """A phrase that is mostly plural stays plural."""
        words = self._words
        spellings = Counter(tuple(words.forms[start:stop]) for start, stop in occurrences)
        heads = {span: self._head(*span) for span in occurrences}
        numbers = Counter(words.feats[head].get("Number") for head in heads.values())

        def preference(span: tuple[int, int]) -> tuple[int, ...]:
            feats = words.feats[heads[span]]
            return (
                numbers[feats.get("Number")],
                self._is_nominative(heads[span]),
                spellings[tuple(words.forms[span[0] : span[1]])],
                not any(map(str.isupper, words.texts[span[0] : span[1]])),
                words.shapes[span[0]] != UNSURE,
                words.shapes[span[0]] == LOWER,
            )

        ordered = sorted(occurrences, key=preference, reverse=True)
        for span in ordered:
            if (changes := self._nominative(*span, heads[span])) is not None:
                return self._write(*span, changes)
        return self._write(*ordered[0], {})

    def _head(self, start: int, stop: int) -> int:
        tags = self._words.tags
        head = next((index for index in range(start, stop) if tags[index] in _NOUNS), start)
        if self._grammar.head_last:
            for index in range(head + 1, stop):
                if tags[index] in _NOUNS:
                    head = index
                elif tags[index] != "A":
                    break
        return head

    def _is_common(self, index: int) -> bool:
        return dictionary(self._lang).is_common_word(self._words.forms[index].capitalize())

    def _is_nominative(self, index: int) -> bool:
        feats = self._words.feats[index]
        if self._grammar.articles:
            return feats.get("Definite") != "Def" and feats.get("Number") != "Count"
        return feats.get("Case", "Nom") == "Nom"

    def _nominative(self, start: int, stop: int, head: int) -> dict[int, str] | None:
        """The new form of each word that is inflected with the head, or None if one is in doubt."""
        words = self._words
        if words.tags[head] not in _NOUNS:
            known = stop - start == 1 and dictionary(self._lang).lookup_any_case(words.lemmas[head])
            return {head: words.lemmas[head]} if known and words.shapes[head] == LOWER else None
        inflected = self._inflected_with(head, start, stop)
        if inflected is None:
            return None
        changes = {}
        for index in inflected:
            form = self._adjective(index, head) if words.tags[index] == "A" else self._noun(index)
            if form is None:
                return None
            changes[index] = form
        return changes

    def _inflected_with(self, head: int, start: int, stop: int) -> list[int] | None:
        """The head, the names in apposition to it, and its adjectives."""
        words, feats = self._words, self._words.feats
        step = -1 if self._grammar.head_last else 1
        # The tagger takes the first word of "Government of Serbia" for a name too.
        named = words.tags[head] == "P" and not self._is_common(head)
        inflected, index = [head], head + step
        while start <= index < stop and words.tags[index] in _NOUNS and not self._is_nominative(head):
            case = feats[index].get("Case")
            same = agree(feats[head], feats[index])
            if words.tags[index] != "P":
                if named and words.shapes[index] == CAPITAL:
                    return None
                break
            if same and (named or case not in (None, "Gen")):
                inflected.append(index)
            elif named or (same and case == "Gen" and step > 0):
                if case != "Nom":
                    return None  # "of president Putin" and "of the president of Israel" look alike
            else:
                break
            index += step
        adjectives = self._agreeing_adjectives(head, start, stop)
        return None if adjectives is None else inflected + adjectives

    def _agreeing_adjectives(self, head: int, start: int, stop: int) -> list[int] | None:
        tags, feats = self._words.tags, self._words.feats
        found = []
        for index in range(start, stop):
            if tags[index] in _NOUNS:
                continue
            fits = tags[index] == "A" and agree(feats[head], feats[index])
            following = next((at for at in range(index, stop) if tags[at] != "A"), head)
            fits_next = following != head and agree(feats[index], feats[following])
            if fits and not fits_next and (index < head or set(tags[head + 1 : index]) <= {"A"}):
                found.append(index)
            elif (
                index < head
                and (fits or not fits_next or tags[index] != "A")
                and not self._is_nominative(head)
            ):
                return None  # it may belong to either noun, or govern the case of the head
        return found

    def _adjective(self, index: int, head: int) -> str | None:
        words = self._words
        if self._is_nominative(index) and self._is_nominative(head):
            return words.forms[index] if self._noun(head) == words.forms[head] else None
        own = {name: value for name, value in words.feats[index].items() if name != "Animacy"}
        feats = {**own, **{name: value for name, value in words.feats[head].items() if name != "Definite"}}
        return nominative_adjective(self._lang, words.forms[index], words.lemmas[index], feats)

    def _noun(self, index: int) -> str | None:
        words = self._words
        form, lemma, feats = words.forms[index], words.lemmas[index], words.feats[index]
        number = feats.get("Number", "Sing")
        if number not in ("Sing", "Coll"):
            if self._is_nominative(index):
                return form
            if number == "Plur":
                return nominative_plural(self._lang, form, lemma, feats)
            return lemma if number == "Ptan" else None
        if form == lemma or (feats.get("Case") == "Nom" and lemma not in self._attested):
            return form
        trusted = (
            words.tags[index] == "P"
            or not language(self._lang).dictionary_code
            or dictionary(self._lang).lookup_any_case(lemma)
            or frequency(self._lang)(lemma)
            or lemma in self._attested
        )
        if trusted:
            return lemma
        listed = dictionary(self._lang).lookup(form)
        return listed if listed and listed != form and listed.startswith(lemma[:-2]) else None

    @cached_property
    def _attested(self) -> set[str]:
        return set(self._words.forms)

    def _write(self, start: int, stop: int, changes: dict[int, str]) -> str:
        words = self._words
        pieces = []
        for index in range(start, stop):
            text = self._natural_case(index)
            if changes.get(index, words.forms[index]) != words.forms[index]:
                text = spell_like(self._lang, changes[index], text)
            pieces.append(" " * (index > start and words.starts[index] > words.ends[index - 1]) + text)
        return "".join(pieces)

    def _natural_case(self, index: int) -> str:
        """The word without the capitals that it owes to its place, judging by its other occurrences."""
        words = self._words
        text = words.texts[index]
        shouted = text.isupper() and text.isalpha()
        if words.shapes[index] != UNSURE and not shouted:
            return text
        own = words.lemmas[index]
        others = [other for other, lemma in enumerate(words.lemmas) if lemma == own]
        for other in others:
            model = words.texts[other]
            if (words.shapes[other] != UNSURE or words.tags[other] == "P") and not model.isupper():
                return spell_like(self._lang, text.lower(), model)
        if any(words.shapes[other] != UNSURE for other in others):
            return text
        if not (text.istitle() or shouted):
            return text
        if (
            shouted
            and len(text) <= _LONGEST_ACRONYM
            and (words.tags[index] == "P" or not self._is_common(index))
        ):
            return text
        opens_name = words.shapes[index + 1] == CAPITAL and words.tags[index + 1] != "P"
        return text.title() if words.tags[index] in "PU" or opens_name else text.lower()
