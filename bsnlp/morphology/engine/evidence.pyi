from bsnlp.morphology.engine.edits import Edits
from bsnlp.morphology.engine.lexicon import Lexicon
from bsnlp.morphology.engine.opencorpora import OpenCorpora

class Evidence: ...

class Witness:
    def __init__(
        self,
        lexicon: Lexicon,
        edits: Edits,
        analyser: OpenCorpora | None,
        analyser_keys: list[tuple[int, ...]],
    ) -> None: ...
