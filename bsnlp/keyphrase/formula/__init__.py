"""Scoring formulas: reading, printing, simplifying and computing them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bsnlp.errors import InputError
from bsnlp.io.registry import storable
from bsnlp.keyphrase.features import FEATURES
from bsnlp.keyphrase.formula.parser import parse
from bsnlp.keyphrase.formula.program import Program, compile_formulas
from bsnlp.keyphrase.formula.render import to_latex, to_text
from bsnlp.keyphrase.formula.tree import LARGEST, Tree, feature_names, flatten


@storable("keyphrase.Formula")
@dataclass(frozen=True)
class Formula:
    """An arithmetic expression that scores a candidate phrase from its features.

    It prints as text that reads back as the same formula, and a notebook typesets it. Its value is always
    finite: ``x / 0`` and ``log(0)`` are 0, and ``log`` and ``sqrt`` ignore the sign of their argument.

    Parameters
    ----------
    text : str
        Features and numbers joined by ``+ - * /``, ``log(...)``, ``sqrt(...)`` and brackets.

    Examples
    --------
    >>> formula = Formula("(count*rarity) / (1 + first)")
    >>> print(formula)
    count * rarity / (1 + first)
    >>> formula.size, formula.features
    (7, ('count', 'rarity', 'first'))
    >>> formula.evaluate({"count": [4, 1], "rarity": [3, 5], "first": [1, 9]}).tolist()
    [6.0, 0.5]
    """

    text: str

    def __post_init__(self) -> None:
        if not isinstance(self.text, str):
            raise InputError(f"A formula is text, such as 'tf * idf', not {type(self.text).__name__}.")
        object.__setattr__(self, "text", to_text(self._tree))

    @cached_property
    def _tree(self) -> Tree:
        return parse(self.text, FEATURES)

    @cached_property
    def _program(self) -> Program:
        return compile_formulas([flatten(self._tree)], self.features)

    @cached_property
    def features(self) -> tuple[str, ...]:
        """The features it reads, in order of appearance."""
        return tuple(dict.fromkeys(feature_names(self._tree)))

    @property
    def size(self) -> int:
        """The number of nodes: features, numbers and operators."""
        return len(flatten(self._tree))

    def evaluate(self, features: Mapping[str, ArrayLike]) -> np.ndarray:
        """The score of each candidate, given a column of values for each feature."""
        if missing := [name for name in self.features if name not in features]:
            raise InputError(f"The formula needs {', '.join(missing)}. Give a column of values for each.")
        columns = [np.asarray(features[name], float).ravel() for name in self.features or features]
        if len({len(column) for column in columns}) != 1:
            raise InputError("Give one or more columns of features, all of the same length.")
        matrix = np.array(columns)[: len(self.features)]
        return self._program.scores(np.nan_to_num(matrix.clip(-LARGEST, LARGEST)))

    def to_latex(self) -> str:
        """The formula as LaTeX, for math mode."""
        return to_latex(self._tree)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.to_latex()}$"

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return Formula, (self.text,)

    def __str__(self) -> str:
        return self.text
