"""64-bit keys for words, word pairs and character n-grams, computed for a whole batch at once.

Saved models hold these keys, so the arithmetic must never change.
"""

from collections.abc import Sequence

import numpy as np

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_CODE_POINT_BITS = np.uint64(21)


def _mix(values: np.ndarray) -> np.ndarray:
    """The finalizer of SplitMix64."""
    values = (values ^ (values >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    values = (values ^ (values >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return values ^ (values >> np.uint64(31))


def _characters(strings: Sequence[str]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The code points of all the strings in a row, each with the index of its string and its place in it."""
    lengths = np.fromiter(map(len, strings), np.intp, len(strings))
    codes = np.frombuffer("".join(strings).encode("utf-32-le", "surrogatepass"), "<u4").astype(np.uint64)
    owners = np.repeat(np.arange(len(strings)), lengths)
    return codes, owners, np.arange(len(codes)) - (np.cumsum(lengths) - lengths)[owners]


def string_keys(strings: Sequence[str]) -> np.ndarray:
    """A key for each string."""
    codes, owners, places = _characters(strings)
    keys = np.zeros(len(strings), np.uint64)
    np.add.at(keys, owners, _mix((places.astype(np.uint64) << _CODE_POINT_BITS | codes) + _GOLDEN))
    return keys


def pair_keys(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """A key for each ordered pair of keys."""
    return _mix(first + _GOLDEN) + second


def ngram_keys(strings: Sequence[str], sizes: range) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Every character n-gram inside each string: its key, the index of its string and its offset there."""
    codes, owners, places = _characters(strings)
    keys = np.zeros(len(codes), np.uint64)
    found = []
    for size in range(1, sizes.stop):
        last = codes[size - 1 :]
        keys = pair_keys(keys[: len(last)], last)
        if size in sizes:
            inside = np.flatnonzero(places[size - 1 :] >= size - 1)
            found.append((keys[inside], owners[inside], places[inside]))
    keys, owners, places = map(np.concatenate, zip(*found, strict=True))
    return keys, owners, places
