"""Reading symbols and expressions from the text of a grammar."""

import re

from bsnlp.errors import InputError
from bsnlp.parsing.rules.syntax import Expr, Place

MAX_NESTING = 24
_BLANK = re.compile(r"(?:\s+|//[^\n]*)*+")
_NAME = re.compile(r"[^\W\d_]\w*")
_NUMBER = re.compile(r"[0-9]+")
_STRING = re.compile(r'"((?:[^"\\\n]|\\["\\])*+)"')
_SYMBOL = re.compile(r"&&|\|\||=>|[=!<>+]=|\w+|.", re.DOTALL)
_COMPARISONS = ("==", "!=", "~", "<", "<=", ">", ">=", "in")
# From the loosest to the tightest.
_LEVELS = (("||",), ("&&",), _COMPARISONS, ("+", "-"), ("*",), ("|",))


class Scanner:
    """A position in a text. Every method leaves it before the next symbol."""

    def __init__(self, text: str, file: str) -> None:
        self._text = text
        self._nesting = 0
        self._position = 0
        self.place = self._previous = Place(file, 1)
        self._advance(0)

    def _advance(self, position: int) -> None:
        blank = _BLANK.match(self._text, position)
        assert blank is not None
        self._previous = self.place
        if lines := self._text.count("\n", self._position, blank.end()):
            self.place = Place(self.place.file, self.place.line + lines)
        self._position = blank.end()
        symbol = _SYMBOL.match(self._text, self._position)
        self.symbol = symbol[0] if symbol else ""

    def expected(self, what: str) -> InputError:
        found = repr(self.symbol[:30]) if self.symbol else "the end of the file"
        # A forgotten semicolon belongs to the line before the symbol that reveals it.
        place = self._previous if what == "';'" or not self.symbol else self.place
        return place.fault(f"expected {what} but found {found}.")

    def take(self, symbol: str) -> bool:
        found = self.symbol == symbol
        if found:
            self._advance(self._position + len(symbol))
        return found

    def need(self, symbol: str) -> None:
        if not self.take(symbol):
            raise self.expected(repr(symbol))

    def sees(self, pattern: re.Pattern[str]) -> bool:
        return pattern.match(self._text, self._position) is not None

    def match(self, pattern: re.Pattern[str], what: str) -> re.Match[str]:
        found = pattern.match(self._text, self._position)
        if not found:
            raise self.expected(what)
        self._advance(found.end())
        return found

    def name(self, what: str = "a name") -> str:
        return self.match(_NAME, what)[0]

    def number(self) -> int:
        place, digits = self.place, self.match(_NUMBER, "a whole number")[0]
        if len(digits) > 6:
            raise place.fault("a number may have six digits at most.")
        return int(digits)

    def string(self) -> str:
        return re.sub(r"\\(.)", r"\1", self.match(_STRING, 'a word between two " on one line')[1])

    def expression(self) -> Expr:
        self._descend()
        result = self._binary(0)
        if self.take("?"):
            then = self.expression()
            self.need(":")
            result = Expr("?", result.place, (result, then, self.expression()))
        self._nesting -= 1
        return result

    def _descend(self) -> None:
        self._nesting += 1
        if self._nesting > MAX_NESTING:
            raise self.place.fault(f"the expression is nested more than {MAX_NESTING} deep. Split it up.")

    def _binary(self, level: int) -> Expr:
        if level == len(_LEVELS):
            return self._operand()
        operators = _LEVELS[level]
        operands = [self._binary(level + 1)]
        while (operator := self.symbol) in operators:
            self.take(operator)
            operand = self._binary(level + 1)
            if operators is _COMPARISONS:
                return Expr(operator, operands[0].place, (operands[0], operand))
            operands.append(Expr("negate", operand.place, (operand,)) if operator == "-" else operand)
        return operands[0] if len(operands) == 1 else Expr(operators[0], operands[0].place, tuple(operands))

    def _operand(self) -> Expr:
        place, symbol = self.place, self.symbol
        if self.take("!") or self.take("-"):
            self._descend()
            operand = self._operand()
            self._nesting -= 1
            return Expr("!" if symbol == "!" else "negate", place, (operand,))
        if self.take("("):
            inner = self.expression()
            self.need(")")
            return inner
        if symbol == '"':
            return Expr("string", place, text=self.string())
        if symbol[:1].isdigit():
            return Expr("number", place, text=str(self.number()))
        name = self.name("a property, value or number")
        if self.take("("):
            arguments = [self.expression()]
            while self.take(","):
                arguments.append(self.expression())
            self.need(")")
            return Expr("call", place, tuple(arguments), name)
        result = Expr("name", place, text=name)
        nesting = self._nesting
        while self.take("."):
            self._descend()
            result = Expr("field", place, (result,), self.name("a property"))
        self._nesting = nesting
        return result
