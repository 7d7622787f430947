"""Lemmas for unlisted words, by analogy with the listed words that end alike."""

from collections import Counter, defaultdict
from os.path import commonprefix

from bsnlp.lang import Language
from bsnlp.morphology.forms import WordForms, skeleton
from bsnlp.morphology.spelling import could_be_typed_as

_SAMPLE = 30_000
_LONGEST_ENDING = 6
_SHORTEST_STEM = 3
_RULES_PER_ENDING = 8
_LEAST_SHARE = 0.03
# With no listed lemma to confirm it, a rule must hold for this many sampled words and this share of them.
_TRUSTED_COUNT = 4
_TRUSTED_SHARE = 0.5

# Letters to cut, letters to add, the number of sampled words that follow the rule, and their share.
Rule = tuple[int, str, int, float]


class EndingRules:
    """Rewrites of word endings, counted on an even sample of the dictionary."""

    def __init__(self, lang: Language, forms: WordForms) -> None:
        self._forms = forms
        self._edits: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self._rules: dict[str, list[Rule]] = {}
        table = forms.table
        for index in range(0, len(table), len(table) // _SAMPLE + 1):
            form, lemma = table.entry(index)
            stem = len(commonprefix([form, lemma]))
            if stem >= _SHORTEST_STEM and not lemma.strip(lang.letters):
                edit = len(form) - stem, lemma[stem:]
                bare = skeleton(form)
                for length in range(max(edit[0], 1), min(_LONGEST_ENDING + 1, len(form))):
                    self._edits[bare[-length:]].append(edit)

    def guess(self, word: str, *, listed_only: bool) -> str | None:
        """A listed lemma that a rule leads to or, unless `listed_only`, the outcome of a trusted rule."""
        lower, bare = word.lower(), skeleton(word)
        fallback = None
        tried = set()
        for length in range(min(_LONGEST_ENDING, len(word) - 1), 0, -1):
            for cut, added, count, share in self._rules_for(bare[-length:]):
                if len(word) - cut < _SHORTEST_STEM or share < _LEAST_SHARE:
                    continue
                candidate = lower[: len(word) - cut] + added
                if fallback is None and count >= _TRUSTED_COUNT and share >= _TRUSTED_SHARE:
                    fallback = candidate
                if candidate not in tried:
                    tried.add(candidate)
                    if lemma := self._listed_lemma(candidate, word[0].isupper()):
                        return lemma
        return None if listed_only else fallback

    def _listed_lemma(self, candidate: str, capital: bool) -> str | None:
        for form, lemma in self._forms.matches(candidate).items():
            if form == lemma and (capital or form.islower()) and could_be_typed_as(form.lower(), candidate):
                return lemma
        return None

    def _rules_for(self, ending: str) -> list[Rule]:
        if ending not in self._rules:
            edits = self._edits.get(ending)
            if not edits:
                return []
            commonest = Counter(edits).most_common(_RULES_PER_ENDING)
            self._rules[ending] = [
                (cut, added, count, count / len(edits)) for (cut, added), count in commonest
            ]
        return self._rules[ending]
