"""Finds the open-class words of a language: the paradigms that best explain its attested forms."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from bsnlp.morphology.transfer.notation import Paradigm, Reading

# The attested readings of one word, each weighted by its usual share of that word.
Lexeme: TypeAlias = list[Reading]

# What an attested form says for a paradigm, by where the dictionary files it.
_UNDER_THIS_LEMMA = 1.0
_UNFILED = 0.7
_UNDER_ANOTHER_LEMMA = 0.2
# What it costs that none of the paradigm's forms is attested; a share of them costs that share.
_ALL_MISSING = 2.0
# The support needed from forms that no better paradigm explains: two forms, one of them the lemma
# or filed under it.
_MIN_SUPPORT = 1.6
# One such form is enough for a paradigm of which at most this share is missing.
_NEARLY_WHOLE = 0.1


@dataclass(frozen=True)
class Evidence:
    """A dictionary (form -> lemma) and a frequency list, both in lower case."""

    lemmas: Mapping[str, str]
    frequencies: Mapping[str, float]

    def attests(self, form: str) -> bool:
        return form in self.lemmas or form in self.frequencies

    def support(self, form: str, lemma: str) -> float:
        """What an attested form says for a paradigm of this lemma."""
        filed = self.lemmas.get(form)
        if lemma in (form, filed):
            return _UNDER_THIS_LEMMA
        return _UNFILED if filed in (None, form) else _UNDER_ANOTHER_LEMMA


class _Template:
    """A paradigm compiled so that one call of `format` spells all its distinct forms."""

    def __init__(self, paradigm: Paradigm) -> None:
        self.paradigm = paradigm
        shares: dict[str, float] = defaultdict(float)
        for reading in paradigm.readings:
            shares[reading.form] += reading.weight
        self.forms = " ".join(shares)
        self.shares = list(shares.values())


@dataclass(frozen=True)
class _Hypothesis:
    template: _Template
    stems: tuple[str, ...]  # the lemma, then the pattern's groups
    support: dict[str, float]  # by attested form
    missing: float


def find_lexemes(paradigms: list[Paradigm], evidence: Evidence, function_words: set[str]) -> list[Lexeme]:
    """The words that the evidence supports.

    Lemmas of the dictionary are tried first, then the frequent words that they leave unexplained. In each
    round the hypothesis with the most support from unexplained forms wins, so that an adjective's feminine
    forms are not taken for a noun.
    """
    templates = [_Template(paradigm) for paradigm in paradigms]
    explained: set[str] = set()

    def cover(words: Iterable[str]) -> list[_Hypothesis]:
        # Short words and function words are the beginning of too many others.
        lemmas = [word for word in words if len(word) > 2 and word not in function_words]
        return _cover(templates, lemmas, evidence, explained)

    chosen = cover(sorted(set(evidence.lemmas.values())))
    explained.update(form for hypothesis in chosen for form in hypothesis.support)
    chosen += cover(word for word in evidence.frequencies if word not in explained)
    return [lexeme for hypothesis in chosen for lexeme in _lexemes(hypothesis) if lexeme]


def _hypotheses(templates: list[_Template], lemma: str, evidence: Evidence) -> Iterator[_Hypothesis]:
    for template in templates:
        match = template.paradigm.pattern.fullmatch(lemma)
        if match is None:
            continue
        stems = (lemma, *match.groups())
        support, missing = {}, 0.0
        for form, share in zip(template.forms.format(*stems).split(), template.shares, strict=True):
            if evidence.attests(form):
                support[form] = evidence.support(form, lemma)
            else:
                missing += share
        if len(support) > 1:
            yield _Hypothesis(template, stems, support, missing)


def _cover(
    templates: list[_Template], lemmas: list[str], evidence: Evidence, explained: set[str]
) -> list[_Hypothesis]:
    """Greedy set cover. Gains only fall, so each is recomputed only when it reaches the top of the heap."""

    def fresh_support(hypothesis: _Hypothesis, above: float = 0.0) -> float:
        return sum(
            value for form, value in hypothesis.support.items() if value > above and form not in explained
        )

    def gain(hypothesis: _Hypothesis) -> float:
        return round(fresh_support(hypothesis) - _ALL_MISSING * hypothesis.missing, 6)

    hypotheses = [each for lemma in lemmas for each in _hypotheses(templates, lemma, evidence)]
    heap = [(-gain(hypothesis), index) for index, hypothesis in enumerate(hypotheses)]
    heapq.heapify(heap)
    chosen = []
    while heap:
        loss, index = heapq.heappop(heap)
        hypothesis = hypotheses[index]
        needed = _UNDER_THIS_LEMMA if hypothesis.missing <= _NEARLY_WHOLE else _MIN_SUPPORT
        if fresh_support(hypothesis, above=_UNDER_ANOTHER_LEMMA) < needed:
            continue
        if gain(hypothesis) < -loss:
            heapq.heappush(heap, (-gain(hypothesis), index))
            continue
        chosen.append(hypothesis)
        # A form filed under another lemma stays open, as evidence for that homonym.
        explained.update(form for form, value in hypothesis.support.items() if value > _UNDER_ANOTHER_LEMMA)
    return chosen


def _lexemes(hypothesis: _Hypothesis) -> Iterator[Lexeme]:
    """A verb's participles and an adjective's adverb are used at rates of their own, so they come apart."""
    stems = hypothesis.stems
    spelt = [(reading.form.format(*stems), reading) for reading in hypothesis.template.paradigm.readings]
    # Only imperfective verbs have the forms that the tables mark as such: gerunds and present participles.
    imperfective = any(
        form in hypothesis.support and each.feats.get("Aspect") == "Imp" for form, each in spelt
    )
    aspect = {"Aspect": "Imp" if imperfective else "Perf"}
    parts = defaultdict(list)
    for form, each in spelt:
        parts[each.upos, each.feats.get("Voice") == "Pass"].append((form, each))
    for part in parts.values():
        total = sum(each.weight for _, each in part)
        yield [
            Reading(
                form,
                each.lemma.format(*stems),
                each.upos,
                each.feats | aspect if "VerbForm" in each.feats else each.feats,
                each.weight / total,
            )
            for form, each in part
            if form in hypothesis.support
        ]
