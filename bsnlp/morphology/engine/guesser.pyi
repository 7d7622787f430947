from collections.abc import Mapping
from typing import Any

from bsnlp.morphology.engine.evidence import Evidence
from bsnlp.morphology.engine.tagset import Tagset
from bsnlp.morphology.engine.weights import Weights

class Guess:
    evidence: Evidence

class Guesser:
    weights: Weights
    def __init__(self, tagset: Tagset, arrays: Mapping[str, Any] | None = ..., seed: int = ...) -> None: ...
    def guess(self, evidence: Evidence, corpus: int = ...) -> Guess: ...
    def learn(
        self, examples: list[tuple[Evidence, int, tuple[tuple[int, float], ...]]], rate: float, dropout: float
    ) -> None: ...
