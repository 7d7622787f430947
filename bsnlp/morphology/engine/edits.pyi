from collections.abc import Mapping
from typing import Any

from bsnlp.morphology.engine.tagset import Tagset

MAX_CUT: int

class Edits:
    def __init__(self, inventory: Mapping[str, Any], tagset: Tagset) -> None: ...
