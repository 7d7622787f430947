"""From analysed documents and their keyphrases to the arrays that formulas are evolved on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bsnlp.keyphrase.candidates import find_candidates
from bsnlp.keyphrase.corpus import Corpus, count_corpus
from bsnlp.keyphrase.duplicates import Duplicates
from bsnlp.keyphrase.features import Features
from bsnlp.keyphrase.fitness import Example
from bsnlp.keyphrase.gold import Gold, attested_patterns, chosen_candidates, learn_patterns, locate
from bsnlp.keyphrase.grammar import grammar
from bsnlp.keyphrase.presets import PAPER_LONGEST, PAPER_PATTERNS, Preset
from bsnlp.keyphrase.words import Words, read_words
from bsnlp.tokenizer import LemmaTokenizer

# With fewer keyphrases than this to learn patterns from, the language's usual ones are kept as well.
_ENOUGH_KEYPHRASES = 200


@dataclass(frozen=True)
class TrainingSet:
    patterns: list[str]
    corpus: Corpus
    examples: list[Example]  # of the documents with a keyphrase among their candidates


def read_labelled(
    tokenizer: LemmaTokenizer, rows: Sequence[tuple[tuple[str, str], list[str]]]
) -> list[tuple[Words, Gold]]:
    documents = read_words(tokenizer, [document for document, _ in rows])
    return [
        (words.compact(), locate(words, read_words(tokenizer, [("", phrase) for phrase in phrases])))
        for words, (_, phrases) in zip(documents, rows, strict=True)
    ]


def usual_patterns(lang: str, preset: Preset) -> list[str]:
    return list(PAPER_PATTERNS if preset.paper else grammar(lang).patterns)


def prepare(
    labelled: Sequence[tuple[Words, Gold]], lang: str, preset: Preset, patterns: list[str] | None = None
) -> TrainingSet:
    """Without `patterns`, the preset chooses or learns them."""
    documents, golds = [words for words, _ in labelled], [gold for _, gold in labelled]
    patterns = patterns or _patterns(documents, golds, lang, preset)
    found = [find_candidates(words, patterns, None if preset.paper else grammar(lang)) for words in documents]
    chosen = [chosen_candidates(*pair) for pair in zip(found, golds, strict=True)]
    corpus = count_corpus(found, chosen)
    examples = []
    for candidates, own, gold in zip(found, chosen, golds, strict=True):
        if own:
            features = Features(candidates, lang, corpus, own).matrix(preset.features)
            rivals = own if preset.paper else list(map(Duplicates(candidates).chief_rival, own))
            examples.append(Example(features, np.array(own), np.array(rivals), gold.count))
    return TrainingSet(patterns, corpus, examples)


def _patterns(documents: list[Words], golds: list[Gold], lang: str, preset: Preset) -> list[str]:
    usual = usual_patterns(lang, preset)
    if preset.paper:
        return (
            list(attested_patterns(documents, golds, PAPER_LONGEST)) if preset.all_patterns else []
        ) or usual
    learned = learn_patterns(documents, golds)
    enough = sum(len(set(gold.spans.values())) for gold in golds) >= _ENOUGH_KEYPHRASES
    return learned if enough and learned else list(dict.fromkeys(learned + usual))
