"""A trainable classifier of question types."""

from collections import Counter
from itertools import pairwise
from typing import Any, Self

import numpy as np
from scipy import sparse
from sklearn.preprocessing import normalize
from sklearn.utils.validation import check_is_fitted

from bsnlp.base import TextClassifier, check_same_length, check_texts, index_labels
from bsnlp.faq.fields import Bags
from bsnlp.faq.words import read_queries, wording
from bsnlp.io.models import storable
from bsnlp.parallel import map_batches
from bsnlp.svm import RBFClassifier
from bsnlp.tokenizer import LemmaTokenizer, resolve_tokenizer

_WORDS, _BIGRAMS = 300, 600
_TYPE_MARK = "?"


@storable("faq.QuestionTypeClassifier")
class QuestionTypeClassifier(TextClassifier):
    """Label questions by the kind of answer they want, in any typology.

    An RBF SVM over the 300 lemmas and 600 lemma bigrams found in the most questions, and the type
    suggested by the question's interrogative.

    Parameters
    ----------
    lang : str
        Language code.
    tokenizer : LemmaTokenizer, optional
        By default, one in dictionary mode.
    n_jobs : int, optional
        Processes that read the texts.

    Examples
    --------
    >>> from bsnlp.faq import QuestionTypeClassifier
    >>> questions = ["Gdje je ured?", "Gdje se plaća?", "Koliko traje?", "Koliko stoji karta?"]
    >>> classifier = QuestionTypeClassifier("hr").fit(questions, ["place", "place", "amount", "amount"])
    >>> classifier.predict(["Gdje su ključevi?"]).tolist()
    ['place']
    """

    def __init__(
        self, lang: str, *, tokenizer: LemmaTokenizer | None = None, n_jobs: int | None = None
    ) -> None:
        self.lang = lang
        self.tokenizer = tokenizer
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any) -> Self:
        """Learn from questions and their types."""
        texts, (classes, types) = check_texts(X), index_labels(y)
        check_same_length(texts, types)
        described = map_batches(self._describe, texts, self.n_jobs)
        counts = Counter(term for terms in described for term in terms)
        common = sorted(counts, key=lambda term: (-counts[term], term))
        words = [term for term in common if " " not in term][:_WORDS]
        self.terms_ = words + [term for term in common if " " in term][:_BIGRAMS]
        self.svm_ = RBFClassifier(C=4, gamma=0.5).fit(self._matrix(described), types)
        self.classes_ = self.svm_.classes_ = classes
        return self

    def predict(self, X: Any) -> np.ndarray:
        """The type of each question."""
        check_is_fitted(self)
        described = map_batches(self._describe, check_texts(X), self.n_jobs)
        return self.svm_.predict(self._matrix(described)) if described else self.classes_[:0]

    def _describe(self, texts: list[str]) -> list[set[str]]:
        tokenizer = resolve_tokenizer(self.lang, self.tokenizer, mode="dictionary")
        described = []
        for words in read_queries(tokenizer, texts):
            lemmas = [word.lemma for word in words]
            kind = _TYPE_MARK + wording(tokenizer.lang).question_type(words)
            described.append({kind, *lemmas, *map(" ".join, pairwise(["^", *lemmas]))})
        return described

    def _matrix(self, described: list[set[str]]) -> sparse.csr_array:
        column = {term: at for at, term in enumerate(self.terms_)}
        bags = Bags()
        for terms in described:
            bags.append(sorted(column[term] for term in terms if term in column))
        return normalize(bags.matrix(len(column)))
