"""The paper's four ways to cut a ranked list short."""

from typing import Any

import numpy as np

from bsnlp.base import check_choice, check_number

CUTOFFS = ("FN", "MTC", "CTC", "RTC")


def check_cutoff(cutoff: Any) -> None:
    if cutoff is None:
        return
    name, value = cutoff if isinstance(cutoff, tuple | list) and len(cutoff) == 2 else (None, None)
    if name is None:
        check_choice("cutoff", cutoff, [None, ("FN", 3), ("MTC", 0.2), ("CTC", 1.5), ("RTC", 0.1)])
    check_choice("cutoff", name, CUTOFFS)
    maximum = 1 if name in ("MTC", "RTC") else np.inf
    check_number(f"cutoff {name}", value, 0, maximum, integer=name == "FN")


def kept(scores: np.ndarray, name: str, value: float) -> int:
    """How many of the scores, which are in descending order, pass the cut-off.

    >>> scores = np.array([0.8, 0.5, 0.3, 0.1])
    >>> kept(scores, "FN", 1), kept(scores, "MTC", 0.4), kept(scores, "CTC", 1.65), kept(scores, "RTC", 0.1)
    (1, 2, 3, 4)
    """
    if name == "FN" or not len(scores):
        return min(int(value), len(scores))
    if name == "MTC":
        return int((scores >= value).sum())
    if name == "RTC":
        return int((scores >= value * scores[0]).sum())
    # The best hit stays even if it passes the sum alone, or the surest answers would be the ones lost.
    return max(1, int((np.cumsum(scores) <= value).sum()))
