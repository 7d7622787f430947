"""AspectCluePairer: which clue of a sentence is about which aspect."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property
from itertools import compress, islice
from typing import Any, Self

import numpy as np
from sklearn.metrics import f1_score
from sklearn.utils.validation import check_is_fitted

from bsnlp.base import TextEstimator, check_choice, check_number
from bsnlp.errors import InputError
from bsnlp.evaluation.pairs import pair_scores
from bsnlp.io.registry import storable
from bsnlp.lang import language
from bsnlp.parallel import map_batches
from bsnlp.sentiment.aspects.candidates import (
    Candidates,
    Pair,
    Row,
    check_candidates,
    check_pairs,
    negation_near,
    parsed,
    tagging_tokenizer,
)
from bsnlp.sentiment.aspects.pair_features import GROUPS, Features, PairDescriber
from bsnlp.sentiment.aspects.targets import pair_by_rules, pair_with_closest
from bsnlp.sentiment.aspects.tuning import (
    MAX_TRAINING_ROWS,
    as_matrix,
    check_costs,
    check_groups,
    frequent_names,
    tune,
)
from bsnlp.svm import RBFClassifier
from bsnlp.tokenizer import LemmaTokenizer

# F1 is best served by accepting a pair at a little under even odds.
_THRESHOLD = -0.15
_UNTRAINED = {"closest": pair_with_closest, "rules": pair_by_rules}


@storable("sentiment.AspectCluePairer")
class AspectCluePairer(TextEstimator):
    """Pair the opinion clues of a sentence with the aspects that they are about.

    A row of `X` is ``(words, aspect spans, clue spans)``, with half-open spans of one or more words. A row of
    `y` is a list of ``(aspect index, clue index)``.

    Parameters
    ----------
    lang : str
        One of `bsnlp.LANGUAGES`.
    method : {"svm", "rules", "closest"}
        An RBF SVM over every aspect with every clue; rules over the dependency tree; or the paper's baseline,
        which gives each aspect its closest clue. Only the SVM needs `fit`.
    features : collection of {"basic", "lexical", "pos", "syntax"}
        The SVM's groups of features.
    C : float or sequence of float
        The SVM's cost of an error. Of several, cross-validation over the sentences picks one.
    gamma : float
        The width of the kernel.
    cv : int
        Folds for choosing `C`.
    negation_window : int
        How many tokens on either side of a clue `negated` searches.
    tokenizer : LemmaTokenizer, optional
        Tags the words. It is always run in context mode.
    n_jobs : int, optional
        Workers that tag and parse the sentences, as in joblib.

    Examples
    --------
    >>> row = "dobra pizza , ali lazanje su užasne".split(), [(1, 2), (4, 5)], [(0, 1), (6, 7)]
    >>> AspectCluePairer("hr").fit([row], [[(0, 0), (1, 1)]]).predict([row])
    [[(0, 0), (1, 1)]]
    """

    def __init__(
        self,
        lang: str,
        *,
        method: str = "svm",
        features: Collection[str] = GROUPS,
        C: float | Sequence[float] = (1.0, 3.0, 10.0),
        gamma: float = 0.08,
        cv: int = 5,
        negation_window: int = 3,
        tokenizer: LemmaTokenizer | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.lang = lang
        self.method = method
        self.features = features
        self.C = C
        self.gamma = gamma
        self.cv = cv
        self.negation_window = negation_window
        self.tokenizer = tokenizer
        self.n_jobs = n_jobs

    def fit(self, X: Iterable[Any], y: Iterable[Iterable[Pair]] | None = None) -> Self:
        """Learn from sentences and their true pairs."""
        rows = self._checked(X)
        if self.method != "svm":
            return self
        costs = check_costs(self.C, self.cv)
        check_number("gamma", self.gamma, 1e-9, 1e3)
        true_pairs = check_pairs(rows, y)
        listed = [
            [pair in pairs for pair in Candidates([], *row[1:]).pairs()]
            for row, pairs in zip(rows, true_pairs, strict=True)
        ]
        labels = np.array([label for sentence in listed for label in sentence])
        if len(set(labels)) < 2:
            raise InputError(
                "The rows need both true pairs and candidates that are not paired. Add sentences with "
                "several aspects or clues, or use method='rules'."
            )
        if len(labels) > MAX_TRAINING_ROWS:
            raise InputError(
                f"There are {len(labels):,} candidate pairs, and the limit is {MAX_TRAINING_ROWS:,}. "
                "Give fewer sentences."
            )
        described = [pair for sentence in map_batches(self._describe, rows, self.n_jobs) for pair in sentence]
        self.__dict__.pop("_columns", None)
        self.feature_names_ = list(frequent_names(described, 2))
        matrix = as_matrix(described, self._columns)
        svm = RBFClassifier(gamma=self.gamma)
        cost = costs[0]
        if len(costs) > 1:
            folds = np.repeat(np.arange(len(rows)) % self.cv, list(map(len, listed)))
            cost, _, _ = tune(
                svm,
                matrix,
                labels,
                costs=costs,
                folds=folds,
                quality=lambda true, margins: f1_score(true, margins > _THRESHOLD),
            )
        self.svm_ = svm.set_params(C=cost).fit(matrix, labels)
        return self

    def predict(self, X: Iterable[Any]) -> list[list[Pair]]:
        """The pairs of each sentence, as sorted (aspect index, clue index)."""
        check_is_fitted(self)
        return map_batches(self._predict, self._checked(X), self.n_jobs)

    def negated(self, X: Iterable[Any]) -> list[list[bool]]:
        """For each clue of each sentence, whether a negation stands within `negation_window` tokens of it."""
        rows, lang = self._checked(X), language(self.lang)
        sentences = tagging_tokenizer(self.lang, self.tokenizer).analyze_words([row[0] for row in rows])
        return [
            [negation_near(lang, sentence.tokens, clue, self.negation_window) for clue in row[2]]
            for row, sentence in zip(rows, sentences, strict=True)
        ]

    def score(self, X: Iterable[Any], y: Iterable[Iterable[Pair]]) -> float:
        """F1 over the pairs."""
        rows = self._checked(X)
        return pair_scores(check_pairs(rows, y), self.predict(rows)).f1

    def _checked(self, X: Iterable[Any]) -> list[Row]:
        tagging_tokenizer(self.lang, self.tokenizer)
        check_choice("method", self.method, ("svm", *_UNTRAINED))
        check_groups(self.features, GROUPS)
        check_number("negation_window", self.negation_window, 0, integer=True)
        return check_candidates(X)

    def _sentences(self, rows: list[Row]) -> list[Candidates]:
        # A sentence without candidates needs no analysis, and the baseline needs none at all.
        words = [row[0] if row[1] and row[2] and self.method != "closest" else [] for row in rows]
        tagged = tagging_tokenizer(self.lang, self.tokenizer).analyze_words(words)
        needs_tree = self.method == "rules" or "syntax" in self.features
        tokens = parsed(self.lang, tagged) if needs_tree else [sentence.tokens for sentence in tagged]
        return [Candidates(own, *row[1:]) for own, row in zip(tokens, rows, strict=True)]

    def _describe(self, rows: list[Row]) -> list[list[Features]]:
        return list(map(self._features, self._sentences(rows)))

    def _features(self, sentence: Candidates) -> list[Features]:
        return list(map(PairDescriber(sentence, self.features).describe, sentence.pairs()))

    def _predict(self, rows: list[Row]) -> list[list[Pair]]:
        return self._pair(self._sentences(rows))

    def _pair(self, sentences: list[Candidates]) -> list[list[Pair]]:
        if self.method != "svm":
            return [_UNTRAINED[self.method](sentence) if sentence.pairs() else [] for sentence in sentences]
        described = [pair for sentence in sentences for pair in self._features(sentence)]
        paired = iter(
            self.svm_.decision_function(as_matrix(described, self._columns)) > _THRESHOLD if described else ()
        )
        return [
            list(compress(pairs, islice(paired, len(pairs)))) for pairs in map(Candidates.pairs, sentences)
        ]

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {name: column for column, name in enumerate(self.feature_names_)}

    def __sklearn_is_fitted__(self) -> bool:
        return self.method != "svm" or hasattr(self, "svm_")

    def _check_loaded(self) -> None:
        if hasattr(self, "svm_") and self.svm_.n_features_in_ != max(len(self._columns), 1):
            raise ValueError("its features do not fit its SVM")
