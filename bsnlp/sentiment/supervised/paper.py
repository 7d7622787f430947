"""The two learners of the Lithuanian paper, with its whole grid of features and preprocessing."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse
from scipy.special import softmax

from bsnlp.base import check_choice, check_number, check_seed
from bsnlp.io.registry import storable
from bsnlp.sentiment.supervised.blocks import Batch, Block
from bsnlp.sentiment.supervised.linear import LinearTextClassifier
from bsnlp.sentiment.supervised.paper_features import FEATURES, PaperFeatures
from bsnlp.tokenizer import LemmaTokenizer


class _PaperClassifier(LinearTextClassifier):
    features: str
    emoticons: bool
    stop_words: bool
    fold_diacritics: bool

    def _steps(self) -> dict[str, bool]:
        return {name: getattr(self, name) for name in ("emoticons", "stop_words", "fold_diacritics")}

    def _check_parameters(self) -> None:
        check_choice("features", self.features, FEATURES)
        for name, value in self._steps().items():
            check_choice(name, value, (False, True))

    def _blocks(self, batch: Batch) -> list[Block]:
        return [PaperFeatures(self._tokenizer(), self.features, **self._steps()).block(batch)]


@storable("sentiment.NaiveBayesClassifier")
class NaiveBayesClassifier(_PaperClassifier):
    """Multinomial naive Bayes over word counts. The defaults are the Lithuanian paper's best setting.

    Parameters
    ----------
    lang : str
        One of `bsnlp.LANGUAGES`.
    features : {"unigrams", "unigrams+bigrams", "lemmas", "characters"}
        ``"characters"`` are the 4-grams of the whole text. Case, digits and punctuation are always dropped.
    emoticons : bool
        Replace emoticons and emoji with sentiment words, rather than dropping them.
    stop_words : bool
        Drop function words. Interjections and negations stay.
    fold_diacritics : bool
        Replace letters that have diacritics with plain ones.
    alpha : float
        Added to every count.
    tokenizer : LemmaTokenizer, optional
        By default one in dictionary mode.
    n_jobs : int, optional
        Workers that analyse the texts, as in joblib.

    Attributes
    ----------
    classes_ : ndarray
        The labels in sorted order.

    Examples
    --------
    >>> model = NaiveBayesClassifier("lt").fit(["Šaunus filmas", "Prastas filmas"], ["+", "-"])
    >>> print(model.explain(["saunus vakaras"])[0])
    +: saunus +0.69
    """

    def __init__(
        self,
        lang: str,
        *,
        features: str = "unigrams+bigrams",
        emoticons: bool = False,
        stop_words: bool = False,
        fold_diacritics: bool = True,
        alpha: float = 1.0,
        tokenizer: LemmaTokenizer | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.lang = lang
        self.features = features
        self.emoticons = emoticons
        self.stop_words = stop_words
        self.fold_diacritics = fold_diacritics
        self.alpha = alpha
        self.tokenizer = tokenizer
        self.n_jobs = n_jobs

    def predict_proba(self, X: Iterable[str]) -> np.ndarray:
        """The probability of each of `classes_` for each text. Naive Bayes is known to be too sure."""
        return softmax(self._scores(X), axis=1)

    def _decide(self, scores: np.ndarray) -> np.ndarray:
        return softmax(scores, axis=1).argmax(axis=1)

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_number("alpha", self.alpha, 1e-10, 1e10)

    def _values(self, counts: sparse.csr_array, block: int) -> sparse.csr_array:
        return counts

    def _learn(
        self, blocks: list[sparse.csr_array], targets: np.ndarray, texts: list[str]
    ) -> tuple[np.ndarray, np.ndarray]:
        from sklearn.naive_bayes import MultinomialNB

        model = MultinomialNB(alpha=self.alpha).fit(blocks[0], targets)
        return model.feature_log_prob_.T, model.class_log_prior_


@storable("sentiment.SVMClassifier")
class SVMClassifier(_PaperClassifier):
    """A linear SVM over the presence of words, each class against the rest.

    Parameters
    ----------
    lang : str
        One of `bsnlp.LANGUAGES`.
    features : {"unigrams", "unigrams+bigrams", "lemmas", "characters"}
        ``"characters"`` are the 4-grams of the whole text. Case, digits and punctuation are always dropped.
    emoticons : bool
        Replace emoticons and emoji with sentiment words, rather than dropping them.
    stop_words : bool
        Drop function words. Interjections and negations stay.
    fold_diacritics : bool
        Replace letters that have diacritics with plain ones.
    C : float
        The cost of an error. More fits the training texts more closely.
    tokenizer : LemmaTokenizer, optional
        By default one in dictionary mode.
    n_jobs : int, optional
        Workers that analyse the texts, as in joblib.
    random_state : int, RandomState or None
        Seeds the order in which the solver visits the texts.

    Attributes
    ----------
    classes_ : ndarray
        The labels in sorted order.

    Examples
    --------
    >>> model = SVMClassifier("lt").fit(["Puikus filmas", "Prastas filmas"], [1, 0])
    >>> model.predict(["Puiki knyga", "Prasta knyga"]).tolist()
    [1, 0]
    """

    def __init__(
        self,
        lang: str,
        *,
        features: str = "lemmas",
        emoticons: bool = True,
        stop_words: bool = False,
        fold_diacritics: bool = True,
        C: float = 1.0,
        tokenizer: LemmaTokenizer | None = None,
        n_jobs: int | None = None,
        random_state: int | np.random.RandomState | None = 0,
    ) -> None:
        self.lang = lang
        self.features = features
        self.emoticons = emoticons
        self.stop_words = stop_words
        self.fold_diacritics = fold_diacritics
        self.C = C
        self.tokenizer = tokenizer
        self.n_jobs = n_jobs
        self.random_state = random_state

    def decision_function(self, X: Iterable[str]) -> np.ndarray:
        """Each text's margin for each of `classes_`; with two classes, one number that favours the second."""
        scores = self._scores(X)
        return scores[:, 1] if len(self.classes_) == 2 else scores

    def _check_parameters(self) -> None:
        super()._check_parameters()
        check_number("C", self.C, 1e-6, 1e6)
        check_seed(self.random_state)

    def _values(self, counts: sparse.csr_array, block: int) -> sparse.csr_array:
        return sparse.csr_array((np.ones_like(counts.data), counts.indices, counts.indptr), counts.shape)

    def _learn(
        self, blocks: list[sparse.csr_array], targets: np.ndarray, texts: list[str]
    ) -> tuple[np.ndarray, np.ndarray]:
        from sklearn.svm import LinearSVC

        # This is liblinear's own tolerance; with the hinge loss, scikit-learn's is seldom reached.
        model = LinearSVC(C=self.C, loss="hinge", tol=0.1, max_iter=10_000, random_state=self.random_state)
        model.fit(blocks[0], targets)
        weights, intercept = model.coef_.T, model.intercept_
        if len(intercept) == 1:
            return np.hstack([-weights, weights]), np.hstack([-intercept, intercept])
        return weights, intercept
