"""The course of an evolution."""

import math
from dataclasses import dataclass, field
from typing import Any

from bsnlp.io.registry import storable


@storable("keyphrase.History")
@dataclass(frozen=True)
class History:
    """One entry for each generation, from the random first one on. ``pandas.DataFrame(vars(history))`` works.

    Attributes
    ----------
    best, mean : list of float
        Training fitness of the fittest formula and of the whole population, with parsimony pressure.
    validation : list of float
        The fittest formula's fitness on the validation documents; NaN where there are none.
    size : list of int
        Its number of nodes, before it is simplified.

    Examples
    --------
    >>> len(History(best=[0.2, 0.3], mean=[0.1, 0.2], validation=[0.2, 0.25], size=[3, 7]))
    2
    """

    best: list[float] = field(default_factory=list)
    mean: list[float] = field(default_factory=list)
    validation: list[float] = field(default_factory=list)
    size: list[int] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.best)

    def _describe_latest(self) -> str:
        checked = "" if math.isnan(self.validation[-1]) else f", validation {self.validation[-1]:.4f}"
        return f"Generation {len(self) - 1}: fitness {self.best[-1]:.4f}{checked}, size {self.size[-1]}"

    def plot(self, ax: Any = None) -> Any:
        """Draw fitness against generation on `ax` or on a new figure, and return the matplotlib axes."""
        if ax is None:
            try:
                from matplotlib import pyplot
            except ImportError as error:
                raise ImportError("Plots need matplotlib: pip install matplotlib") from error
            ax = pyplot.subplots()[1]
        ax.plot(self.best, label="best formula")
        ax.plot(self.mean, label="population mean", linestyle=":")
        if not all(map(math.isnan, self.validation)):
            ax.plot(self.validation, label="best formula, validation", linestyle="--")
        ax.set(xlabel="generation", ylabel="fitness")
        ax.legend()
        return ax
