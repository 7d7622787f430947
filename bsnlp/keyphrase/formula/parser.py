"""Reads a formula from text. Nothing in the text is ever run."""

import re
from collections.abc import Collection
from difflib import get_close_matches
from typing import NoReturn

from bsnlp.errors import InputError
from bsnlp.keyphrase.formula.tree import ARITY, LARGEST, SMALLEST, Tree, depth

MAX_LENGTH = 100_000
MAX_DEPTH = 100

_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|\w+|\S")
_TYPESET = str.maketrans("×·∗÷−–", "***/--")


def parse(text: str, features: Collection[str]) -> Tree:
    if len(text) > MAX_LENGTH:
        raise InputError(f"The formula is longer than the limit of {MAX_LENGTH:,} characters. Shorten it.")
    parser = _Parser(text, features)
    tree = parser.sum(0)
    if parser.peek():
        parser.fail("an operator (+, -, * or /)")
    _check_depth(depth(tree))
    return tree


def _check_depth(levels: int) -> None:
    if levels > MAX_DEPTH:
        raise InputError(f"The formula is nested deeper than the limit of {MAX_DEPTH} levels. Shorten it.")


class _Parser:
    """Recursive descent, with the precedence of ordinary arithmetic."""

    def __init__(self, text: str, features: Collection[str]) -> None:
        self.tokens = [
            (match[0].lower(), match.start()) for match in _TOKEN.finditer(text.translate(_TYPESET))
        ]
        self.tokens.append(("", len(text)))
        self.position = 0
        self.features = features

    def peek(self) -> str:
        return self.tokens[self.position][0]

    def take(self) -> str:
        self.position += 1
        return self.tokens[self.position - 1][0]

    def fail(self, expected: str) -> NoReturn:
        token, offset = self.tokens[self.position]
        found = f"has {token[:30]!r} at character {offset + 1}" if token else "ends"
        raise InputError(f"The formula {found} where it needs {expected}.")

    def sum(self, level: int) -> Tree:
        tree = self.product(level)
        while self.peek() in ("+", "-"):
            tree = (self.take(), tree, self.product(level))
        return tree

    def product(self, level: int) -> Tree:
        tree = self.factor(level)
        while self.peek() in ("*", "/"):
            tree = (self.take(), tree, self.factor(level))
        return tree

    def factor(self, level: int) -> Tree:
        _check_depth(level)
        token = self.peek()
        if token == "-":
            self.take()
            operand = self.factor(level + 1)
            return 0.0 - operand if isinstance(operand, float) else ("*", -1.0, operand)
        if token == "(":
            return self.bracketed(level)
        if ARITY.get(token) == 1:
            return (self.take(), self.bracketed(level))
        if _NUMBER.fullmatch(token):
            if float(token) and not SMALLEST <= float(token) <= LARGEST:
                self.fail(f"0 or a number from {SMALLEST:g} to {LARGEST:g}")
            return float(self.take())
        if token in self.features:
            return self.take()
        if token.isidentifier():
            close = get_close_matches(token[:30], [*self.features, "log", "sqrt"], n=1)
            self.fail(f"a feature, perhaps {close[0]}" if close else f"one of {', '.join(self.features)}")
        self.fail("a feature, a number, log, sqrt or a bracket")

    def bracketed(self, level: int) -> Tree:
        if self.peek() != "(":
            self.fail("an opening bracket")
        self.take()
        tree = self.sum(level + 1)
        if self.peek() != ")":
            self.fail("an operator or a closing bracket")
        self.take()
        return tree
