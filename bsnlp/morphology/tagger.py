"""MorphTagger: parts of speech, features and lemmas in context."""

import sys
from collections.abc import Iterable, Sequence, Sized
from functools import cache, partial
from typing import Any, Self

from sklearn.exceptions import NotFittedError
from sklearn.utils import check_random_state

from bsnlp.base import TextEstimator, check_number, check_rows, check_seed, check_texts
from bsnlp.errors import InputError
from bsnlp.evaluation.tagging import tagging_accuracy
from bsnlp.io.models import load, storable
from bsnlp.lang import Language, language
from bsnlp.morphology.engine.model import Analysis, Model
from bsnlp.parallel import map_batches
from bsnlp.text import Sentence, Token
from bsnlp.text.collector import collector_paused
from bsnlp.text.segment import tokens_from_words

WEIGHTS_FILE = "tagger.bsnlp"


@storable("morphology.MorphTagger")
class MorphTagger(TextEstimator):
    """Gives each word of a sentence its part of speech, Universal Dependencies features and lemma.

    Use `pretrained` for the bundled weights, or `fit` on a treebank.

    Parameters
    ----------
    lang : str
        One of `bsnlp.LANGUAGES`. It chooses the dictionaries and the spelling rules.
    epochs : int
        Passes over the training sentences when learning from context.
    random_state : int, RandomState or None
        Seeds the order of training and the noisy copies of the sentences.
    n_jobs : int, optional
        Workers for `predict` and `predict_candidates`, as in joblib.
    verbose : bool
        Name each step of training on standard error.

    Attributes
    ----------
    weights_ : dict or None
        What `fit` learned, as plain arrays. None stands for the bundled weights.

    Examples
    --------
    >>> [tokens] = MorphTagger.pretrained("ru").predict([["Нож", "из", "стали"]])
    >>> [(token.lemma, token.upos) for token in tokens]
    [('нож', 'NOUN'), ('из', 'ADP'), ('сталь', 'NOUN')]
    >>> tokens[2].feats["Case"]
    'Gen'
    """

    weights_: dict[str, Any] | None

    def __init__(
        self,
        lang: str,
        *,
        epochs: int = 5,
        random_state: Any = 0,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.lang = lang
        self.epochs = epochs
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    @classmethod
    def pretrained(cls, lang: str, *, n_jobs: int | None = None) -> Self:
        """The bundled tagger of a language. Its weights are read at first use, once in each process."""
        tagger = cls(language(lang).code, n_jobs=n_jobs)
        tagger.weights_ = None
        return tagger

    def fit(
        self,
        X: Iterable[Iterable[Token]],
        y: None = None,
        *,
        related: Iterable[Iterable[Iterable[Token]]] = (),
    ) -> Self:
        """Learn from tagged sentences, starting from nothing.

        Parameters
        ----------
        X : iterable of sentences
            Tokens with `upos` and, where known, `lemma` and `feats`, as `bsnlp.text.read_conllu` gives.
        y : None
            The tags are in the tokens.
        related : iterable of corpora
            More sentences, of close languages or tagged by other conventions. Where they disagree
            with `X`, the tagger follows `X`.
        """
        from bsnlp.morphology.training.trainer import Trainer

        lang = language(self.lang)
        check_number("epochs", self.epochs, 1, integer=True)
        check_seed(self.random_state)
        corpora = [check_rows(X), *(check_rows(corpus, "related") for corpus in related)]
        if all(isinstance(row, Sized) and len(row) == 0 for row in corpora[0]):
            raise InputError("There are no sentences to learn from. Give at least one with tagged words.")
        seed = int(check_random_state(self.random_state).randint(2**31 - 1))
        self.weights_ = Trainer(lang, corpora, seed, self._report).train(self.epochs)
        self.__dict__.pop("_own_model", None)
        return self

    def predict(self, X: Iterable[Iterable[str | Token]]) -> list[list[Token]]:
        """Tag sentences, each a list of words. Offsets are as if the words were joined by spaces."""
        return map_batches(self._predict, self._word_lists(X), self.n_jobs)

    def predict_candidates(
        self, X: Iterable[Iterable[str | Token]], k: int = 3
    ) -> list[list[list[Analysis]]]:
        """Up to `k` analyses of each word of each sentence. The first is the one that `predict` gives."""
        check_number("k", k, 1, integer=True)
        return map_batches(partial(self._candidates, k), self._word_lists(X), self.n_jobs)

    def annotate(self, sentences: Iterable[Sequence[Token] | Sentence]) -> None:
        """Fill in `norm`, `lemma`, `upos` and `feats` of tokens in place."""
        self._model().annotate(tokens[:] for tokens in sentences)

    def score(self, X: Iterable[Iterable[Token]], y: None = None) -> float:
        """The mean of the accuracies of parts of speech, features and lemmas on tagged sentences."""
        gold = check_rows(X)
        return sum(tagging_accuracy(gold, self.predict(gold))) / 3

    @collector_paused()
    def _predict(self, sentences: list[list[str]]) -> list[list[Token]]:
        tokens = list(map(tokens_from_words, sentences))
        self.annotate(tokens)
        return tokens

    @collector_paused()
    def _candidates(self, k: int, sentences: list[list[str]]) -> list[list[list[Analysis]]]:
        return self._model().candidates(list(map(tokens_from_words, sentences)), k)

    def _word_lists(self, X: Iterable[Any]) -> list[list[str]]:
        self._check_fitted()
        sentences = []
        for row, words in enumerate(check_rows(X)):
            if isinstance(words, str) or not isinstance(words, Iterable):
                raise InputError(
                    f"Row {row} of X is {type(words).__name__}, not a list of words. "
                    "For raw text, use LemmaTokenizer.analyze."
                )
            texts = [word.text if isinstance(word, Token) else word for word in words]
            if not set(map(type, texts)) <= {str}:
                texts = list(map(str, check_texts(texts, f"sentence {row}")))
            sentences.append(texts)
        return sentences

    def _check_fitted(self) -> None:
        if not hasattr(self, "weights_"):
            raise NotFittedError(
                f"This MorphTagger is not fitted. Call fit, or use MorphTagger.pretrained({self.lang!r})."
            )

    def _model(self) -> Model:
        self._check_fitted()
        lang = language(self.lang)
        if self.weights_ is None:
            return _bundled_model(lang)
        if "_own_model" not in self.__dict__:
            self._own_model = Model(lang, self.weights_)
        return self._own_model

    def _report(self, step: str) -> None:
        if self.verbose:
            print(f"{language(self.lang).name} tagger: {step}", file=sys.stderr, flush=True)

    def _check_loaded(self) -> None:
        if getattr(self, "weights_", None) is not None:
            self._model()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in super().__getstate__().items() if name != "_own_model"}


@cache
def _bundled_model(lang: Language) -> Model:
    return load(lang.path(WEIGHTS_FILE), expected=MorphTagger)._model()
