"""Lemmas for unlisted words, by analogy with the listed words that end alike."""

from bisect import bisect_left
from collections import Counter
from operator import itemgetter

from bsnlp.morphology.forms import WordForms, skeleton

_SAMPLE = 20_000
_LONGEST_ENDING = 5
_SHORTEST_STEM = 3
_RULES_PER_ENDING = 8
_LEAST_SHARE = 0.03
# With no listed lemma to confirm it, a rule must hold for this many sampled words and this share of them.
_TRUSTED_COUNT = 4
_TRUSTED_SHARE = 0.5

# How many letters to cut, and which to add.
Edit = tuple[int, str]


class EndingRules:
    """Rewrites of word endings, counted on an even sample of the dictionary."""

    def __init__(self, forms: WordForms) -> None:
        self._forms = forms
        sample = forms.table.sample_edits(_SAMPLE, _SHORTEST_STEM)
        # Sorted by their reversed endings, the words that end alike lie together.
        rows = [(skeleton(form[: -_LONGEST_ENDING - 1 : -1]), (cut, added)) for form, cut, added in sample]
        rows.sort(key=itemgetter(0))
        self._endings = [ending for ending, _ in rows]
        self._edits = [edit for _, edit in rows]
        self._rules: dict[str, tuple[list[Edit], Edit | None]] = {"": ([], None)}

    def listed_lemma(self, word: str) -> str | None:
        """A lemma of the dictionary that some rule leads to."""
        edits, _ = self._rules_for(skeleton(word[:0:-1][:_LONGEST_ENDING]))
        if len(word) < _SHORTEST_STEM + _LONGEST_ENDING:
            edits = [edit for edit in edits if len(word) - edit[0] >= _SHORTEST_STEM]
        lemma = self._forms.table.first_lemma(word.lower(), edits, word[0].isupper())
        return lemma and self._forms.standard(lemma)

    def likely_lemma(self, word: str) -> str:
        """The outcome of the most specific trusted rule, or the word itself."""
        _, trusted = self._rules_for(skeleton(word[:0:-1][:_LONGEST_ENDING]))
        if trusted is None or len(word) - trusted[0] < _SHORTEST_STEM:
            return word
        return self._forms.standard(word[: len(word) - trusted[0]].lower() + trusted[1])

    def _rules_for(self, ending: str) -> tuple[list[Edit], Edit | None]:
        """For a reversed ending: the edits worth trying, the most specific first, and the trusted one."""
        if ending in self._rules:
            return self._rules[ending]
        shorter, trusted = self._rules_for(ending[:-1])
        first = bisect_left(self._endings, ending)
        last = bisect_left(self._endings, ending + "\U0010ffff", first)
        if first == last:
            return shorter, trusted
        counts = [item for item in Counter(self._edits[first:last]).items() if item[0][0] <= len(ending)]
        counts.sort(key=itemgetter(1), reverse=True)
        total = sum(count for _, count in counts)
        if counts and counts[0][1] >= max(_TRUSTED_COUNT, _TRUSTED_SHARE * total):
            trusted = counts[0][0]
        own = [edit for edit, count in counts[:_RULES_PER_ENDING] if count >= _LEAST_SHARE * total]
        self._rules[ending] = list(dict.fromkeys(own + shorter)), trusted
        return self._rules[ending]
