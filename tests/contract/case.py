from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    """How one public estimator joins the contract test."""

    name: str
    make: Callable
    X: list
    y: list | None
    grid: dict
    method: str = "predict"
    needs_fit: bool = True
