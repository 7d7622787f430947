"""The polarity of emoticons and emoji, which is the same in every language."""

import re
from functools import cache, lru_cache
from importlib.resources import files

_NOSE = re.compile(r"(?<=[:;=8b'])[\-^]")
_REPEAT = re.compile(r"([^^])\1+")


@cache
def _table() -> dict[str, float]:
    lines = (files("bsnlp.lang") / "emoticons.tsv").read_text(encoding="utf-8").splitlines()
    rows = (line.split("\t") for line in lines if not line.startswith("#"))
    return {face: float(polarity) for polarity, faces in rows for face in faces.split()}


@lru_cache(maxsize=4096)
def emoticon_polarity(text: str) -> float:
    """The polarity of an emoticon or emoji from -3 to 3; zero if it has none.

    >>> emoticon_polarity(":-)))"), emoticon_polarity("👎🏽"), emoticon_polarity("🚗")
    (2.0, -2.0, 0.0)
    """
    if text[:1] > "\u2000":
        # Skin tones, joiners and variation selectors all follow the picture that they modify.
        return _table().get(text[0], 0.0)
    return _table().get(_REPEAT.sub(r"\1", _NOSE.sub("", text.lower().replace("’", "'"))), 0.0)
