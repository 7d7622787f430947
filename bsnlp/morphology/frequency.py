"""Word frequencies from wordfreq's lists of the commonest words."""

from collections.abc import Callable, Mapping
from functools import cache

from bsnlp.lang import language


@cache
def frequency_table(lang: str) -> Mapping[str, float]:
    """Lower-case words and their share of running text, down to one in a million; empty without a list."""
    facts = language(lang)
    if facts.frequency_code is None:
        return {}
    import wordfreq

    # The large lists exist for five of the languages only, and cost about 100 MB each.
    table = wordfreq.get_frequency_dict(facts.frequency_code, "small")
    if not facts.same_letters:
        return table
    merged: dict[str, float] = {}
    for word, share in table.items():
        for old, new in facts.same_letters.items():
            word = word.replace(old, new)
        merged[word] = merged.get(word, 0.0) + share
    return merged


def frequency(lang: str) -> Callable[[str], float]:
    """A function from a normalised lower-case word to its share of running text, 0.0 if unlisted."""
    table = frequency_table(lang)
    return lambda word: table.get(word, 0.0)
