"""Rewrites a formula as a sum of products, with numbers folded and like terms collected.

The guard x / 0 = 0 keeps the usual laws of division true, all but x / x = 1.
"""

import math
from collections import Counter
from functools import reduce
from typing import TypeAlias

from bsnlp.keyphrase.formula.parser import MAX_DEPTH
from bsnlp.keyphrase.formula.render import to_text
from bsnlp.keyphrase.formula.tree import LARGEST, SMALLEST, Tree, depth, flatten

# The factors above and below the fraction bar. A sum maps such products to their coefficients.
Product: TypeAlias = tuple[tuple[Tree, ...], tuple[Tree, ...]]
Sum: TypeAlias = dict[Product, float]
_ONE: Product = ((), ())
_DIGITS = 4


def simplify(tree: Tree) -> Tree:
    """A formula that ranks alike, up to rounding, and is no larger. Scale and offset may differ."""
    # No feature is negative, so without these there is no sign for the outermost square root to hide.
    while isinstance(tree, tuple) and tree[0] == "sqrt" and not any(map(_can_be_negative, flatten(tree))):
        tree = tree[1]
    terms = _collect(tree)
    terms.pop(_ONE, None)
    if terms:
        scale = Counter(map(abs, terms.values())).most_common(1)[0][0]
        terms = _add({}, terms, 1 / scale)
    simple = _build(terms)
    return simple if len(flatten(simple)) <= len(flatten(tree)) and depth(simple) <= MAX_DEPTH else tree


def _can_be_negative(symbol: str | float) -> bool:
    return symbol in ("-", "log") if isinstance(symbol, str) else symbol < 0


def _collect(tree: Tree) -> Sum:
    if isinstance(tree, str):
        return {((tree,), ()): 1.0}
    if not isinstance(tree, tuple):
        return _term(_ONE, tree)
    operator, left = tree[0], _collect(tree[1])
    if len(tree) == 2:
        if left.keys() - {_ONE}:
            return {(((operator, _build(left)),), ()): 1.0}
        value = abs(left.get(_ONE, 0.0))
        return _term(_ONE, value and (math.log(value) if operator == "log" else math.sqrt(value)))
    right = _collect(tree[2])
    if operator in "*/":
        return _multiply(left, right, invert=operator == "/")
    return _add(left, right, 1 if operator == "+" else -1)


def _add(terms: Sum, others: Sum, factor: float) -> Sum:
    for product, weight in others.items():
        terms.update(_term(product, terms.pop(product, 0.0) + factor * weight))
    return terms


def _term(product: Product, weight: float) -> Sum:
    return {product: max(-LARGEST, min(LARGEST, weight))} if abs(weight) >= SMALLEST else {}


def _multiply(left: Sum, right: Sum, invert: bool) -> Sum:
    if not left or not right:
        return {}
    (above, below), weight = _as_product(left)
    (other_above, other_below), other_weight = _as_product(right)
    if invert:
        other_above, other_below, other_weight = other_below, other_above, 1 / other_weight
    top, bottom = Counter(above + other_above), Counter(below + other_below)
    for factor in top.keys() & bottom.keys():
        shared = min(top[factor], bottom[factor]) - (top[factor] == bottom[factor])
        top[factor] -= shared
        bottom[factor] -= shared
    product = (
        tuple(sorted(top.elements(), key=_reading_order)),
        tuple(sorted(bottom.elements(), key=_reading_order)),
    )
    return _term(product, weight * other_weight)


def _reading_order(factor: Tree) -> tuple[int, str]:
    return len(flatten(factor)), to_text(factor)


def _as_product(terms: Sum) -> tuple[Product, float]:
    return next(iter(terms.items())) if len(terms) == 1 else (((_build(terms),), ()), 1.0)


def _build(terms: Sum) -> Tree:
    ordered = sorted(terms.items(), key=lambda term: (term[1] < 0, term[0] == _ONE))
    if not ordered:
        return 0.0
    tree = _build_product(*ordered[0])
    for product, weight in ordered[1:]:
        tree = ("+" if weight > 0 else "-", tree, _build_product(product, abs(weight)))
    return tree


def _build_product(product: Product, weight: float) -> Tree:
    above, below = product
    weight = float(f"{weight:.{_DIGITS}g}")
    if weight != 1 or not above:
        above = (weight, *above)
    return ("/", _chain(above), _chain(below)) if below else _chain(above)


def _chain(factors: tuple[Tree, ...]) -> Tree:
    return reduce(lambda left, right: ("*", left, right), factors)
