from collections.abc import Sequence
from typing import Any

from bsnlp.lang import Language
from bsnlp.morphology.engine.evidence import Evidence, Witness
from bsnlp.morphology.engine.tagset import Tagset

BARE: int
CASELESS: int

def modes(lang: Language, words: Sequence[str]) -> list[int]: ...

class Reader:
    witness: Witness
    def __init__(self, lang: Language, inventory: dict[str, Any], tagset: Tagset) -> None: ...
    def expect(self, texts: list[str]) -> None: ...
    def read(self, text: str, mode: int, unlisted: bool = ...) -> tuple[str, Evidence]: ...
