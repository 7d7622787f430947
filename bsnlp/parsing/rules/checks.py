"""What can be told of rules without running them."""

from graphlib import CycleError, TopologicalSorter

from bsnlp.parsing.rules.expressions import Op
from bsnlp.parsing.rules.grammar import MAX_ARITY
from bsnlp.parsing.rules.syntax import Junction, RuleSyntax
from bsnlp.parsing.rules.values import names_in

MAX_OPTIONAL = 4


def check_shape(rule: RuleSyntax) -> None:
    """Require a template whose phrases the links join into one tree under the main one."""
    junctions = [item for item in rule.template if isinstance(item, Junction)]
    count = len(rule.template) - len(junctions)
    fault = rule.place.fault
    if not count:
        raise fault(f"{rule.name} needs a section T with a phrase, as in T: [ComAdj] [ComNoun];")
    if len(rule.template) > MAX_ARITY:
        raise fault(f"{rule.name} has more than {MAX_ARITY} phrases and junctions. Split it in two.")
    if sum(junction.optional for junction in junctions) > MAX_OPTIONAL:
        raise fault(f"{rule.name} has more than {MAX_OPTIONAL} optional junctions. Split it in two.")
    if not 1 <= rule.main <= count:
        raise fault(f"{rule.name} needs a section Main with a number from 1 to {count}.")
    for number in rule.roles:
        if not 1 <= number <= len(junctions):
            raise fault(f"J names junction {number}, but the template of {rule.name} has {len(junctions)}.")
    heads: dict[int, int] = {}
    for link in rule.links:
        if not (1 <= link.head <= count and 1 <= link.dependent <= count):
            raise link.place.fault(f"a link must join two of the phrases 1 to {count}.")
        if link.dependent == rule.main or link.dependent in heads:
            raise link.place.fault(f"phrase {link.dependent} is the main one or has a head already.")
        heads[link.dependent] = link.head
    for phrase in range(1, count + 1):
        ancestor = phrase
        for _ in range(count):
            ancestor = heads.get(ancestor, ancestor)
        if ancestor != rule.main:
            raise fault(
                f"no links lead from the main phrase of {rule.name} to phrase {phrase}. Add one to L."
            )


def refuse_unary_cycles(changes: list[tuple[RuleSyntax, int, int]]) -> None:
    """`changes` holds, for each rule over a single phrase, the types that it takes and may give."""
    makers: dict[tuple[str, str], RuleSyntax] = {}
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for rule, taken, given in changes:
        for new in names_in("Type", given):
            for old in names_in("Type", taken):
                makers[old, new] = rule
                sorter.add(new, old)
    try:
        sorter.prepare()
    except CycleError as error:
        cycle = error.args[1]
        rule = makers[cycle[0], cycle[1]]
        raise rule.place.fault(
            f"{rule.name} is part of a unary cycle ({' -> '.join(cycle)}). "
            "A rule over one phrase must set PH.Type to a type that does not lead back."
        ) from None


def least_value(nodes: list[tuple[int, int, int, int]], wanted: list[int]) -> float:
    """The lowest value of the `wanted` nodes, taking every property and condition to be 0 or 1."""
    ranges: list[tuple[float, float]] = []
    for op, a, b, c in nodes:
        values: list[float] = [a] if op == Op.CONST else [0, 1]
        if op == Op.CHOOSE:
            values = [*ranges[b], *ranges[c]]
        elif op in (Op.ADD, Op.MULTIPLY):
            values = [x + y if op == Op.ADD else x * y for x in ranges[a] for y in ranges[b]]
        ranges.append((max(min(*values, 1e9), -1e9), min(max(*values, -1e9), 1e9)))
    return min((ranges[node][0] for node in wanted), default=0)
