"""Candidates that say nearly the same, of which a list of keyphrases should hold only one."""

import numpy as np

from bsnlp.keyphrase.candidates import Candidates

_SHORTEST_STEM = 5


class Duplicates:
    def __init__(self, candidates: Candidates) -> None:
        self._keys, self._names = candidates.keys, candidates.names
        self._counts = np.bincount(candidates.owners).tolist()

    def displaces(self, better: int, worse: int) -> bool:
        """Whether one holds all the words of the other, and the worse adds too little to be shown as well."""
        few, many = self._keys[better].split(" "), self._keys[worse].split(" ")
        short, long = better, worse
        if len(few) > len(many):
            short, long, few, many = long, short, many, few
        if not all(any(_same_word(word, its) for its in many) for word in few):
            return False
        return (
            len(few) == len(many)
            or long in self._names
            or 2 * self._counts[long] >= self._counts[short]
            or (long == worse and self._counts[long] == 1)
        )

    def chief_rival(self, number: int) -> int:
        """The candidate's most frequent near-duplicate, or itself if it has none."""
        starts = {word[:_SHORTEST_STEM] for word in self._keys[number].split(" ")}
        similar = {other for start in starts for other, key in enumerate(self._keys) if start in key} - {
            number
        }
        rivals = [other for other in sorted(similar) if self.displaces(other, number)]
        return max(rivals, key=self._counts.__getitem__, default=number)


def _same_word(one: str, other: str) -> bool:
    """Lemmas of one word can differ in their last letter, where the tagger did not know it."""
    shared = max(len(one), len(other)) - 1
    return one == other or (shared >= _SHORTEST_STEM and one[:shared] == other[:shared] and one.isalpha())
