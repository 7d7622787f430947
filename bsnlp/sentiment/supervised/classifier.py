"""SentimentClassifier, the recommended way to learn from labelled texts."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse
from sklearn.utils import check_random_state

from bsnlp.base import check_number, check_seed
from bsnlp.io.registry import storable
from bsnlp.sentiment.lexicon import lexicon_scorer
from bsnlp.sentiment.supervised.blend import fit_blend, probabilities
from bsnlp.sentiment.supervised.blocks import Batch, Block
from bsnlp.sentiment.supervised.experts import Experts
from bsnlp.sentiment.supervised.features import LEXICON, feature_values, make_blocks
from bsnlp.sentiment.supervised.linear import LinearTextClassifier
from bsnlp.tokenizer import LemmaTokenizer

_FOLDS = 5
# So many held-out texts settle the blend's few weights, and further folds would only cost time.
_ENOUGH_HELD_OUT = 20_000


@storable("sentiment.SentimentClassifier")
class SentimentClassifier(LinearTextClassifier):
    """Learn any labels from examples, with calibrated probabilities.

    An SVM and naive Bayes read words, lemmas with their negation, word pairs and character n-grams. A
    logistic regression, fitted by cross-validation inside `fit`, blends the two with the bundled lexicon.

    Parameters
    ----------
    lang : str
        One of `bsnlp.LANGUAGES`.
    C : float
        The SVM's cost of an error. More fits the training texts more closely.
    balance : float
        How far close calls go to the rarer class, from 0 (never: best for accuracy) to 1 (as if all classes
        were equally common: best for mean recall). The default aims at macro-F1.
    tokenizer : LemmaTokenizer, optional
        By default one in dictionary mode.
    n_jobs : int, optional
        Workers that analyse the texts, as in joblib.
    random_state : int, RandomState or None
        Seeds the inner folds and the order in which the SVM visits the texts.

    Attributes
    ----------
    classes_ : ndarray
        The labels in sorted order, which is the order of the columns of `predict_proba`.

    Examples
    --------
    >>> texts = ["Odlična pizza!", "Brzo i ukusno.", "Hladno i bezukusno.", "Dostava je kasnila."]
    >>> model = SentimentClassifier("hr").fit(texts, ["good", "good", "bad", "bad"])
    >>> model.predict(["Sve je bilo izvrsno", "Nije ukusno"]).tolist()
    ['good', 'bad']
    >>> model.explain(["Juha je bila hladna"])[0].top(1)[0].text
    'hladna'
    """

    def __init__(
        self,
        lang: str,
        *,
        C: float = 0.4,
        balance: float = 0.5,
        tokenizer: LemmaTokenizer | None = None,
        n_jobs: int | None = None,
        random_state: int | np.random.RandomState | None = 0,
    ) -> None:
        self.lang = lang
        self.C = C
        self.balance = balance
        self.tokenizer = tokenizer
        self.n_jobs = n_jobs
        self.random_state = random_state

    def predict_proba(self, X: Iterable[str]) -> np.ndarray:
        """The probability of each of `classes_` for each text. `predict` gives the highest one's label."""
        return self._probabilities(self._scores(X))

    def _probabilities(self, scores: np.ndarray) -> np.ndarray:
        return probabilities(scores, -self.balance * np.log(self.class_prior_))

    def _decide(self, scores: np.ndarray) -> np.ndarray:
        return self._probabilities(scores).argmax(axis=1)

    def _check_parameters(self) -> None:
        check_number("C", self.C, 1e-6, 1e6)
        check_number("balance", self.balance, 0, 1)
        check_seed(self.random_state)

    def _blocks(self, batch: Batch) -> list[Block]:
        readings = list(map(lexicon_scorer(self.lang).read, batch.documents))
        return make_blocks(batch, self._tokenizer(), readings)

    def _values(self, counts: sparse.csr_array, block: int) -> sparse.csr_array:
        return feature_values(counts, block)

    def _learn(
        self, blocks: list[sparse.csr_array], targets: np.ndarray, texts: list[str]
    ) -> tuple[np.ndarray, np.ndarray]:
        random = check_random_state(self.random_state)
        evidence = blocks.pop(LEXICON).toarray()
        matrix = sparse.hstack(blocks, format="csr")
        blocks.clear()
        experts = Experts(matrix, targets, self.C)
        shares = np.bincount(targets) / len(targets)

        # A text that no fold holds out has no honest scores, but it still shows what the lexicon is worth.
        scores = np.zeros((len(targets), 2 * len(shares)))
        folds = _deal_folds(texts, targets, random)
        n_folds = min(_FOLDS, -(-_ENOUGH_HELD_OUT * _FOLDS // len(targets)))
        for fold in range(n_folds):
            if len(held_out := np.flatnonzero(folds == fold)):
                weights, biases = experts.train(held_out, random)
                scores[held_out] = matrix[held_out] @ weights + biases
        used = folds < n_folds
        trust, lexicon_weights, intercept = fit_blend(scores[used], evidence[used], targets[used], shares)

        weights, biases = experts.train(np.empty(0, np.intp), random)
        self.class_prior_ = shares
        return np.vstack([weights @ trust.astype(np.float32), lexicon_weights]), biases @ trust + intercept

    def _check_loaded(self) -> None:
        super()._check_loaded()
        if hasattr(self, "classes_"):
            prior = self.class_prior_
            if prior.shape != self.classes_.shape or not ((prior > 0) & (prior < 1)).all():
                raise ValueError("its class shares do not fit its classes")


def _deal_folds(texts: list[str], targets: np.ndarray, random: np.random.RandomState) -> np.ndarray:
    """Each row's fold, or -1 for the only text of a class.

    Copies of a text share a fold: apart, they would make the model look surer than it is.
    """
    first_rows: dict[str, int] = {}
    originals = np.array([first_rows.setdefault(text, row) for row, text in enumerate(texts)])
    distinct = random.permutation(list(first_rows.values()))
    folds = np.full(len(texts), -1)
    for target in range(targets.max() + 1):
        rows = distinct[targets[distinct] == target]
        if len(rows) > 1:
            folds[rows] = np.arange(len(rows)) % _FOLDS
    return folds[originals]
