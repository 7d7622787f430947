from collections.abc import Iterable

class Lexicon:
    def __init__(self, stream: bytes, bands: Iterable[list[bytes]], words: int) -> None: ...
