from typing import Any

from bsnlp.morphology.engine.weights import Weights

def pack(weights: Weights, limit: int) -> dict[str, Any]: ...
