"""Word frequencies from wordfreq's lists of the commonest words."""

import gzip
from collections.abc import Callable, Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import msgpack

from bsnlp.lang import language


def package_folder(name: str) -> Path:
    """Where a dependency keeps its data. Importing it would take longer than reading the data."""
    spec = find_spec(name)
    if spec is None or spec.origin is None:
        raise ImportError(f"bsnlp reads word lists from {name}, which is missing. Reinstall bsnlp with pip.")
    return Path(spec.origin).parent


@cache
def frequency_table(lang: str) -> Mapping[str, float]:
    """Lower-case words and their share of running text, down to one in a million; empty without a list."""
    facts = language(lang)
    if facts.frequency_code is None:
        return {}
    # The large lists exist for five of the languages only, and cost about 100 MB each.
    path = package_folder("wordfreq") / "data" / f"small_{facts.frequency_code}.msgpack.gz"
    # After a header come the words of each frequency, in steps of a centibel.
    _, *bands = msgpack.unpackb(gzip.decompress(path.read_bytes()))
    table: dict[str, float] = {}
    for centibels, words in enumerate(bands):
        table |= dict.fromkeys(words, 10 ** (-centibels / 100))
    for old, new in facts.same_letters.items():
        for word in [word for word in table if old in word]:
            merged = word.replace(old, new)
            table[merged] = table.get(merged, 0.0) + table.pop(word)
    return table


def frequency(lang: str) -> Callable[[str], float]:
    """A function from a normalised lower-case word to its share of running text, 0.0 if unlisted."""
    table = frequency_table(lang)
    return lambda word: table.get(word, 0.0)
