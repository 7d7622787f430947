"""What a clue is about, read off the dependency tree."""

from collections.abc import Collection

from bsnlp.sentiment.aspects.candidates import Candidates, Pair, Span, distance, gap

_NOMINAL = ("NOUN", "PROPN")
_MODIFIERS = ("amod", "acl", "det", "nummod", "compound", "flat", "appos")
_NEARBY = 3
_MAX_STEPS = 6


def pair_by_rules(sentence: Candidates) -> list[Pair]:
    """For each clue, the aspects that the tree ties it to or, failing that, the nearest in its clause."""
    aspect_at = {at: index for index, span in enumerate(sentence.aspects) for at in range(*span)}
    pairs: set[Pair] = set()
    for index, clue in enumerate(sentence.clues):
        usable = {at for at in aspect_at if not clue[0] <= at < clue[1]}
        finder = _Finder(sentence, usable)
        targets = finder.targets(sentence.head_of(clue), _MAX_STEPS) or finder.nearby(clue)
        pairs |= {(aspect_at[at], index) for at in finder.with_conjuncts(targets, clue)}
    return sorted(pairs)


class _Finder:
    def __init__(self, sentence: Candidates, aspects: Collection[int]) -> None:
        self._sentence = sentence
        self._tokens = sentence.tokens
        self._aspects = aspects

    def targets(self, word: int, steps: int) -> list[int]:
        """The aspects that the word describes, following the tree for at most `steps` links."""
        parent, relation = self._sentence.parents[word], self._sentence.relation(word)
        upos = self._tokens[word].upos
        if relation == "amod" and parent in self._aspects:
            return [parent]
        if subjects := self._dependents(word, "nsubj"):
            return subjects
        # Praise for a thing, as in "I recommend the pizza" and "a problem with the delivery".
        own = ("obj", "iobj") if upos == "VERB" else ("nmod", "iobj") if upos == "NOUN" else ()
        if objects := self._dependents(word, *own):
            return objects
        if parent < 0 or not steps or self._has_other_subject(word):
            return []
        if relation in ("conj", "parataxis"):
            if self._tokens[parent].upos in _NOMINAL and upos != "ADJ":
                return []
            if parent in self._aspects and self._tokens[parent].upos in _NOMINAL:
                return [parent] if self._agrees(word, parent) else []
            return [at for at in self.targets(parent, steps - 1) if upos != "ADJ" or self._agrees(word, at)]
        if parent in self._aspects and (relation in (*_MODIFIERS, "advmod", "nmod") or upos == "ADJ"):
            return [parent]
        if relation in ("advmod", "xcomp", "obl", "obj", "amod", "nmod", "advcl", "acl"):
            return self.targets(parent, steps - 1)
        return []

    def nearby(self, clue: Span) -> list[int]:
        """Reviews drop verbs and commas, which misleads the parser: take a close, bare noun."""
        close = [
            at
            for at in self._aspects
            if distance((at, at + 1), clue) <= _NEARBY
            and not any(
                self._tokens[between].upos in ("PUNCT", "CCONJ", "SCONJ")
                for between in gap((at, at + 1), clue)
            )
            and not any(self._sentence.relation(child) == "case" for child in self._sentence.children[at])
        ]
        return sorted(close, key=lambda at: (distance((at, at + 1), clue), at))[:1]

    def with_conjuncts(self, targets: list[int], clue: Span) -> list[int]:
        """Add what is coordinated with the targets, unless it has a description of its own."""
        clues = {at for span in self._sentence.clues for at in range(*span)}
        return targets + [
            other
            for target in targets
            for other in self._dependents(target, "conj")
            if not any(child in clues for child in self._sentence.children[other])
            and not (target < clue[0] < other)
            and (other < clue[0] or not any(self._tokens[at].kind == "punct" for at in range(target, other)))
        ]

    def _dependents(self, word: int, *relations: str) -> list[int]:
        children = self._sentence.children[word]
        return [at for at in children if at in self._aspects and self._sentence.relation(at) in relations]

    def _has_other_subject(self, word: int) -> bool:
        children = self._sentence.children[word]
        return any(
            self._sentence.relation(at) == "nsubj" and self._tokens[at].upos in _NOMINAL for at in children
        )

    def _agrees(self, first: int, second: int) -> bool:
        one, other = self._tokens[first].feats, self._tokens[second].feats
        return "Gender" not in one or "Gender" not in other or one["Gender"] == other["Gender"]


def pair_with_closest(sentence: Candidates) -> list[Pair]:
    """The paper's baseline: each aspect takes the closest clue, the earlier of two equally close."""
    clues = sorted(range(len(sentence.clues)), key=sentence.clues.__getitem__)
    return [
        (index, min(clues, key=lambda clue: distance(aspect, sentence.clues[clue])))
        for index, aspect in enumerate(sentence.aspects)
        if clues
    ]
