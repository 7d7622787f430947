"""What is remembered of the training documents: how many held each phrase, and how many chose it."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from bsnlp.io.registry import storable
from bsnlp.keyphrase.candidates import Candidates
from bsnlp.keyphrase.words import CONTENT_TAGS


@storable("keyphrase.Corpus")
@dataclass(frozen=True, repr=False)
class Corpus:
    """Numbers of documents, by lemmas. The empty corpus serves a formula that was never fitted."""

    documents: int = 0
    words: dict[str, int] = field(default_factory=dict)
    phrases: dict[str, int] = field(default_factory=dict)
    keyphrases: dict[str, int] = field(default_factory=dict)

    def _check_loaded(self) -> None:
        for table in ({"": self.documents}, self.words, self.phrases, self.keyphrases):
            if not all(
                type(count) is int and 0 <= count <= self.documents < 2**53 for count in table.values()
            ):
                raise ValueError("a count of documents is out of range")


def count_corpus(documents: Sequence[Candidates], chosen: Sequence[Collection[int]]) -> Corpus:
    """`chosen` holds the numbers of each document's candidates that are keyphrases."""
    words: Counter[str] = Counter()
    phrases: Counter[str] = Counter()
    keyphrases: Counter[str] = Counter()
    for candidates, numbers in zip(documents, chosen, strict=True):
        tagged = zip(candidates.words.lemmas, candidates.words.tags, strict=True)
        words.update(iter({lemma: None for lemma, tag in tagged if tag in CONTENT_TAGS}))
        phrases.update(candidates.keys)
        keyphrases.update(candidates.keys[number] for number in numbers)
    return Corpus(len(documents), dict(words), dict(phrases), dict(keyphrases))
