"""What a language's ``keyphrase.toml`` says about its noun phrases."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

from bsnlp.keyphrase.words import CAPITAL, Words
from bsnlp.lang import language

AGREEING = ("Case", "Gender", "Number")


@dataclass(frozen=True)
class Grammar:
    """`adjectives` and `plurals` map features to nominative endings; docs/keyphrases.md has the format."""

    patterns: list[str] = field(default_factory=lambda: ["N", "U", "AN", "NN", "AAN"])
    head_last: bool = False
    articles: bool = False
    adjective_endings: str = ""
    plural_endings: str = ""
    adjectives: Mapping[str, str] = field(default_factory=dict)
    plurals: Mapping[str, str] = field(default_factory=dict)

    def joins(self, words: Words, index: int) -> bool:
        """Whether the word at `index` can follow the one before it inside a noun phrase."""
        pair = words.tags[index - 1 : index + 1].replace("P", "N")
        left, right = words.feats[index - 1].get("Case"), words.feats[index].get("Case")
        if pair == "NN" and self.articles:
            return "Definite" not in words.feats[index - 1] or words.shapes[index] == CAPITAL
        if left is None or right is None:
            return True
        dependent = left if self.head_last else right
        if pair == "NN":
            if words.shapes[index] == CAPITAL and not (self.head_last and left == "Gen"):
                return not begins_new_name(words, index)
            return dependent == "Gen"
        if pair in ("AN", "NA"):
            return left == right or (dependent == "Gen" and (pair == "NA" or self.head_last))
        return True


def begins_new_name(words: Words, index: int) -> bool:
    """Whether a capitalised word starts afresh, as Ivan does in "the mayor of Split Ivan Horvat"."""
    before, own = words.feats[index - 1], words.feats[index]
    if words.tags[index - 1] not in "NP" or agree(before, own, ("Case",)):
        return False
    # Women's and foreign surnames keep their form, so a lone last word stays with the name.
    return (own["Case"] != "Gen" and before["Case"] != "Nom" and words.shapes[index + 1] == CAPITAL) or (
        own["Case"] not in ("Nom", "Gen") and before["Case"] == "Nom"
    )


def agree(first: Mapping[str, str], second: Mapping[str, str], names: tuple[str, ...] = AGREEING) -> bool:
    """Whether two words differ in none of the features that both have."""
    return all(name not in first or name not in second or first[name] == second[name] for name in names)


@cache
def grammar(lang: str) -> Grammar:
    path = language(lang).path("keyphrase.toml")
    return Grammar(**tomllib.loads(path.read_text(encoding="utf-8"))) if path.exists() else Grammar()
