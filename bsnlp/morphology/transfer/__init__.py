"""Taggers for languages with no treebank that we may learn from, after Hana, Feldman and Brew (2004).

As in that paper, word order comes from a relative's treebank, rewritten towards the language, and the words
from closed-class lists and paradigms. Here the two are sampled into a corpus, which the ordinary trainer
learns from.
"""

from pathlib import Path
from random import Random

from bsnlp.lang import language
from bsnlp.morphology.tagger import MorphTagger
from bsnlp.morphology.training.corpora import credit, read_split
from bsnlp.morphology.transfer.corpus import inner_clauses, invent_corpus
from bsnlp.morphology.transfer.vocabulary import build_vocabulary

__all__: list[str] = []

# How often each treebank's sentences are filled. Only the tweets have much dialogue.
_MODELS = {"hr_set": 1, "sr_set": 1, "hr_hr500k-morph": 1, "sr_setimes-morph": 1, "hr_reldi-tweets-morph": 3}


def build(lang: str, treebanks: Path, *, verbose: bool = False) -> MorphTagger:
    """Train the tagger of a language that has a ``transfer.toml``, given the folder of the treebanks."""
    facts = language(lang)
    models = []
    for name, times in _MODELS.items():
        credit(treebanks / name)
        models += [sentence.tokens for sentence in read_split(treebanks, f"{name}/train")] * times
    models += [clause for model in models for clause in inner_clauses(model)]
    corpus = list(invent_corpus(facts, build_vocabulary(facts), models, Random(0)))
    return MorphTagger(facts.code, epochs=3, verbose=verbose).fit(corpus)
