"""Evolves the formula of `GPKeyphraseExtractor.pretrained`: ``python -m bsnlp.keyphrase.rebuild``.

It reads the training portions of the two benchmark sets, and only features that need no corpus.
"""

import random
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace

from bsnlp.datasets import iter_splits, load_keyphrases
from bsnlp.errors import InputError
from bsnlp.io.output import atomic_write
from bsnlp.keyphrase.evolution import Evolution
from bsnlp.keyphrase.extractor import PRETRAINED
from bsnlp.keyphrase.features import DOCUMENT_FEATURES
from bsnlp.keyphrase.fitness import Example
from bsnlp.keyphrase.formula import Formula
from bsnlp.keyphrase.gold import Gold
from bsnlp.keyphrase.presets import PRESETS
from bsnlp.keyphrase.training import prepare, read_labelled, usual_patterns
from bsnlp.keyphrase.words import Words
from bsnlp.tokenizer import LemmaTokenizer

SETS = ("index-hr", "ru-kw-eval")
# Without minus and log no value changes its sign, so the formula behaves on texts far shorter than these too.
PRESET = replace(
    PRESETS["default"], features=DOCUMENT_FEATURES, operators=("+", "*", "/", "sqrt"), max_nodes=30
)
# Documents of the second set for each of the first. One publisher tags full names and the other surnames.
SHARES = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)


def evolve(corpora: Mapping[str, Sequence[tuple[Words, Gold]]]) -> Formula:
    """Of runs on several mixtures of the two sets, the formula that does best on its worse set."""
    first, second = (_examples(lang, rows) for lang, rows in corpora.items())
    search = Evolution(PRESET)
    formulas = [
        search.run(first + random.Random(seed).sample(second, int(share * len(first))), seed)[0]
        for seed, share in enumerate(SHARES)
    ]
    return max(formulas, key=lambda formula: min(search.measure(formula, each) for each in (first, second)))


def _examples(lang: str, rows: Sequence[tuple[Words, Gold]]) -> list[Example]:
    # Many users have no titles, so every other title here passes for the first sentence.
    rows = [
        (replace(words, title_length=words.title_length * (n % 2)), gold)
        for n, (words, gold) in enumerate(rows)
    ]
    return prepare(rows, lang, PRESET, usual_patterns(lang, PRESET)).examples


def main() -> None:
    corpora = {}
    for name in SETS:
        dataset = load_keyphrases(name)
        documents, _, keyphrases, _ = next(iter_splits(dataset))
        tokenizer = LemmaTokenizer(dataset.lang)
        corpora[dataset.lang] = [
            read_labelled(tokenizer, [row])[0] for row in zip(documents, keyphrases, strict=True)
        ]
    formula = evolve(corpora)
    with atomic_write(PRETRAINED) as file:
        print(formula, file=file)
    print(formula)


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(str(error))
