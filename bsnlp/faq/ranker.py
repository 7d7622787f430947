"""FAQRanker: the estimator that users hold."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from sklearn.utils.validation import check_is_fitted

from bsnlp.base import check_choice, check_number, check_same_length, check_seed, check_texts
from bsnlp.errors import InputError
from bsnlp.evaluation.ranking import mean_reciprocal_rank
from bsnlp.faq.base import FAQEstimator
from bsnlp.faq.blend import as_vector
from bsnlp.faq.cutoffs import check_cutoff, kept
from bsnlp.faq.engine import Engine
from bsnlp.faq.entries import Hit, locate
from bsnlp.faq.expansions import suggest
from bsnlp.faq.features import PRESETS, FAQFeatures
from bsnlp.faq.fields import top
from bsnlp.faq.paper import DICTIONARY_SIZE, PaperModel
from bsnlp.faq.words import read_queries
from bsnlp.io.models import storable
from bsnlp.parallel import map_batches, stream_batches
from bsnlp.tokenizer import LemmaTokenizer


@storable("faq.FAQRanker")
class FAQRanker(FAQEstimator):
    """Rank the entries of a FAQ by how well they answer a query.

    It needs no labelled queries, and improves with them.

    Parameters
    ----------
    lang : str
        Language code.
    faqs : list of mappings
        Each has a ``question`` and an ``answer``, and may have a ``category`` and an ``id`` (by default,
        its position). `read_faq` reads them from a file.
    threshold : float, default=0.5
        `search` declines when the best score is below this. 0 answers whenever anything matches.
    cutoff : (str, number), optional
        Shortens the list from `search`: ``("FN", n)`` keeps the first n hits, ``("MTC", s)`` those that
        score at least s, ``("CTC", s)`` the first whose scores sum to at most s, and ``("RTC", r)`` those
        that score at least r times the best.
    expansions : mapping, optional
        A word to the words that it may stand for in this FAQ. See `suggest_expansions`.
    embedding : object or path, optional
        gensim word vectors, the path of a word2vec file, or any object with ``encode(texts)``.
    preset : {"RM1", "RM2", "RM3", "RM4", "RM5"}, optional
        Use that model of Karan, Žmak and Šnajder (2013) instead of the default. It needs labelled queries.
    lsa_dimensions, background, question_types
        Passed to `FAQFeatures` by the presets.
    tokenizer : LemmaTokenizer, optional
        By default, one in dictionary mode.
    n_jobs : int, optional
        Processes that read the entries and rank batches of queries.
    random_state : int, default=0
        Seeds the presets. The default ranker draws no random numbers.

    Attributes
    ----------
    weights_ : dict
        The weight of each of the default ranker's features. Empty for a preset.

    Examples
    --------
    >>> from bsnlp.faq import FAQRanker
    >>> faqs = [
    ...     {"question": "Kako promijeniti lozinku?", "answer": "U postavkama računa."},
    ...     {"question": "Koliko traje dostava?", "answer": "Dva radna dana."},
    ... ]
    >>> ranker = FAQRanker("hr", faqs=faqs).fit()
    >>> ranker.search("promjena lozinke")[0].answer
    'U postavkama računa.'
    >>> ranker.search("Tko je napisao Hamleta?")
    []
    """

    _REBUILT = ("_engine",)

    def __init__(
        self,
        lang: str,
        *,
        faqs: Sequence[Mapping[str, Any]] | None = None,
        threshold: float = 0.5,
        cutoff: tuple[str, float] | None = None,
        expansions: Mapping[str, str | Sequence[str]] | None = None,
        embedding: Any = None,
        preset: str | None = None,
        lsa_dimensions: int = 25,
        background: Sequence[str] | None = None,
        question_types: Mapping[str, Any] | None = None,
        tokenizer: LemmaTokenizer | None = None,
        n_jobs: int | None = None,
        random_state: int | None = 0,
    ) -> None:
        self.lang = lang
        self.faqs = faqs
        self.threshold = threshold
        self.cutoff = cutoff
        self.expansions = expansions
        self.embedding = embedding
        self.preset = preset
        self.lsa_dimensions = lsa_dimensions
        self.background = background
        self.question_types = question_types
        self.tokenizer = tokenizer
        self.n_jobs = n_jobs
        self.random_state = random_state

    def fit(self, X: Any = None, y: Any = None) -> Self:
        """Index the entries and, if given, learn from queries `X` and the id or ids `y` that answer each."""
        self._forget()
        self._check_params()
        if (X is None) != (y is None):
            if X is not None:
                check_texts(X)
            raise InputError("Give both the queries and the ids of their entries, or neither.")
        labelled = [] if X is None else [pair for pair in self._labelled(X, y) if pair[0].strip() and pair[1]]
        self.labelled_ = [(query, [self._entries[at].id for at in found]) for query, found in labelled]
        self.paper_ = None if self.preset is None else self._train_preset(labelled)
        self.weights_ = {} if self.paper_ else self._engine.learn()
        return self

    def decision_function(self, X: Any) -> np.ndarray:
        """Scores from 0 to 1, of shape (queries, entries), in the order of `faqs`."""
        check_is_fitted(self)
        rows = list(self._stream_scores(check_texts(X)))
        return np.array(rows).reshape(len(rows), len(self._entries))

    def predict(self, X: Any) -> np.ndarray:
        """The id of the best entry for each query. Unlike `search`, it never declines."""
        check_is_fitted(self)
        ids = [entry.id for entry in self._entries]
        mixed = len({type(identifier) for identifier in ids}) > 1
        return np.array(ids, dtype=object if mixed else None)[
            map_batches(self._best, check_texts(X), self.n_jobs)
        ]

    def score(self, X: Any, y: Any) -> float:
        """Mean reciprocal rank over all entries. An entry that ties ranks last among its equals."""
        check_is_fitted(self)
        labelled = self._labelled(X, y)
        rows = self._stream_scores([query for query, _ in labelled])
        return mean_reciprocal_rank([relevant for _, relevant in labelled], rows)

    def search(self, query: str, k: int = 5, *, explain: bool = False) -> list[Hit]:
        """Up to `k` hits, best first; none if nothing fits. With `explain`, each lists its matching words."""
        check_is_fitted(self)
        self._check_params()
        if not isinstance(query, str):
            raise InputError(
                f"The query is {type(query).__name__}, not text. Search for one string at a time."
            )
        check_number("k", k, 1, integer=True)
        scores = next(self._scores([query]))
        best = top(scores, k)
        best = best[np.lexsort((best, -scores[best]))]
        if not len(best) or scores[best[0]] < self.threshold or not query.strip():
            return []
        if self.cutoff is not None:
            best = best[: kept(scores[best], *self.cutoff)]
        hits = [Hit(*self._entries[position], float(scores[position])) for position in best]
        if explain:
            reasons = self._engine.explain(query, [(position, self._entries[position]) for position in best])
            hits = [
                replace(hit, matches=matches, phrasing=phrasing)
                for hit, (matches, phrasing) in zip(hits, reasons, strict=True)
            ]
        return hits

    def suggest_expansions(self, n: int = 20) -> dict[str, list[str]]:
        """Up to `n` words of the labelled queries, each with the words that their entries use instead.

        The strongest come first. Strike out what is wrong and pass the rest as `expansions`.
        """
        check_is_fitted(self, "labelled_")
        check_number("n", n, 1, integer=True)
        if not self.labelled_:
            raise InputError("Suggestions come from labelled queries. Call fit(queries, relevant) first.")
        words = read_queries(self._tokenizer, [query for query, _ in self.labelled_])
        relevant = locate(self._entries, [ids for _, ids in self.labelled_])
        return suggest(self._engine.index, zip(words, relevant, strict=True), n)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "weights_")

    @cached_property
    def _engine(self) -> Engine:
        labelled = self._labelled([query for query, _ in self.labelled_], [ids for _, ids in self.labelled_])
        return Engine(self._tokenizer, self._entries, labelled, self.expansions, self.embedding, self.n_jobs)

    def _labelled(self, X: Any, y: Any) -> list[tuple[str, list[int]]]:
        queries, relevant = check_texts(X), locate(self._entries, y, "y")
        check_same_length(queries, relevant)
        return list(zip(queries, relevant, strict=True))

    def _train_preset(self, labelled: list[tuple[str, list[int]]]) -> PaperModel:
        shared = self.get_params(deep=False).keys() & FAQFeatures(self.lang).get_params().keys()
        features = FAQFeatures(features=str(self.preset), **{name: getattr(self, name) for name in shared})
        if self.expansions is None and labelled and "QED" in PRESETS[str(self.preset)]:
            features.expansions = self.suggest_expansions(DICTIONARY_SIZE)
        return PaperModel.train(features, labelled, self.random_state)

    def _scores(self, queries: list[str]) -> Iterator[np.ndarray]:
        if self.paper_ is not None:
            return self.paper_.scores(queries)
        return self._engine.scores(queries, as_vector(self.weights_))

    def _stream_scores(self, queries: list[str]) -> Iterator[np.ndarray]:
        return stream_batches(self._score_rows, queries, self.n_jobs, batch_size=64)

    def _score_rows(self, queries: list[str]) -> list[np.ndarray]:
        return list(self._scores(queries))

    def _best(self, queries: list[str]) -> list[int]:
        return [int(scores.argmax()) for scores in self._scores(queries)]

    def _check_params(self) -> None:
        check_choice("preset", self.preset, [None, *PRESETS])
        check_number("threshold", self.threshold, 0, 1)
        check_cutoff(self.cutoff)
        check_seed(self.random_state)
        if self.preset is not None and self.embedding is not None:
            raise InputError("The presets take no embedding. Leave out one of the two.")

    def _check_loaded(self) -> None:
        if self.__sklearn_is_fitted__():
            self._labelled([query for query, _ in self.labelled_], [ids for _, ids in self.labelled_])
            if self.paper_ is None and not np.isfinite(as_vector(self.weights_)).all():
                raise ValueError("a weight is not a number")
