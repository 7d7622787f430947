"""LexiconClassifier."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any, Self

import numpy as np
from sklearn.base import ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from bsnlp.base import (
    TextEstimator,
    check_choice,
    check_number,
    check_rows,
    check_same_length,
    check_scored,
    check_texts,
)
from bsnlp.errors import InputError
from bsnlp.io.atomic import StrPath
from bsnlp.io.registry import storable
from bsnlp.lang import language
from bsnlp.parallel import map_batches
from bsnlp.sentiment.explanation import Explanation
from bsnlp.sentiment.lexicon.batches import BatchScorer
from bsnlp.sentiment.lexicon.entries import Entry, check_entries, merge, of_parts_of_speech
from bsnlp.sentiment.lexicon.files import write_lexicon
from bsnlp.sentiment.lexicon.induction import induce
from bsnlp.sentiment.lexicon.labels import LABELS, label_signs
from bsnlp.sentiment.lexicon.sources import augment, gather, synonym_sets
from bsnlp.tokenizer import LemmaTokenizer, resolve_tokenizer


@storable("sentiment.LexiconClassifier")
class LexiconClassifier(ClassifierMixin, TextEstimator):
    """Label texts "negative", "neutral" or "positive" by the polarities of their words. It needs no fitting.

    Parameters
    ----------
    lang : str
        One of `bsnlp.LANGUAGES`.
    lexicon : "bundled", path, dict or list of those
        A dict maps lemmas and phrases to polarities. In a list, later entries overrule earlier ones.
    method : {"rules", "paper"}
        ``"rules"`` handles negation, intensifiers, contrast, interjections, phrases and misspellings.
        ``"paper"`` sums the polarities of lemmas, as in the BSNLP 2013 paper on Lithuanian comments.
    parts_of_speech : collection of {"ADJ", "ADV", "NOUN", "VERB", "INTJ", "PHRASE"}, optional
        Use only the entries of these kinds.
    emoticons : bool
        Count emoticons and emoji.
    fold_diacritics : bool
        Read texts and entries as if typed without diacritics. The rules restore missing ones anyway.
    synonyms : path, dict or list of lists, optional
        Sets of synonyms. A new word takes the polarity of the entries in its set.
    induce : bool
        Let `fit` learn entries from labelled texts, on top of `lexicon`. ``lexicon={}`` starts from none.
    threshold : float
        Scores no further than this from zero are neutral.
    encoding : str, optional
        Of the files; by default it is detected.
    tokenizer : LemmaTokenizer, optional
        By default, dictionary mode for the rules and context mode for the paper's method.
    n_jobs : int, optional
        Workers, as in joblib.

    Attributes
    ----------
    entries_ : tuple of (term, polarity, pos, when_negated)
        Set by `fit`. A fitted classifier reads no files, so it can be saved and moved without them.
    classes_ : ndarray
        The three labels.

    Examples
    --------
    >>> LexiconClassifier("lt").predict(["Žiauriai geras filmas", "Filmas nepatiko."]).tolist()
    ['positive', 'negative']
    >>> LexiconClassifier("hr", lexicon=["bundled", {"ljut": 2}]).explain(["Umak je ljut."])[0].words
    (Evidence(text='ljut', start=8, end=12, weight=2.0, note=''),)
    """

    def __init__(
        self,
        lang: str,
        *,
        lexicon: Any = "bundled",
        method: str = "rules",
        parts_of_speech: Collection[str] | None = None,
        emoticons: bool = True,
        fold_diacritics: bool = False,
        synonyms: Any = None,
        induce: bool = False,
        threshold: float = 0.0,
        encoding: str | None = None,
        tokenizer: LemmaTokenizer | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.lang = lang
        self.lexicon = lexicon
        self.method = method
        self.parts_of_speech = parts_of_speech
        self.emoticons = emoticons
        self.fold_diacritics = fold_diacritics
        self.synonyms = synonyms
        self.induce = induce
        self.threshold = threshold
        self.encoding = encoding
        self.tokenizer = tokenizer
        self.n_jobs = n_jobs

    @property
    def classes_(self) -> np.ndarray:
        return np.array(LABELS)

    def fit(self, X: Iterable[str] | None = None, y: Iterable[Any] | None = None) -> Self:
        """Read the lexicon and, with ``induce=True``, learn entries from texts and their labels."""
        texts = [] if X is None else check_texts(X)
        labels = None if y is None else check_rows(y, "y")
        if labels is not None:
            check_same_length(texts, labels)
        entries = gather(self.lexicon, language(self.lang), self.encoding)
        if self.induce:
            if labels is None:
                raise InputError("induce=True learns from labelled texts. Call fit(texts, labels).")
            signs = label_signs(labels)
            mentions = map_batches(self._scorer(entries, choose=False).mentions, texts, self.n_jobs)
            entries = merge(entries, induce(mentions, signs))
        entries = self._augmented(entries)
        self._scorer(entries)
        self.entries_ = entries
        return self

    def decision_function(self, X: Iterable[str]) -> np.ndarray:
        """The summed polarity of each text: one number, below zero for a negative text."""
        scores = map_batches(self._scorer(self._entries()).scores, check_texts(X), self.n_jobs)
        return np.array(scores, dtype=float)

    def predict(self, X: Iterable[str]) -> np.ndarray:
        """The label of each text."""
        return self.classes_[self._signs(self.decision_function(X)) + 1]

    def explain(self, X: Iterable[str]) -> list[Explanation]:
        """For each text, its label and the words, phrases and emoticons that gave it."""
        texts = check_texts(X)
        found = map_batches(self._scorer(self._entries()).evidence, texts, self.n_jobs)
        signs = self._signs(np.array([score for score, _ in found])).tolist()
        explanations = []
        for text, sign, (_, words) in zip(texts, signs, found, strict=True):
            signed = (replace(word, weight=-word.weight) if sign < 0 else word for word in words)
            explanations.append(Explanation(text, LABELS[sign + 1], tuple(signed)))
        return explanations

    def score(self, X: Iterable[str], y: Iterable[Any], sample_weight: Any = None) -> float:
        """Accuracy. Labels may also be written as "neg", "neu" and "pos", or as -1, 0 and 1."""
        predicted, signs = self._signs(self.decision_function(X)), label_signs(check_rows(y, "y"))
        check_scored(predicted, signs)
        return float(np.average(predicted == signs, weights=sample_weight))

    def write_lexicon(self, path: StrPath) -> None:
        """Write the entries in use as a TSV, CSV or XLSX table, to be edited and given as `lexicon`."""
        write_lexicon(self._entries(), path)

    def _entries(self) -> tuple[Entry, ...]:
        if self.induce:
            check_is_fitted(self, "entries_")
        if hasattr(self, "entries_"):
            return self.entries_
        return self._augmented(gather(self.lexicon, language(self.lang), self.encoding))

    def _augmented(self, entries: tuple[Entry, ...]) -> tuple[Entry, ...]:
        if self.synonyms is None:
            return entries
        lang = language(self.lang)
        return augment(entries, synonym_sets(self.synonyms, lang, self.encoding), lang)

    def _scorer(self, entries: tuple[Entry, ...], *, choose: bool = True) -> BatchScorer:
        check_choice("method", self.method, ("rules", "paper"))
        for name in ("emoticons", "fold_diacritics", "induce"):
            check_choice(name, getattr(self, name), (False, True))
        check_number("threshold", self.threshold, 0)
        if choose and self.parts_of_speech is not None:
            entries = of_parts_of_speech(entries, self.parts_of_speech)
        # The paper folds after lemmatizing, which the scorer does.
        folds = self.fold_diacritics and self.method == "rules"
        mode = "dictionary" if self.method == "rules" else "context"
        tokenizer = resolve_tokenizer(self.lang, self.tokenizer, mode=mode, fold_diacritics=folds)
        return BatchScorer(tokenizer, self.lang, entries, self.method, self.emoticons, self.fold_diacritics)

    def _signs(self, scores: np.ndarray) -> np.ndarray:
        return (scores > self.threshold).astype(int) - (scores < -self.threshold)

    def _check_loaded(self) -> None:
        if hasattr(self, "entries_"):
            check_entries(self.entries_)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = tags.target_tags.required = bool(self.induce)
        return tags
