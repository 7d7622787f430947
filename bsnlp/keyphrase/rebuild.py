"""Evolves the formula of `GPKeyphraseExtractor.pretrained`: ``python -m bsnlp.keyphrase.rebuild``.

It reads the training portions of the two benchmark sets, and only features that need no corpus.
"""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace

from bsnlp.datasets import iter_splits, load_keyphrases
from bsnlp.errors import InputError
from bsnlp.io.output import atomic_write
from bsnlp.keyphrase.evolution import Evolution
from bsnlp.keyphrase.extractor import PRETRAINED
from bsnlp.keyphrase.features import DOCUMENT_FEATURES
from bsnlp.keyphrase.formula import Formula
from bsnlp.keyphrase.formula.tree import flatten
from bsnlp.keyphrase.gold import Gold
from bsnlp.keyphrase.presets import PRESETS
from bsnlp.keyphrase.training import prepare, read_labelled, usual_patterns
from bsnlp.keyphrase.words import Words
from bsnlp.tokenizer import LemmaTokenizer

# One publisher tags full names and the other surnames, so a mean over both would settle on one habit.
# The worse of the two counts instead, relative to the least F1@5 that we accept on each.
SETS = {"index-hr": 0.22, "ru-kw-eval": 0.24}
# Without minus and log no value changes its sign, so the formula behaves on much shorter texts too.
PRESET = replace(
    PRESETS["default"], features=DOCUMENT_FEATURES, operators=("+", "*", "/", "sqrt"), max_nodes=36
)
# From random formulas alone, the search settles early on one publisher's side and stays there.
ANCESTOR = Formula("prominence * rarity * (capital + 0.5) * (headline + 1) * (name + 1) / (namepart + 1)")
SEEDS = range(3)


def evolve(corpora: Mapping[str, Sequence[tuple[Words, Gold]]]) -> Formula:
    """The best formula of a few runs. `corpora` holds the documents of each of the SETS, by language."""
    examples = []
    for collection, (lang, rows) in enumerate(corpora.items()):
        # Many users have no titles, so every other title here passes for the first sentence.
        mixed = [
            (replace(w, title_length=w.title_length * (n % 2)), gold) for n, (w, gold) in enumerate(rows)
        ]
        training = prepare(mixed, lang, PRESET, usual_patterns(lang, PRESET))
        examples += [replace(example, collection=collection) for example in training.examples]
    search = Evolution(PRESET, scales=tuple(SETS.values()), ancestor=flatten(ANCESTOR._tree))
    formulas = [search.run(examples, seed)[0] for seed in SEEDS]
    return max(formulas, key=lambda formula: search.measure(formula, examples))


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
