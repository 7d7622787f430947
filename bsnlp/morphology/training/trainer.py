"""Trains the three stages in turn."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from random import Random
from typing import Any

from bsnlp.errors import InputError
from bsnlp.lang import Language
from bsnlp.morphology.engine.chain import Chain
from bsnlp.morphology.engine.evidence import Evidence
from bsnlp.morphology.engine.guesser import Guess, Guesser
from bsnlp.morphology.engine.lemmas import LemmaRanker
from bsnlp.morphology.engine.packed import pack
from bsnlp.morphology.engine.reader import Reader, modes
from bsnlp.morphology.engine.tagset import MAX_TAGS, Tagset
from bsnlp.morphology.training.examples import FOLDS, Example, noisy_copies, read_examples
from bsnlp.morphology.training.inventory import collect
from bsnlp.text import Token
from bsnlp.text.normalize import fold

_GUESSER_EPOCHS, _GUESSER_RATE, _GUESSER_DROPOUT = 3, 0.05, 0.2
_CHAIN_RATE, _CHAIN_DROPOUT = 0.035, 0.25
_LEMMA_EPOCHS, _LEMMA_RATE = 4, 0.2
_MAX_REPEATS = 12
_OPEN_CLASSES = ("NOUN", "PROPN", "ADJ", "VERB")
_RARE, _UNLISTED_SHARE = 1, 0.15
# The weights kept of each stage: under 3 MB in all.
_GUESSER_SIZE, _CHAIN_SIZE, _LEMMA_SIZE = 600_000, 600_000, 90_000


class Trainer:
    """`report` is told of each step as it begins."""

    def __init__(
        self,
        lang: Language,
        corpora: Sequence[Sequence[Sequence[Token]]],
        seed: int,
        report: Callable[[str], None],
    ) -> None:
        self._seed, self._random, self._report = seed, Random(seed), report
        report("reading the sentences")
        examples = read_examples(lang, corpora)
        tags = Counter(tag for example in examples for tag in example.tags)
        if len(tags) > MAX_TAGS:
            raise InputError(
                f"The sentences have {len(tags)} tags and the limit is {MAX_TAGS}. Drop some features."
            )
        self._tagset = Tagset([tag for tag, _ in tags.most_common()])
        number = {tag: index for index, tag in enumerate(self._tagset.tags)}.__getitem__
        triples: Counter[tuple[str, int, str]] = Counter()
        for example in examples:
            triples.update(
                zip(map(str.lower, example.words), map(number, example.tags), example.lemmas, strict=True)
            )
        self._inventory = collect(triples, self._tagset)
        self._reader = Reader(lang, self._inventory, self._tagset)
        report("looking up the words")
        unlisted = self._choose_unlisted(triples)
        examples += list(noisy_copies(examples, self._random))
        examine = cache(lambda word, mode: self._reader.read(word, mode, fold(word.lower()) in unlisted)[1])
        self._sentences: list[tuple[Example, list[Evidence], list[int]]] = [
            (
                example,
                list(map(examine, example.words, modes(lang, example.words))),
                list(map(number, example.tags)),
            )
            for example in examples
        ]

    def train(self, epochs: int) -> dict[str, Any]:
        return {
            "tags": self._tagset.tags,
            "inventory": self._inventory,
            "chain": self._train_chain(epochs).to_arrays(_CHAIN_SIZE),
            "guesser": pack(self._train_guesser(FOLDS).weights, _GUESSER_SIZE),
            "lemmas": pack(self._train_ranker().weights, _LEMMA_SIZE),
        }

    def _choose_unlisted(self, triples: Counter[tuple[str, int, str]]) -> set[str]:
        """Rare words to learn without the dictionary, which covers a treebank better than users' text."""
        counts: Counter[str] = Counter()
        for (word, tag, _), count in triples.items():
            counts[fold(word)] += count if self._tagset.upos[tag] in _OPEN_CLASSES else _RARE + 1
        rare = [word for word, count in counts.items() if count <= _RARE and len(word) > 4]
        return {word for word in rare if self._random.random() < _UNLISTED_SHARE}

    def _train_guesser(self, held_out: int) -> Guesser:
        self._report(f"learning words, {held_out + 1} of {FOLDS + 1}")
        counts: Counter[tuple[Evidence, int, int]] = Counter()
        for example, words, tags in self._sentences:
            if example.fold != held_out:
                counts.update(zip(words, [example.corpus] * len(tags), tags, strict=True))
        tags_of: defaultdict[tuple[Evidence, int], dict[int, int]] = defaultdict(dict)
        for (word, corpus, tag), count in counts.items():
            tags_of[word, corpus][tag] = count
        steps = []
        for (word, corpus), tag_counts in tags_of.items():
            total = sum(tag_counts.values())
            shares = tuple([(tag, count / total) for tag, count in tag_counts.items()])
            steps += [(word, corpus, shares)] * _repeats(total)
        guesser = Guesser(self._tagset, seed=self._seed)
        for pace in self._passes(steps, _GUESSER_EPOCHS - (len(steps) > 60_000)):
            guesser.learn(steps, _GUESSER_RATE * pace, _GUESSER_DROPOUT)
        return guesser

    def _train_chain(self, epochs: int) -> Chain:
        # Each sentence is guessed by a guesser that never saw it, as new text will be.
        steps: list[tuple[list[Guess], list[int], int]] = []
        for held_out in range(FOLDS):
            guess = cache(self._train_guesser(held_out).guess)
            for example, words, tags in self._sentences:
                if example.fold == held_out:
                    steps.append(([guess(word, example.corpus) for word in words], tags, example.corpus))
        chain = Chain(self._tagset, seed=self._seed)
        for epoch, pace in enumerate(self._passes(steps, epochs), 1):
            self._report(f"learning contexts, {epoch} of {epochs}")
            for guesses, tags, corpus in steps:
                chain.learn(guesses, tags, corpus, _CHAIN_RATE * pace, _CHAIN_DROPOUT)
        return chain

    def _train_ranker(self) -> LemmaRanker:
        self._report("learning lemmas")
        counts: Counter[tuple[Evidence, int, str, int]] = Counter()
        for example, words, tags in self._sentences:
            counts.update(zip(words, tags, example.lemmas, [example.corpus] * len(tags), strict=True))
        ranker = LemmaRanker(self._tagset, self._reader.witness, seed=self._seed)
        steps = []
        for case, count in counts.items():
            if packed := ranker.example(*case):
                steps += [packed] * _repeats(count)
        for pace in self._passes(steps, _LEMMA_EPOCHS):
            ranker.learn(steps, _LEMMA_RATE * pace)
        return ranker

    def _passes(self, steps: list[Any], epochs: int) -> Iterator[float]:
        """Shuffle the steps before each epoch, and yield a pace that slows towards the end."""
        for epoch in range(epochs):
            self._random.shuffle(steps)
            yield min(1.0, 1.5 * (epochs - epoch) / epochs)


def _repeats(count: int) -> int:
    """Common words count for more than rare ones, but new words resemble the rare."""
    return min(round(count**0.5), _MAX_REPEATS)
