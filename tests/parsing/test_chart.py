"""The chart against a plain enumeration of every derivation."""

from functools import cache
from itertools import combinations, pairwise, product
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bsnlp.parsing.chart.assembly import PROPERTIES
from bsnlp.parsing.chart.kernel import Chart
from bsnlp.parsing.chart.leaves import LeafEncoder, Reading
from bsnlp.parsing.chart.ranking import SHALLOW_RULE_SCALE, Pruning, ShallowRanking
from bsnlp.parsing.rules.compiler import load_grammar
from bsnlp.parsing.trees.constituents import Legend, properties_of
from tests.parsing.samples import token

# Unary rules only lead rightwards in this list.
TYPES = ["Noun", "Finite", "Adv"]
UPOS = {"Noun": "NOUN", "Finite": "VERB", "Adv": "ADV"}
RELATIONS = ["obj", "obl"]


class Rule(NamedTuple):
    template: list
    main: int
    links: list
    agreeing: tuple | None
    unmarked: int | None
    new_type: str | None
    case_from: int | None
    marks: bool
    weight: int

    def text(self, name):
        checks = ["true"]
        if self.agreeing:
            checks.append("PH{}.Case == PH{}.Case".format(*(place + 1 for place in self.agreeing)))
        if self.unmarked is not None:
            checks.append(f"!PH{self.unmarked + 1}.IsCoord")
        actions = f"PH.Type = {self.new_type};" if self.new_type else ""
        actions += "" if self.case_from is None else f"PH.Case = PH{self.case_from + 1}.Case;"
        actions += "PH.IsCoord = true;" * self.marks
        template = " ".join(f"[{' | '.join(types)}]" for types in self.template)
        links = "".join(
            f"{head + 1}=>Control({relation})=>{child + 1};" for child, head, relation in self.links
        )
        return (
            f"{name} {{ T: {template}; C: {' && '.join(checks)}; Main: {self.main + 1}; "
            f"{'L: ' * bool(links)}{links} A: {actions} W: {self.weight}; }}\n"
        )


class Item(NamedTuple):
    type: str
    case: str
    marked: bool
    head: int
    links: frozenset


@st.composite
def rules(draw):
    arity = draw(st.sampled_from([1, 2, 2, 2, 3, 3, 4, 5]))
    places = st.integers(0, arity - 1)
    if arity == 1:
        old = draw(st.integers(0, 1))
        template, new_type = [[TYPES[old]]], draw(st.sampled_from(TYPES[old + 1 :]))
    else:
        types = st.just(TYPES) | st.lists(st.sampled_from(TYPES), min_size=2, unique=True)
        template, new_type = [draw(types) for _ in range(arity)], draw(st.none() | st.sampled_from(TYPES))
    order = draw(st.permutations(range(arity)))
    links = [
        (child, draw(st.sampled_from(order[:index])), draw(st.sampled_from(RELATIONS)))
        for index, child in enumerate(order)
        if index
    ]
    agreeing, unmarked = draw(st.none() | st.tuples(places, places)), draw(st.none() | places)
    effects = new_type, draw(st.none() | places), draw(st.booleans()), draw(st.integers(0, 3))
    return Rule(template, order[0], links, agreeing, unmarked, *effects)


def enumerate_all(grammar, words):
    """Every distinct phrase over all the words, with its least weight."""

    def apply(rule, parts):
        items = [item for item, _ in parts]
        if any(item.type not in types for item, types in zip(items, rule.template, strict=True)):
            return
        if rule.agreeing and len({items[place].case for place in rule.agreeing}) > 1:
            return
        if rule.unmarked is not None and items[rule.unmarked].marked:
            return
        links = {(items[child].head, items[head].head, relation) for child, head, relation in rule.links}
        weight = sum(weight for _, weight in parts) + sum((child - head) ** 2 for child, head, _ in links)
        main = items[rule.main]
        case = main.case if rule.case_from is None else items[rule.case_from].case
        links = frozenset(links).union(*(item.links for item in items))
        item = Item(rule.new_type or main.type, case, main.marked or rule.marks, main.head, links)
        yield item, weight + SHALLOW_RULE_SCALE * rule.weight

    @cache
    def phrases(start, end):
        found = [
            (Item(*reading, False, start, frozenset()), 0) for reading in words[start] if end == start + 1
        ]
        for rule in grammar:
            for cuts in combinations(range(start + 1, end), len(rule.template) - 1) if rule.links else ():
                cells = [phrases(*span).items() for span in pairwise([start, *cuts, end])]
                found += [new for parts in product(*cells) for new in apply(rule, parts)]
        for part in found:
            found += [new for rule in grammar if not rule.links for new in apply(rule, [part])]
        return dict(sorted(found, key=lambda pair: -pair[1]))

    return phrases(0, len(words))


def filled_chart(path, words):
    grammar = load_grammar("ru", path)
    lattice = [[Reading(token(f"w/{UPOS[kind]}.{case}")) for kind, case in readings] for readings in words]
    ranking, chart = ShallowRanking(grammar, 2, 2), Chart(grammar)
    ranking.weighting.start(*next(ranking.costs([[readings[0].token for readings in lattice]]))[:2])
    leaves = LeafEncoder(grammar).encode(lattice)
    assert chart.fill(leaves, ranking.weighting, Pruning())
    return grammar, ranking, leaves, chart


readings = st.lists(
    st.tuples(st.sampled_from(TYPES), st.sampled_from(["Nom", "Acc"])), min_size=1, max_size=2
)


@settings(max_examples=3 * settings.default.max_examples)
@given(st.lists(rules(), min_size=1, max_size=4), st.lists(readings, min_size=1, max_size=5))
def test_the_unpruned_chart_finds_exactly_what_enumeration_finds(tmp_path_factory, written, words):
    path = tmp_path_factory.getbasetemp() / "random.rules"
    path.write_text("".join(rule.text(f"R{index}") for index, rule in enumerate(written)))
    grammar, ranking, _, chart = filled_chart(path, words)
    found = {}
    for weight, phrase in chart.parses():
        steps, links = chart.derivation(phrase)
        values = properties_of(steps[-1, PROPERTIES:].tolist(), Legend(grammar.columns, grammar.variants))
        tree = frozenset((child, head, ranking.relations[relation]) for child, head, _, relation, _ in links)
        item = Item(values["Type"], values["Case"], "IsCoord" in values, steps[-1, PROPERTIES - 1], tree)
        found.setdefault(item, weight)
    assert found == enumerate_all(written, words)


BOTH_WAYS = """
Left { T: [Noun] [Noun]; Main: 2; L: 2=>Control=>1; }
Right { T: [Noun] [Noun]; Main: 1; L: 1=>Control=>2; }
"""


@pytest.fixture
def five_nouns(tmp_path):
    (tmp_path / "both.rules").write_text(BOTH_WAYS)
    return filled_chart(tmp_path / "both.rules", [[("Noun", "Nom")]] * 5)


def test_derivations_of_one_tree_are_merged(five_nouns):
    # 224 derivations, but only 143 projective trees over five words.
    assert len(five_nouns[-1].parses()) == 143


def test_the_kernel_refuses_arrays_that_do_not_fit(five_nouns):
    _, ranking, leaves, chart = five_nouns
    for rows in leaves.rows[::-1], leaves.rows[:, 1:], leaves.rows[:1], np.zeros_like(leaves.rows):
        with pytest.raises(ValueError, match=r"leaves|leaf"):
            chart.fill(leaves._replace(rows=rows.copy()), ranking.weighting, Pruning())
    with pytest.raises(IndexError):
        chart.derivation(0)
    for costs in np.zeros((5, 5)), np.full((5, 6), np.nan), np.zeros((300, 301)):
        with pytest.raises(ValueError, match="cost"):
            ranking.weighting.start(costs.astype(np.single), np.zeros(len(costs), dtype=np.uint8))
