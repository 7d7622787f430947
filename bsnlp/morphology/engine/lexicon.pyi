from collections.abc import Iterable

from bsnlp.morphology._form_table import FormTable

class Lexicon:
    def __init__(self, table: FormTable, bands: Iterable[list[bytes]], words: int) -> None: ...
