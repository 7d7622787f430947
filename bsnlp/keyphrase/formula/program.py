"""Compiles many formulas into one list of array operations in which every shared subtree is computed once."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from bsnlp.keyphrase.formula import _kernel
from bsnlp.keyphrase.formula.tree import ARITY, SHORTHANDS, Prefix

_CODES = {name: code for code, name in enumerate(ARITY)}
_CONSTANT, _RESULT = len(_CODES), len(_CODES) + 1


class Program(NamedTuple):
    steps: np.ndarray  # rows of (operation, slot written or result's number, slot read, slot read)
    constants: np.ndarray  # one per step
    formulas: int

    def scores(self, features: np.ndarray) -> np.ndarray:
        return _kernel.scores(self.steps, self.constants, np.ascontiguousarray(features, np.float32))

    def ranks(self, features: np.ndarray, bounds: np.ndarray, targets: np.ndarray) -> np.ndarray:
        return _kernel.ranks(self.steps, self.constants, self.formulas, features, bounds, targets)


def compile_formulas(formulas: Sequence[Prefix], names: Sequence[str]) -> Program:
    """`names` label the rows of the feature arrays that the program will be run on."""
    # Values are numbered: the features first, then the outcome of each step.
    values: dict[Any, int] = {name: row for row, name in enumerate(names)}
    steps: list[tuple[int, int, int]] = []
    constants: dict[int, float] = {}

    def leaf(symbol: Any) -> int:
        if symbol not in values:
            constants[len(steps)] = float(symbol)
            values[symbol] = len(names) + len(steps)
            steps.append((_CONSTANT, 0, 0))
        return values[symbol]

    for formula in formulas:
        stack: list[int] = []
        for symbol in reversed(formula):
            if symbol in _CODES:
                left = stack.pop()
                step = (_CODES[symbol], left, stack.pop() if ARITY[symbol] == 2 else left)
            elif symbol in SHORTHANDS:
                operator, *operands = SHORTHANDS[symbol]
                left, right = (stack.pop() if operand is None else leaf(operand) for operand in operands)
                step = (_CODES[operator], left, right)
            else:
                stack.append(leaf(symbol))
                continue
            value = values.setdefault(step, len(names) + len(steps))
            if value == len(names) + len(steps):
                steps.append(step)
            stack.append(value)
        steps.append((_RESULT, stack[0], stack[0]))

    filled = np.zeros(len(steps), np.float32)
    filled[list(constants)] = list(constants.values())
    return Program(_assign_slots(steps, len(names)), filled, len(formulas))


def _assign_slots(steps: list[tuple[int, int, int]], features: int) -> np.ndarray:
    """Give each value a row of working memory, and reuse the row once nothing more will read the value."""
    last_read = {}
    for index, (_, left, right) in enumerate(steps):
        last_read[left] = last_read[right] = index
    slots, rows = list(range(features)), []
    free: list[int] = []
    used, results = features, 0
    for index, (code, left, right) in enumerate(steps):
        if code == _RESULT:
            target, results = results, results + 1
        elif free:
            target = free.pop()
        else:
            target, used = used, used + 1
        slots.append(target)
        if code == _CONSTANT:
            rows.append((code, target, target, target))
            continue
        rows.append((code, target, slots[left], slots[right]))
        free.extend(slots[value] for value in {left, right} if last_read[value] == index)
    return np.array(rows, np.int32)
