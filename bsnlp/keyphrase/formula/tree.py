"""Formulas as nested tuples: a feature's name, a number, or ``(operator, *operands)``."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

Tree: TypeAlias = str | float | tuple[Any, ...]
# A tree flattened with each operator before its operands, which is how DEAP keeps it.
Prefix: TypeAlias = tuple[str | float, ...]

# In the order of the kernel's operation codes.
ARITY = {"+": 2, "-": 2, "*": 2, "/": 2, "log": 1, "sqrt": 1}
# The paper's other three operators: each is a binary one with a fixed operand (None marks the free one).
SHORTHANDS = {"*10": ("*", None, 10.0), "/10": ("/", None, 10.0), "1/": ("/", 1.0, None)}
SMALLEST, LARGEST = 1e-18, 1e18


def flatten(tree: Tree) -> Prefix:
    symbols, stack = [], [tree]
    while stack:
        node = stack.pop()
        if isinstance(node, tuple):
            stack.extend(node[:0:-1])
            node = node[0]
        symbols.append(node)
    return tuple(symbols)


def unflatten(prefix: Sequence[Any]) -> Tree:
    stack: list[Tree] = []
    for symbol in reversed(prefix):
        if symbol in SHORTHANDS:
            stack.append(tuple(stack.pop() if part is None else part for part in SHORTHANDS[symbol]))
        elif symbol in ARITY:
            stack.append((symbol, *[stack.pop() for _ in range(ARITY[symbol])]))
        else:
            stack.append(symbol)
    return stack.pop()


def depth(tree: Tree) -> int:
    levels, nodes = 0, [tree]
    while nodes := [child for node in nodes if isinstance(node, tuple) for child in node[1:]]:
        levels += 1
    return levels


def feature_names(tree: Tree) -> Iterator[str]:
    return (symbol for symbol in flatten(tree) if isinstance(symbol, str) and symbol not in ARITY)
