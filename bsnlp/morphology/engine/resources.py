"""What the tagger borrows from other packages: a dictionary, word frequencies and pymorphy3's analyses."""

import gzip
import tomllib
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

import msgpack

from bsnlp.lang import Language
from bsnlp.morphology._form_table import FormTable
from bsnlp.morphology.engine.hashing import word_hash
from bsnlp.morphology.engine.lexicon import Lexicon
from bsnlp.morphology.engine.opencorpora import OpenCorpora
from bsnlp.morphology.forms import WordForms
from bsnlp.morphology.frequency import package_folder

# Words rarer than 10 ** -7.2 of a text are mostly misspelt.
_RAREST_CENTIBELS = 720
_MAX_FREQUENT_WORDS = 400_000
_CASES = {"nomn", "gent", "datv", "accs", "ablt", "loct", "voct", "gen2", "loc2"}
_AGREEMENT = _CASES | {"sing", "plur", "masc", "femn", "neut"}


class Resources(NamedTuple):
    lexicon: Lexicon
    analyser: OpenCorpora | None
    analyser_keys: list[tuple[int, ...]]


def recipe(lang: Language) -> dict[str, Any]:
    """The language's ``tagger.toml``, if it has one."""
    path = lang.path("tagger.toml")
    return tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


@cache
def resources(lang: Language) -> Resources:
    lexicon = _lexicon(WordForms(lang).table, lang.frequency_code)
    package = recipe(lang).get("analyser")
    if package is None:
        return Resources(lexicon, None, [])
    analyser = OpenCorpora(package_folder(package) / "data")
    return Resources(lexicon, analyser, list(map(_analyser_keys, analyser.tags)))


@cache
def _lexicon(table: FormTable, frequency_code: str | None) -> Lexicon:
    if not frequency_code:
        return Lexicon(table, (), 0)
    # The large list, where there is one, sorts first.
    with gzip.open(min(package_folder("wordfreq").glob(f"data/*_{frequency_code}.msgpack.gz"))) as file:
        # A band at a time: all of a large list would take 70 MB as Python strings.
        reader = msgpack.Unpacker(file, raw=True)
        reader.read_array_header()
        reader.skip()
        return Lexicon(table, islice(reader, _RAREST_CENTIBELS), _MAX_FREQUENT_WORDS)


def _analyser_keys(tag: str) -> tuple[int, ...]:
    """Hashes of a pymorphy3 tag's part of speech, its inflection, the whole, and each other grammeme."""
    pos, *grammemes = tag.replace(" ", ",").split(",")
    inflection = " ".join(sorted(_AGREEMENT.intersection(grammemes)))
    others = [f"{pos}+{grammeme}" for grammeme in grammemes if grammeme not in _AGREEMENT]
    return tuple(map(word_hash, (pos, f"{pos} {inflection}", f"={tag}", f"* {inflection}", *others)))
