"""The four groups of features that describe a candidate pair."""

import math
from collections.abc import Collection
from functools import cached_property
from itertools import accumulate

from bsnlp.sentiment.aspects.candidates import Candidates, Pair, Span, distance, gap
from bsnlp.sentiment.aspects.targets import pair_by_rules

Features = dict[str, float]

GROUPS = ("basic", "lexical", "pos", "syntax")
# An RBF kernel weighs all features alike, so the many sparse ones are turned down.
_SPARSE = 0.35
_CONTEXT = 2
_CONJUNCT_GAP = 3


class PairDescriber:
    """Describes the candidate pairs of one sentence."""

    def __init__(self, sentence: Candidates, groups: Collection[str]) -> None:
        self._sentence = sentence
        self._tokens = sentence.tokens
        self._groups = [getattr(self, f"_{group}") for group in GROUPS if group in groups]

    def describe(self, pair: Pair) -> Features:
        features: Features = {}
        for group in self._groups:
            features |= group(pair, self._sentence.aspects[pair[0]], self._sentence.clues[pair[1]])
        return {name: float(value) for name, value in features.items() if value}

    def _basic(self, _: Pair, aspect: Span, clue: Span) -> Features:
        aspects, clues = self._sentence.aspects, self._sentence.clues
        between, apart = gap(aspect, clue), distance(aspect, clue)
        marks = sum(self._tokens[at].kind == "punct" for at in between)
        aspects_between = sum(span[0] in between for span in aspects)
        clues_between = sum(span[0] in between for span in clues)
        return {
            "distance": 0.6 * math.log1p(apart),
            "overlap": 2 * (apart == 0),
            "neighbours": 0.5 * (apart == 1),
            "aspects": 0.4 * math.log(len(aspects)),
            "clues": 0.4 * math.log(len(clues)),
            "length": 0.3 * math.log(len(self._tokens)),
            "punctuation between": math.sqrt(min(marks, 3)),
            "aspects between": math.sqrt(min(aspects_between, 3)),
            "clues between": 0.7 * math.sqrt(min(clues_between, 3)),
            "clue first": clue < aspect,
            "closest aspect": 0.7 * all(apart <= (distance(other, clue) or apart) for other in aspects),
            "closest clue": 0.7 * all(apart <= (distance(aspect, other) or apart) for other in clues),
            "clue has aspect in clause": self._shares_clause(clue, aspects, aspect),
            "aspect has clue in clause": 0.7 * self._shares_clause(aspect, clues, clue),
        }

    def _lexical(self, _: Pair, aspect: Span, clue: Span) -> Features:
        between = {self._tokens[at].lemma.lower() for at in gap(aspect, clue)}
        features = {f"between {lemma}": _SPARSE / max(len(between) / 4, 1) ** 0.5 for lemma in between}
        for role, span, others in (
            ("aspect", aspect, self._sentence.aspects),
            ("clue", clue, self._sentence.clues),
        ):
            features[f"{role} {self._tokens[self._heads[span]].lemma.lower()}"] = _SPARSE
            features[f"{role} conjoined"] = 0.5 * any(self._conjoined(span, other) for other in others)
        return features

    def _pos(self, _: Pair, aspect: Span, clue: Span) -> Features:
        features = {f"tag between {self._tokens[at].upos}": _SPARSE for at in gap(aspect, clue)}
        for role, span in (("aspect", aspect), ("clue", clue)):
            features[f"{role} tag {self._tokens[self._heads[span]].upos}"] = 0.5
            before, after = (
                self._tokens[max(span[0] - _CONTEXT, 0) : span[0]],
                self._tokens[span[1] :][:_CONTEXT],
            )
            for side, tokens in (("before", before), ("after", after)):
                features |= {f"tag {side} {role} {token.upos}": _SPARSE * 0.7 for token in tokens}
        one, other = self._tokens[self._heads[aspect]].feats, self._tokens[self._heads[clue]].feats
        for name in ("Gender", "Number", "Case"):
            if name in one and name in other:
                features[f"{name} agrees"] = 0.4 if one[name] == other[name] else -0.4
        features["aspect is oblique"] = 0.5 * (one.get("Case", "Nom") not in ("Nom", "Acc"))
        return features

    def _syntax(self, pair: Pair, aspect: Span, clue: Span) -> Features:
        path = self._paths[aspect, clue]
        steps = len(path)
        features = {f"on path {label}": _SPARSE for label in path}
        return features | {
            f"path {' '.join(path)}": 0.5,
            "path length": 0.6 * math.log1p(steps),
            "closest aspect in tree": 0.7
            * all(steps <= (len(self._paths[span, clue]) or steps) for span in self._sentence.aspects),
            "closest clue in tree": 0.5
            * all(steps <= (len(self._paths[aspect, span]) or steps) for span in self._sentence.clues),
            "paired by rules": pair in self._by_rules,
            "clue paired otherwise": 0.7 * (pair not in self._by_rules and pair[1] in self._ruled_clues),
        }

    @cached_property
    def _heads(self) -> dict[Span, int]:
        return {span: self._sentence.head_of(span) for span in self._sentence.aspects + self._sentence.clues}

    @cached_property
    def _paths(self) -> dict[tuple[Span, Span], list[str]]:
        """The relations from each aspect up, then down to each clue."""
        lines = {span: self._sentence.ancestry(head) for span, head in self._heads.items()}
        paths = {}
        for aspect in self._sentence.aspects:
            for clue in self._sentence.clues:
                shared = set(lines[aspect]) & set(lines[clue])
                up = [f"{self._sentence.relation(at)}↑" for at in lines[aspect] if at not in shared]
                down = [f"{self._sentence.relation(at)}↓" for at in reversed(lines[clue]) if at not in shared]
                paths[aspect, clue] = up + down
        return paths

    @cached_property
    def _by_rules(self) -> set[Pair]:
        return set(pair_by_rules(self._sentence))

    @cached_property
    def _ruled_clues(self) -> set[int]:
        return {clue for _, clue in self._by_rules}

    @cached_property
    def _clauses(self) -> list[int]:
        """For each token, the number of punctuation marks before it."""
        return list(accumulate((token.kind == "punct" for token in self._tokens), initial=0))

    def _shares_clause(self, span: Span, others: list[Span], partner: Span) -> bool:
        """Whether punctuation parts the span from its partner, but not from some rival of the partner."""
        clause = self._clauses[span[0]]
        rivals = (other for other in others if other != span and self._clauses[other[0]] == clause)
        return self._clauses[partner[0]] != clause and any(rivals)

    def _conjoined(self, span: Span, other: Span) -> bool:
        between = gap(span, other)
        if not 0 < len(between) <= _CONJUNCT_GAP:
            return False
        return any(self._tokens[at].upos == "CCONJ" for at in between) or self._tokens[between[0]].text == ","
