from collections.abc import Mapping
from typing import Any, TypeVar

from bsnlp.morphology.engine.guesser import Guess
from bsnlp.morphology.engine.tagset import Tagset

_Guess = TypeVar("_Guess", bound=Guess)

MAX_WORDS: int

class Chain:
    def __init__(self, tagset: Tagset, arrays: Mapping[str, Any] | None = ..., seed: int = ...) -> None: ...
    def to_arrays(self, limit: int) -> dict[str, Any]: ...
    def best(self, guesses: list[_Guess]) -> list[int]: ...
    def scored(self, guesses: list[_Guess]) -> list[list[tuple[int, float]]]: ...
    def learn(
        self, guesses: list[Guess], gold: list[int], corpus: int, rate: float, dropout: float
    ) -> None: ...
