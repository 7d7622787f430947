"""Compiling the expressions of a grammar into nodes that the chart evaluates."""

from collections.abc import Callable, Mapping
from enum import IntEnum
from typing import NamedTuple

from bsnlp.parsing.rules.syntax import Expr, GrammarSyntax, Macro
from bsnlp.parsing.rules.values import BUILT_IN, DOMAINS, FEATURES, NUMBER, WORD, bit

MAX_DEPTH = 80
MAX_STEPS = 300_000
NEW_PHRASE = 0

# chart/evaluation.pxi lists these in the same order.
Op = IntEnum(
    "Op",
    "CONST FIELD HAS LACKS FIRST LAST HEAD START END POSITION TEXT "
    "NOT AND OR CHOOSE SHARE AGREE EQUAL LESS LISTED UNION ADD MULTIPLY",
    start=0,
)
_CHAINS = {"&&": Op.AND, "||": Op.OR, "+": Op.ADD, "*": Op.MULTIPLY, "|": Op.UNION}
_ANCHORS = {
    "First": (Op.FIRST, 0),
    "Last": (Op.LAST, 0),
    "Head": (Op.HEAD, 0),
    "Prev": (Op.FIRST, -1),
    "Next": (Op.LAST, 1),
}
_EXTENTS = {"Start": Op.START, "End": Op.END, "Position": Op.POSITION}
_CONSTANTS = {"true": 1, "false": 0}


class Argument(NamedTuple):
    """An argument of a definition, with the names that were in force where it was written."""

    expr: Expr
    scope: "Scope"


# A name stands for a phrase (0 for PH, 1 for PH1...) or for an argument.
Scope = Mapping[str, int | Argument]


class Value(NamedTuple):
    node: int
    domain: str


class Expressions:
    """A growing table of nodes, in which equal expressions are one node."""

    def __init__(self, grammar: GrammarSyntax, normalize: Callable[[str], str]) -> None:
        self.grammar, self._normalize = grammar, normalize
        self.domains = {**BUILT_IN, **grammar.properties}
        self.nodes: list[tuple[int, int, int, int]] = []
        # For each node, a bit for every phrase that it reads.
        self.phrases: list[int] = []
        self.word_sets: dict[frozenset[str], int] = {}
        self._known: dict[tuple[int, int, int, int], int] = {}
        self._lists: dict[frozenset[str], int] = {}
        self._depth = self._steps = 0

    def node(self, op: int, a: int = 0, b: int = 0, c: int = 0) -> int:
        op, a, b, c = key = self._simplified(op, a, b, c)
        if key not in self._known:
            self._known[key] = len(self.nodes)
            self.nodes.append(key)
            if op <= Op.TEXT:
                self.phrases.append(0 if op == Op.CONST else 1 << a | (op == Op.TEXT) << b)
            else:
                operands = (a,) if op in (Op.NOT, Op.LISTED) else (a, b, c) if op == Op.CHOOSE else (a, b)
                self.phrases.append(0)
                for operand in operands:
                    self.phrases[-1] |= self.phrases[operand]
        return self._known[key]

    def _simplified(self, op: int, a: int, b: int, c: int) -> tuple[int, int, int, int]:
        """Fold constants, and make one node of the commonest tests."""
        if op in (Op.UNION, Op.SHARE, Op.NOT):
            (left, first, column, bits), (right, second, _, _) = self.nodes[a], self.nodes[b]
            if op == Op.UNION and left == right == Op.CONST:
                return Op.CONST, first | second, 0, 0
            if op == Op.SHARE and left == Op.FIELD and right == Op.CONST and second:
                return Op.HAS, first, column, second
            if op == Op.NOT and left in (Op.FIELD, Op.HAS):
                return Op.LACKS, first, column, -1 if left == Op.FIELD else bits
        return op, a, b, c

    def chain(self, op: int, nodes: list[int]) -> int:
        """Join nodes as a balanced tree, so that a long list is not a deep one."""
        if len(nodes) == 1:
            return nodes[0]
        half = len(nodes) // 2
        return self.node(op, self.chain(op, nodes[:half]), self.chain(op, nodes[half:]))

    def conjuncts(self, node: int) -> list[int]:
        op, left, right, _ = self.nodes[node]
        return self.conjuncts(left) + self.conjuncts(right) if op == Op.AND else [node]

    def column(self, expr: Expr) -> tuple[int, str]:
        """The column and domain of the property that `expr` names. Features get theirs on first use."""
        name = expr.text
        if name in FEATURES:
            self.domains.setdefault(name, name)
        if name not in self.domains:
            raise expr.place.unknown(name, "a property", {**self.domains, **FEATURES, "Length": NUMBER})
        return list(self.domains).index(name), self.domains[name]

    def listed(self, node: int, words: frozenset[str]) -> int:
        if words not in self._lists:
            spelt = frozenset(" ".join(map(self._normalize, word.split())).lower() for word in words)
            self._lists[words] = self.word_sets.setdefault(spelt, len(self.word_sets))
        return self.node(Op.LISTED, node, self._lists[words])

    def typed(self, expr: Expr, scope: Scope, domain: str) -> int:
        value = self.value(expr, scope, domain)
        if value.domain != domain:
            raise expr.place.fault(f"a {domain} is needed here, not a {value.domain}.")
        return value.node

    def truth(self, expr: Expr, scope: Scope) -> int:
        value = self.value(expr, scope, NUMBER)
        if value.domain == WORD:
            raise expr.place.fault('a word is not a condition. Compare it, as in PH1.Form == "и".')
        return value.node

    def value(self, expr: Expr, scope: Scope, wanted: str) -> Value:
        """Compile `expr`, looking bare values such as Nom up in the domain `wanted`."""
        self.descend(expr)
        value = self._value(expr, scope, wanted)
        self.ascend()
        return value

    def descend(self, expr: Expr) -> None:
        self._depth += 1
        self._steps += 1
        if self._depth > MAX_DEPTH:
            raise expr.place.fault("definitions are nested too deeply. Does one of them use itself?")
        if self._steps > MAX_STEPS:
            raise expr.place.fault("the grammar is too large once its definitions are written out.")

    def ascend(self) -> None:
        self._depth -= 1

    def _value(self, expr: Expr, scope: Scope, wanted: str) -> Value:
        op, args = expr.op, expr.args
        if op in ("name", "call"):
            return self._named(expr, scope, wanted)
        if op == "field":
            return self._field(expr, scope)
        if op == "string":
            raise expr.place.fault('a word must follow ==, != or in, as in PH1.Form == "и".')
        if op in ("|", "?"):
            first, *others = args if op == "|" else args[1:]
            node, domain = self.value(first, scope, wanted)
            nodes = [node, *(self.typed(other, scope, domain) for other in others)]
            if op == "?":
                return Value(self.node(Op.CHOOSE, self.truth(args[0], scope), *nodes), domain)
            if domain not in DOMAINS:
                raise expr.place.fault("| joins values such as Nom | Acc. Join conditions with ||.")
            return Value(self.chain(Op.UNION, nodes), domain)
        if op == "number":
            node = self.node(Op.CONST, int(expr.text))
        elif op == "!":
            node = self.node(Op.NOT, self.truth(args[0], scope))
        elif op == "negate":
            node = self._negated(self.typed(args[0], scope, NUMBER))
        elif op in ("&&", "||"):
            node = self.chain(_CHAINS[op], [self.truth(arg, scope) for arg in args])
        elif op in _CHAINS:
            node = self.chain(_CHAINS[op], [self.typed(arg, scope, NUMBER) for arg in args])
        else:
            node = self._comparison(expr, scope)
        return Value(node, NUMBER)

    def _negated(self, node: int) -> int:
        return self.node(Op.MULTIPLY, self.node(Op.CONST, -1), node)

    def _comparison(self, expr: Expr, scope: Scope) -> int:
        op, (left, right) = expr.op, expr.args
        if op in ("<", ">", "<=", ">="):
            a, b = (self.typed(side, scope, NUMBER) for side in expr.args)
            node = self.node(Op.LESS, *((a, b) if op in ("<", ">=") else (b, a)))
            return self.node(Op.NOT, node) if "=" in op else node
        node, domain = self.value(left, scope, NUMBER)
        if domain == WORD and (words := self._words(right, scope)) is not None:
            node = self.listed(node, words)
        else:
            test = Op.EQUAL if domain not in DOMAINS else Op.AGREE if op == "~" else Op.SHARE
            node = self.node(test, node, self.typed(right, scope, domain))
        return self.node(Op.NOT, node) if op == "!=" else node

    def _words(self, expr: Expr, scope: Scope) -> frozenset[str] | None:
        expr, scope = _resolved(expr, scope)
        if expr.op == "string":
            return frozenset([expr.text])
        if expr.op == "|":
            self.descend(expr)
            parts = [self._words(arg, scope) for arg in expr.args]
            self.ascend()
            return None if None in parts else frozenset(word for part in parts for word in part or ())
        return self.grammar.words.get(expr.text) if expr.op == "name" else None

    def _named(self, expr: Expr, scope: Scope, wanted: str) -> Value:
        name, definitions = expr.text, self.grammar.definitions
        if expr.op == "name" and name in scope:
            bound = scope[name]
            if isinstance(bound, int):
                raise expr.place.fault(f"{name} is a phrase. Name one of its properties, as in {name}.Case.")
            return self.value(bound.expr, bound.scope, wanted)
        if expr.op == "name" and name in DOMAINS.get(wanted, ()):
            return Value(self.node(Op.CONST, bit(wanted, name)), wanted)
        if name in definitions:
            return self.value(definitions[name].body[0], bind(definitions[name], expr, scope), wanted)
        if expr.op == "call":
            if name != "Text":
                raise expr.place.unknown(name, "a predicate", [*definitions, "Text"])
            bind(Macro(("first", "last"), ()), expr, scope)
            return Value(self.node(Op.TEXT, *(phrase_of(arg, scope) for arg in expr.args)), WORD)
        if name in _CONSTANTS:
            return Value(self.node(Op.CONST, _CONSTANTS[name]), NUMBER)
        if wanted in DOMAINS:
            if name == "None":
                return Value(self.node(Op.CONST, 0), wanted)
            classes = definitions if wanted == "Type" else ()
            raise expr.place.unknown(name, f"a value of {wanted}", [*DOMAINS[wanted], *classes])
        if wanted == WORD:
            raise expr.place.unknown(name, "a word list", self.grammar.words)
        raise expr.place.unknown(name, "defined", [*definitions, *_CONSTANTS])

    def _field(self, expr: Expr, scope: Scope) -> Value:
        path, owner = [], expr.args[0]
        while (resolved := _resolved(owner, scope))[0].op == "field":
            step, scope = resolved
            path.append(step.text)
            owner = step.args[0]
            self.descend(step)
        self._depth -= len(path)
        phrase = phrase_of(owner, scope)
        if not path and expr.text in _EXTENTS:
            return Value(self.node(_EXTENTS[expr.text], phrase), NUMBER)
        if not path and expr.text == "Length":
            start = self._negated(self.node(Op.START, phrase))
            return Value(self.node(Op.ADD, self.node(Op.END, phrase), start), NUMBER)
        column, domain = self.column(expr)
        if not path:
            return Value(self.node(Op.FIELD, phrase, column), domain)
        for name in path:
            if name not in _ANCHORS:
                raise expr.place.unknown(name, "a token of a phrase", _ANCHORS)
        offset = sum(_ANCHORS[name][1] for name in path)
        return Value(self.node(_ANCHORS[path[-1]][0], phrase, column, offset), domain)


def _resolved(expr: Expr, scope: Scope) -> tuple[Expr, Scope]:
    while expr.op == "name" and isinstance(bound := scope.get(expr.text), Argument):
        expr, scope = bound
    return expr, scope


def phrase_of(expr: Expr, scope: Scope) -> int:
    expr, scope = _resolved(expr, scope)
    phrase = scope.get(expr.text) if expr.op == "name" else None
    if not isinstance(phrase, int):
        raise expr.place.fault(
            f"{expr.text or expr.op} is not a phrase here. Use {', '.join(scope) or 'none'}."
        )
    return phrase


def bind(macro: Macro, call: Expr, scope: Scope) -> Scope:
    if len(call.args) != len(macro.parameters):
        raise call.place.fault(f"{call.text} takes {len(macro.parameters)} arguments, not {len(call.args)}.")
    return {name: Argument(arg, scope) for name, arg in zip(macro.parameters, call.args, strict=True)}
