"""LinkScorer: how likely each head and relation is for each token of a tagged sentence."""

import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Self

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils import check_random_state

from bsnlp.base import check_number, check_seed
from bsnlp.errors import InputError
from bsnlp.io.models import load
from bsnlp.io.registry import storable
from bsnlp.lang import language
from bsnlp.parsing.ranking.examples import MAX_TRAINING_LENGTH, Corpus
from bsnlp.parsing.ranking.model import LinkModel, Links
from bsnlp.parsing.ranking.training import train
from bsnlp.text.document import Token

BUNDLED_MODEL = Path(__file__).with_name("links.bsnlp")


@cache
def _bundled_model() -> LinkModel:
    return load(BUNDLED_MODEL, expected=LinkModel)


def model_language(lang: str) -> str:
    """The language whose embeddings stand for this one: Bosnian and Serbian share Croatian's."""
    facts = language(lang)
    return facts.shares_with or facts.code


@storable("parsing.LinkScorer")
class LinkScorer(BaseEstimator):
    """Scores links with the network that all languages share, or with one fitted to a treebank.

    `fit` trains the bundled network further or, if `network_size` is given, a new one of that width.
    """

    def __init__(
        self,
        lang: str,
        *,
        epochs: int = 10,
        network_size: int | None = None,
        random_state: int | np.random.RandomState | None = 0,
        verbose: bool = False,
    ) -> None:
        self.lang = lang
        self.epochs = epochs
        self.network_size = network_size
        self.random_state = random_state
        self.verbose = verbose

    @classmethod
    def pretrained(cls, lang: str) -> Self:
        scorer = cls(language(lang).code)
        # None stands for the bundled model, which is then neither pickled nor saved.
        scorer.model_ = None
        return scorer

    def fit(self, trees: Sequence[Sequence[Token]]) -> Self:
        """Learn from tagged tokens with heads and relations."""
        check_number("epochs", self.epochs, 1, integer=True)
        if self.network_size is not None:
            check_number("network_size", self.network_size, 4, 512, integer=True)
        check_seed(self.random_state)
        for index, tree in enumerate(trees):
            if any(token.head is not None and not 0 <= token.head <= len(tree) for token in tree):
                raise InputError(
                    f"Row {index} has a head outside its sentence. Count heads from 1; the root is 0."
                )
        if not any(0 < len(tree) <= MAX_TRAINING_LENGTH for tree in trees):
            raise InputError(
                f"There is no tree of 1 to {MAX_TRAINING_LENGTH} words to learn from. Give some."
            )
        self.model_: LinkModel | None = train(
            [Corpus(model_language(self.lang), trees)],
            start=_bundled_model() if self.network_size is None else int(self.network_size),
            epochs=self.epochs,
            least_count=3,
            seed=check_random_state(self.random_state).randint(2**31),
            report=self._report,
        )
        return self

    @property
    def relations_(self) -> list[str]:
        return (self.model_ or _bundled_model()).relations

    def score_links(self, sentences: Sequence[Sequence[Token]]) -> list[Links]:
        return (self.model_ or _bundled_model()).score(model_language(self.lang), sentences)

    def _report(self, step: str) -> None:
        if self.verbose:
            print(f"{language(self.lang).name} parser: {step}", file=sys.stderr, flush=True)

    def _check_loaded(self) -> None:
        if not isinstance(self.model_, LinkModel | None):
            raise ValueError("its link model is of another kind")
