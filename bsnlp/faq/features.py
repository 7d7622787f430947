"""The paper's features of (query, entry) pairs, as a transformer."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple, Self

import numpy as np
from sklearn.base import TransformerMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from bsnlp.base import check_choice, check_number, check_rows, check_seed, check_texts
from bsnlp.errors import InputError
from bsnlp.faq.base import FAQEstimator
from bsnlp.faq.entries import locate
from bsnlp.faq.expansions import read_expansions
from bsnlp.faq.index import MAX_QUERY_WORDS
from bsnlp.faq.question_types import QuestionTypeClassifier
from bsnlp.faq.similarity import Space, Texts, train_lsa, weigh_fields
from bsnlp.faq.words import Word, read_queries, read_words, wording
from bsnlp.io.models import storable
from bsnlp.parallel import map_batches, stream_batches
from bsnlp.threads import one_blas_thread
from bsnlp.tokenizer import LemmaTokenizer

FEATURES = ("NGO", "ICNGO", "TFIDF", "LSA", "ICLSA", "ALO", "QED", "QC")
PRESETS = {
    "RM1": FEATURES[:2],
    "RM2": FEATURES[:3],
    "RM3": FEATURES[:6],
    "RM4": FEATURES[:7],
    "RM5": FEATURES,
}

_SIDES = ("question", "answer")
_MEASURES: dict[str, list[tuple[str, Any, tuple[str, ...]]]] = {
    "NGO": [(f"ngo{size}", partial(Texts.ngo, size=size), (*_SIDES, "category")) for size in (1, 2)],
    "ICNGO": [("icngo", Texts.icngo, _SIDES)],
    "TFIDF": [("tfidf", Texts.tfidf, _SIDES)],
    "LSA": [("lsa", partial(Texts.lsa, weighted=False), _SIDES)],
    "ICLSA": [("iclsa", partial(Texts.lsa, weighted=True), _SIDES)],
    "ALO": [("alo", Texts.alo, _SIDES)],
}


class _Tables(NamedTuple):
    fields: dict[str, Texts]
    expansions: dict[str, list[Word]]
    question_types: np.ndarray


@storable("faq.FAQFeatures")
class FAQFeatures(TransformerMixin, FAQEstimator):
    """Turn (query, entry id) pairs into the similarity features of Karan, Žmak and Šnajder (2013).

    Parameters
    ----------
    lang : str
        Language code.
    faqs : list of mappings
        The entries, as for `FAQRanker`.
    features : str or list of str, default="RM5"
        A preset from "RM1" to "RM5", or any of "NGO", "ICNGO", "TFIDF", "LSA", "ICLSA", "ALO", "QED"
        (expand the query first) and "QC" (the types of the query and of the question).
    expansions : mapping, optional
        For "QED": a word to the words that a query with it gains.
    lsa_dimensions : int, default=25
        Size of the LSA space.
    background : list of str, optional
        More documents for LSA, which is otherwise built from the entries alone.
    question_types : mapping, optional
        For "QC": example questions to their types, to train a `QuestionTypeClassifier`. By default the
        interrogative word gives the type.
    tokenizer : LemmaTokenizer, optional
        By default, one in dictionary mode.
    n_jobs : int, optional
        Processes to use.
    random_state : int, default=0
        Seeds the SVD.

    Examples
    --------
    >>> from bsnlp.faq import FAQFeatures
    >>> faqs = [{"question": "Kako promijeniti lozinku?", "answer": "U postavkama."}]
    >>> features = FAQFeatures("hr", faqs=faqs, features=["ICNGO"]).fit()
    >>> features.get_feature_names_out().tolist()
    ['icngo_question', 'icngo_answer']
    >>> features.transform([("promijenio lozinke", 0)]).round(2).tolist()
    [[1.0, 0.0]]
    """

    _REBUILT = ("_tables",)

    def __init__(
        self,
        lang: str,
        *,
        faqs: Sequence[Mapping[str, Any]] | None = None,
        features: str | Sequence[str] = "RM5",
        expansions: Mapping[str, str | Sequence[str]] | None = None,
        lsa_dimensions: int = 25,
        background: Sequence[str] | None = None,
        question_types: Mapping[str, Any] | None = None,
        tokenizer: LemmaTokenizer | None = None,
        n_jobs: int | None = None,
        random_state: int | None = 0,
    ) -> None:
        self.lang = lang
        self.faqs = faqs
        self.features = features
        self.expansions = expansions
        self.lsa_dimensions = lsa_dimensions
        self.background = background
        self.question_types = question_types
        self.tokenizer = tokenizer
        self.n_jobs = n_jobs
        self.random_state = random_state

    def fit(self, X: Any = None, y: Any = None) -> Self:
        """Learn from the entries. Pairs, if given, are only checked."""
        self._forget()
        features = _chosen(self.features)
        check_number("lsa_dimensions", self.lsa_dimensions, 1, integer=True)
        check_seed(self.random_state)
        if X is not None:
            self._check_pairs(X)
        documents = [
            " \n".join([entry.question, entry.answer, entry.category or ""]) for entry in self._entries
        ]
        documents += [] if self.background is None else check_texts(self.background, "background")
        terms: list[str] = []
        vectors = np.zeros((0, 1), dtype=np.float32)
        if {"LSA", "ICLSA", "ALO"} & set(features):
            seed = check_random_state(self.random_state).randint(2**31 - 1)
            lemmatized = [[word.term for word in words] for words in self._content_words(documents)]
            terms, vectors = train_lsa(lemmatized, self.lsa_dimensions, seed)
        classifier = None
        if "QC" in features and self.question_types is not None:
            if not isinstance(self.question_types, Mapping):
                raise InputError("question_types must map example questions to their types.")
            classifier = QuestionTypeClassifier(self.lang, tokenizer=self.tokenizer)
            classifier.fit(list(self.question_types), list(self.question_types.values()))
        self.features_, self.lsa_terms_, self.lsa_vectors_, self.classifier_ = (
            features,
            terms,
            vectors,
            classifier,
        )
        self._tables  # noqa: B018  (built now, so that a bad dictionary fails here)
        return self

    def transform(self, X: Any) -> np.ndarray:
        """A row of features for each (query, entry id) pair."""
        check_is_fitted(self)
        rows = map_batches(self._transform, self._check_pairs(X), self.n_jobs, batch_size=4096)
        return np.array(rows).reshape(len(rows), len(self.get_feature_names_out()))

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """The name of each column."""
        check_is_fitted(self)
        names = [f"{name}_{field}" for name, _, field in self._columns()]
        if "QC" in self.features_:
            names += [f"{side}_type_{kind}" for side in ("query", "question") for kind in self._types()]
        return np.array(names, dtype=object)

    def _against(self, queries: list[str], rows: Sequence[np.ndarray]) -> Iterator[np.ndarray]:
        """For each query, the features of its pairs with the entries at `rows`."""
        tables, types = self._tables, self._one_hot_types(queries)
        for words, entries, kind in zip(read_queries(self._tokenizer, queries), rows, types, strict=True):
            words = [word for word in words if not word.is_stop][:MAX_QUERY_WORDS]
            gained = (
                tables.expansions.get(word.term) or tables.expansions.get(word.form, []) for word in words
            )
            words = words + [word for related in gained for word in related]
            with one_blas_thread():
                columns = [measure(tables.fields[key], words, entries) for _, measure, key in self._columns()]
            yield np.column_stack(
                [*columns, np.tile(kind, (len(entries), 1)), tables.question_types[entries]]
            )

    def _transform(self, pairs: list[tuple[str, int]]) -> list[np.ndarray]:
        places: dict[str, list[int]] = {}
        for place, (query, _) in enumerate(pairs):
            places.setdefault(query, []).append(place)
        rows = [np.array([pairs[place][1] for place in group]) for group in places.values()]
        features = np.concatenate(list(self._against(list(places), rows)))
        return list(features[np.argsort(np.concatenate(list(places.values())))])

    def _check_pairs(self, X: Any) -> list[tuple[str, int]]:
        pairs = check_rows(X)
        for row, pair in enumerate(pairs):
            if (
                not isinstance(pair, tuple | list)
                or len(pair) != 2
                or not isinstance(pair[1], int | str | np.generic)
            ):
                raise InputError(f"Row {row} of X is {pair!r:.60}. Give a (query, entry id) pair.")
        queries = check_texts([query for query, _ in pairs])
        located = locate(self._entries, [identifier for _, identifier in pairs], "X")
        return [(query, positions[0]) for query, positions in zip(queries, located, strict=True)]

    def _columns(self) -> list[tuple[str, Any, str]]:
        measures = [measure for feature in self.features_ for measure in _MEASURES.get(feature, [])]
        return [(name, measure, field) for name, measure, fields in measures for field in fields]

    def _content_words(self, texts: list[str]) -> Iterator[list[Word]]:
        for words in stream_batches(partial(read_words, self._tokenizer), texts, self.n_jobs):
            yield [word for word in words if not word.is_stop]

    def _types(self) -> list[Any]:
        if self.classifier_ is not None:
            return self.classifier_.classes_.tolist()
        return [*wording(self._tokenizer.lang).question_types, "statement"]

    def _one_hot_types(self, texts: list[str]) -> np.ndarray:
        if "QC" not in self.features_:
            return np.zeros((len(texts), 0))
        if self.classifier_ is not None:
            found = self.classifier_.predict(texts).tolist()
        else:
            found = list(
                map(wording(self._tokenizer.lang).question_type, read_queries(self._tokenizer, texts))
            )
        types = self._types()
        return np.eye(len(types))[[types.index(kind) for kind in found]]

    @cached_property
    def _tables(self) -> _Tables:
        texts = {
            field: list(self._content_words([getattr(entry, field) or "" for entry in self._entries]))
            for field in (*_SIDES, "category")
        }
        return _Tables(
            weigh_fields(texts, Space(self.lsa_terms_, self.lsa_vectors_)),
            read_expansions(self._tokenizer, self.expansions if "QED" in self.features_ else None),
            self._one_hot_types([entry.question for entry in self._entries]),
        )

    def _check_loaded(self) -> None:
        if hasattr(self, "features_") and len(self.lsa_terms_) != len(self.lsa_vectors_):
            raise ValueError("the LSA terms and vectors differ in number")


def _chosen(features: Any) -> list[str]:
    if isinstance(features, str):
        check_choice("features", features, PRESETS)
        return list(PRESETS[features])
    listed = check_texts(features, "features")
    for feature in listed:
        check_choice("features", feature, FEATURES)
    if not set(listed) - {"QED"}:
        raise InputError(f"features names no measure. Choose from {', '.join(FEATURES)}.")
    return [feature for feature in FEATURES if feature in listed]
