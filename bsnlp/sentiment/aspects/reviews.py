"""The paper's third step: a review's overall polarity and its rating."""

import os
from collections.abc import Collection, Iterable, Sequence
from functools import partial
from typing import Any, Self

import numpy as np
from scipy import sparse
from sklearn.base import RegressorMixin
from sklearn.metrics import f1_score, r2_score
from sklearn.utils.validation import check_is_fitted

from bsnlp.base import (
    TextClassifier,
    TextEstimator,
    check_number,
    check_same_length,
    check_scored,
    check_texts,
)
from bsnlp.errors import InputError
from bsnlp.io.registry import storable
from bsnlp.parallel import map_batches
from bsnlp.sentiment.aspects.acquisition import check_ratings
from bsnlp.sentiment.aspects.extractor import AspectExtractor
from bsnlp.sentiment.aspects.opinion_lexicon import OpinionLexicon
from bsnlp.sentiment.aspects.review_features import GROUPS, ReviewVocabulary, describe
from bsnlp.sentiment.aspects.tuning import MAX_TRAINING_ROWS, check_costs, check_groups, tune
from bsnlp.sentiment.supervised.labels import encode_labels
from bsnlp.svm import RBFClassifier, RBFRegressor
from bsnlp.tokenizer import LemmaTokenizer

_PARAMETERS = """
    Parameters
    ----------
    lang : str
        One of `bsnlp.LANGUAGES`.
    features : collection of str
        Any of the paper's "words", "length", "emoticons", "clues" and "aspects", and of our "phrasing" (word
        pairs and character 4-grams) and "strength" (the bundled lexicon's graded scores).
    lexicon : OpinionLexicon or path, optional
        The clues and aspects. By default the bundled clues, with any noun as an aspect.
    unlisted_aspects, negation_window
        As in `AspectExtractor`.
    C : float or sequence of float
        The SVM's cost of an error. Of several, cross-validation picks one.
    gamma : float
        The width of the kernel.
    cv : int
        Folds of that cross-validation.
    tokenizer : LemmaTokenizer, optional
        It is always run in context mode.
    n_jobs : int, optional
        Workers that analyse the reviews, as in joblib.
"""
# Ratings are standardised, so this is a tenth of their spread.
_EPSILON = 0.1
_LEAST_FOR_CALIBRATION = 100


class _ReviewModel(TextEstimator):
    svm_: Any

    def __init__(
        self,
        lang: str,
        *,
        features: Collection[str] = GROUPS,
        lexicon: OpinionLexicon | str | os.PathLike[str] | None = None,
        unlisted_aspects: bool = True,
        negation_window: int | None = None,
        C: float | Sequence[float] = (1.0, 3.0, 10.0),
        gamma: float = 0.3,
        cv: int = 3,
        tokenizer: LemmaTokenizer | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.lang = lang
        self.features = features
        self.lexicon = lexicon
        self.unlisted_aspects = unlisted_aspects
        self.negation_window = negation_window
        self.C = C
        self.gamma = gamma
        self.cv = cv
        self.tokenizer = tokenizer
        self.n_jobs = n_jobs

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.__doc__ = cls.__doc__ and cls.__doc__.replace("{parameters}", _PARAMETERS.strip())

    def _extractor(self) -> AspectExtractor:
        shared = "lexicon", "unlisted_aspects", "negation_window", "tokenizer"
        return AspectExtractor(self.lang, **{name: getattr(self, name) for name in shared})

    def _learn_features(self, texts: list[str], targets: np.ndarray) -> tuple[sparse.csr_matrix, np.ndarray]:
        """The training matrix, and each row's fold, with every range of targets dealt out evenly."""
        check_same_length(texts, targets)
        check_groups(self.features, GROUPS)
        check_costs(self.C, self.cv)
        check_number("gamma", self.gamma, 1e-9, 1e3)
        if not 2 <= len(texts) <= MAX_TRAINING_ROWS:
            raise InputError(
                f"There are {len(texts):,} reviews to learn from; give 2 to {MAX_TRAINING_ROWS:,}. "
                "For more, take a sample or use SentimentClassifier."
            )
        extractor = self._extractor()
        extractor._checked([])
        self.lexicon_ = extractor._lexicon()
        descriptions = map_batches(
            partial(describe, extractor, self.lexicon_, self.features), texts, self.n_jobs
        )
        self.vocabulary_ = ReviewVocabulary.learn(descriptions)
        ranks = np.argsort(np.argsort(targets, kind="stable"))
        return self.vocabulary_.matrix(descriptions), ranks % self.cv

    def _outputs(self, X: Iterable[str]) -> np.ndarray:
        check_is_fitted(self, "svm_")
        return np.array(map_batches(self._batch_outputs, check_texts(X), self.n_jobs))

    def _batch_outputs(self, texts: list[str]) -> list[Any]:
        matrix = self.vocabulary_.matrix(describe(self._extractor(), self.lexicon_, self.features, texts))
        return list(getattr(self.svm_, "decision_function", self.svm_.predict)(matrix))

    def _check_loaded(self) -> None:
        if hasattr(self, "svm_") and self.vocabulary_.matrix([{}]).shape[1] != self.svm_.n_features_in_:
            raise ValueError("its features do not fit its SVM")


@storable("sentiment.ReviewPolarityClassifier")
class ReviewPolarityClassifier(TextClassifier, _ReviewModel):
    """Tell good reviews from bad ones with an RBF SVM over their words, clues and opinionated aspects.

    {parameters}

    Examples
    --------
    >>> reviews = ["Pizza je odlična.", "Dostava je brza :)", "Pizza je hladna.", "Dostava je užasna :("]
    >>> model = ReviewPolarityClassifier("hr").fit(reviews, ["good", "good", "bad", "bad"])
    >>> model.predict(["Juha nije ukusna."]).tolist()
    ['bad']
    """

    def fit(self, X: Iterable[str], y: Iterable[Any]) -> Self:
        """Learn from reviews and their labels, of any type."""
        texts = check_texts(X)
        classes, targets = encode_labels(y)
        matrix, folds = self._learn_features(texts, targets)
        svm, costs = RBFClassifier(gamma=self.gamma, class_weight="balanced"), check_costs(self.C, self.cv)
        cost = costs[0]
        if len(costs) > 1:
            cost, _, _ = tune(svm, matrix, targets, costs=costs, folds=folds, quality=_macro_f1)
        self.svm_, self.classes_ = svm.set_params(C=cost).fit(matrix, targets), classes
        return self

    def decision_function(self, X: Iterable[str]) -> np.ndarray:
        """Margins, positive for ``classes_[1]``; with more than two classes, one for each."""
        return self._outputs(X)

    def predict(self, X: Iterable[str]) -> np.ndarray:
        """The label of each review."""
        chosen = _winners(self._outputs(X))
        return self.classes_[chosen]


@storable("sentiment.ReviewRatingRegressor")
class ReviewRatingRegressor(RegressorMixin, _ReviewModel):
    """Estimate the rating of a review by RBF support vector regression over the same features.

    {parameters}

    Examples
    --------
    >>> reviews = ["Pizza je odlična.", "Dostava je brza :)", "Pizza je hladna.", "Dostava je užasna :("]
    >>> good, bad = ReviewRatingRegressor("hr").fit(reviews, [5, 4, 2, 1]).predict(["Odlično!", "Užasno."])
    >>> bool(good > 3 > bad)
    True
    """

    def fit(self, X: Iterable[str], y: Iterable[float]) -> Self:
        """Learn from reviews and their ratings, on any scale."""
        texts, ratings = check_texts(X), check_ratings(y)
        matrix, folds = self._learn_features(texts, ratings)
        mean, spread = float(ratings.mean()), float(ratings.std()) or 1.0
        targets = (ratings - mean) / spread
        svm = RBFRegressor(gamma=self.gamma, epsilon=_EPSILON)
        cost, true, estimates = tune(
            svm,
            matrix,
            targets,
            costs=check_costs(self.C, self.cv),
            folds=folds,
            quality=lambda true, estimates: -_best_line(true, estimates)[0],
        )
        _, slope, shift = _best_line(true, estimates)
        self.svm_ = svm.set_params(C=cost).fit(matrix, targets)
        self.slope_, self.intercept_ = spread * slope, spread * shift + mean
        self.range_ = float(ratings.min()), float(ratings.max())
        return self

    def predict(self, X: Iterable[str]) -> np.ndarray:
        """The rating of each review, within the range seen in training."""
        return np.clip(self._outputs(X) * self.slope_ + self.intercept_, *self.range_)

    def score(self, X: Iterable[str], y: Iterable[float], sample_weight: Any = None) -> float:
        """The coefficient of determination, R²."""
        predicted, ratings = self.predict(X), check_ratings(y)
        check_scored(predicted, ratings)
        return float(r2_score(ratings, predicted, sample_weight=sample_weight))


def _winners(margins: np.ndarray) -> np.ndarray:
    return (margins > 0).astype(int) if margins.ndim == 1 else margins.argmax(axis=1)


def _macro_f1(true: np.ndarray, margins: np.ndarray) -> float:
    return f1_score(true, _winners(margins), average="macro")


def _best_line(true: np.ndarray, estimates: np.ndarray) -> tuple[float, float, float]:
    """The least mean absolute error of held-out estimates after a stretch and a shift, and those two.

    Ratings crowd at the ends of the scale, and a regression shies away from the ends.
    """
    if len(true) < _LEAST_FOR_CALIBRATION:
        return float(abs(true - estimates).sum()), 1.0, 0.0
    return min(
        (float(abs(np.clip(slope * estimates + shift, true.min(), true.max()) - true).mean()), slope, shift)
        for slope in np.linspace(1, 1.4, 5).tolist()
        for shift in np.linspace(-0.1, 0.1, 5).tolist()
    )
