"""AspectExtractor: from raw reviews to opinions."""

import os
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np

from bsnlp.base import TextEstimator, check_choice, check_number, check_same_length, check_texts
from bsnlp.errors import InputError
from bsnlp.io.registry import storable
from bsnlp.lang import language
from bsnlp.parallel import map_batches
from bsnlp.sentiment.aspects.acquisition import acquire, check_ratings, rating_signs
from bsnlp.sentiment.aspects.candidates import Candidates, Span, negation_near, parsed, tagging_tokenizer
from bsnlp.sentiment.aspects.opinion_lexicon import OpinionLexicon, as_lexicon
from bsnlp.sentiment.aspects.pairer import AspectCluePairer
from bsnlp.sentiment.aspects.spotting import spotter_for
from bsnlp.sentiment.lexicon.reading import Hit
from bsnlp.text import Document, Sentence, Token
from bsnlp.tokenizer import LemmaTokenizer

_LONGEST_SENTENCE = 100


class Opinion(NamedTuple):
    """One opinion of a review.

    Attributes
    ----------
    aspect : str or None
        The lemma of what it is about; None where that is left implicit.
    clue : str
        The lemma or phrase that expresses it.
    polarity : {"positive", "negative"}
        With any negation applied.
    negated : bool
    spans : ((int, int) or None, (int, int))
        The start and end in the review of the aspect, and of the clue.
    """

    aspect: str | None
    clue: str
    polarity: str
    negated: bool
    spans: tuple[Span | None, Span]


@storable("sentiment.AspectExtractor")
class AspectExtractor(TextEstimator):
    """Find what reviews praise and what they complain of. It works without `fit`, from the bundled lexicon.

    Parameters
    ----------
    lang : str
        One of `bsnlp.LANGUAGES`.
    lexicon : OpinionLexicon or path, optional
        Your own clues and aspects, in place of those that `fit` would acquire.
    unlisted_aspects : bool
        Let any noun be an aspect, and not only those of the lexicon.
    negation_window : int, optional
        Count a clue as negated if a negation is within so many tokens of it, as the paper does with 3.
        By default a negation's reach follows the clause.
    tokenizer : LemmaTokenizer, optional
        It is always run in context mode.
    n_jobs : int, optional
        Workers that analyse the reviews, as in joblib.

    Attributes
    ----------
    lexicon_ : OpinionLexicon
        The lexicon that was acquired or given.
    pairer_ : AspectCluePairer
        The SVM, if `fit` was given pairs, or else the rules.

    Examples
    --------
    >>> [opinions] = AspectExtractor("hr").predict(["Pizza je odlična, ali konobar nije ljubazan."])
    >>> [opinion[:4] for opinion in opinions]
    [('pizza', 'odličan', 'positive', False), ('konobar', 'ljubazan', 'negative', True)]
    """

    def __init__(
        self,
        lang: str,
        *,
        lexicon: OpinionLexicon | str | os.PathLike[str] | None = None,
        unlisted_aspects: bool = True,
        negation_window: int | None = None,
        tokenizer: LemmaTokenizer | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.lang = lang
        self.lexicon = lexicon
        self.unlisted_aspects = unlisted_aspects
        self.negation_window = negation_window
        self.tokenizer = tokenizer
        self.n_jobs = n_jobs

    def fit(
        self, X: Iterable[str], y: Iterable[float] | None = None, *, pairs: tuple[Any, Any] | None = None
    ) -> Self:
        """Acquire the lexicon of a domain and, given labelled pairs, learn to pair.

        Parameters
        ----------
        X : iterable of str
            Reviews.
        y : iterable of float, optional
            Their ratings, on any scale where more is better. Without them only aspects are acquired.
        pairs : (X, y), optional
            What `AspectCluePairer.fit` takes.
        """
        texts = self._checked(X)
        ratings = np.zeros(len(texts)) if y is None else check_ratings(y)
        check_same_length(texts, ratings)
        pairer = AspectCluePairer(self.lang, method="rules", tokenizer=self.tokenizer)
        if pairs is not None:
            if not (isinstance(pairs, tuple) and len(pairs) == 2):
                raise InputError("pairs must be a tuple (X, y), as AspectCluePairer.fit takes them.")
            pairer.set_params(method="svm").fit(*pairs)
        lang = language(self.lang)
        if self.lexicon is None:
            tokenizer = tagging_tokenizer(self.lang, self.tokenizer).set_params(n_jobs=self.n_jobs)
            self.lexicon_ = acquire(lang, tokenizer.analyze_batch(texts), rating_signs(ratings))
        else:
            self.lexicon_ = as_lexicon(self.lexicon, lang)
        self.pairer_ = pairer
        return self

    def predict(self, X: Iterable[str]) -> list[list[Opinion]]:
        """The opinions of each review, in the order of their clues."""
        texts = self._checked(X)
        return map_batches(partial(self._extract, self._lexicon()), texts, self.n_jobs)

    def score(self, X: Iterable[str], y: Iterable[float]) -> float:
        """The share of clearly good or bad reviews, by rating, whose opinions lean the same way."""
        signs, found = rating_signs(check_ratings(y)), self.predict(X)
        check_same_length(found, signs)
        leanings = np.sign([sum(1 if item.polarity == "positive" else -1 for item in row) for row in found])
        return float(np.mean(leanings[signs != 0] == signs[signs != 0])) if signs.any() else 0.0

    def _checked(self, X: Iterable[str]) -> list[str]:
        tagging_tokenizer(self.lang, self.tokenizer)
        check_choice("unlisted_aspects", self.unlisted_aspects, (False, True))
        if self.negation_window is not None:
            check_number("negation_window", self.negation_window, 0, integer=True)
        return check_texts(X)

    def _lexicon(self) -> OpinionLexicon:
        return self.lexicon_ if hasattr(self, "lexicon_") else as_lexicon(self.lexicon, language(self.lang))

    def _extract(self, lexicon: OpinionLexicon, texts: list[str]) -> list[list[Opinion]]:
        return self._opinions(lexicon, tagging_tokenizer(self.lang, self.tokenizer).analyze_batch(texts))

    def _opinions(
        self, lexicon: OpinionLexicon, documents: list[Document], *, pair: bool = True
    ) -> list[list[Opinion]]:
        spotter = spotter_for(lexicon, language(self.lang), any_noun=self.unlisted_aspects)
        spotted = [
            (review, tokens, hits, spotter.aspects(tokens, hits) if pair else {})
            for review, document in enumerate(documents)
            for tokens in _pieces(document)
            if (hits := spotter.clues(tokens))
        ]
        # Only a sentence with both a clue and an aspect is worth parsing.
        trees = parsed(self.lang, [Sentence(tokens if names else []) for _, tokens, _, names in spotted])
        sentences = [
            Candidates(tree, list(names), [(hit.start, hit.stop) for hit in hits])
            for tree, (_, _, hits, names) in zip(trees, spotted, strict=True)
        ]
        pairer = getattr(self, "pairer_", None) or AspectCluePairer(self.lang, method="rules")
        opinions: list[list[Opinion]] = [[] for _ in documents]
        for (review, tokens, hits, names), pairs in zip(spotted, pairer._pair(sentences), strict=True):
            aspects = list(names.items())
            for index, hit in enumerate(hits):
                targets = [aspects[aspect] for aspect, clue in pairs if clue == index]
                opinions[review] += self._opinions_of(tokens, hit, targets)
        return opinions

    def _opinions_of(self, tokens: list[Token], hit: Hit, targets: list[tuple[Span, str]]) -> list[Opinion]:
        def offsets(start: int, stop: int) -> Span:
            return tokens[start].start, tokens[stop - 1].end

        negated, score = hit.negated, hit.score
        if self.negation_window is not None and hit.polarity:
            # A phrase such as "ne valja" holds its own negation.
            clue = hit.start, hit.stop
            negated = hit.stop - hit.start == 1 and negation_near(
                language(self.lang), tokens, clue, self.negation_window
            )
            score = -hit.polarity if negated else hit.polarity
        polarity, where = "positive" if score > 0 else "negative", offsets(hit.start, hit.stop)
        found = [
            Opinion(name, hit.entry, polarity, negated, (offsets(*span), where)) for span, name in targets
        ]
        return found or [Opinion(None, hit.entry, polarity, negated, (None, where))]

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        return tags

    def _check_loaded(self) -> None:
        if hasattr(self, "lexicon_") and not (
            isinstance(self.lexicon_, OpinionLexicon) and isinstance(self.pairer_, AspectCluePairer)
        ):
            raise ValueError("its lexicon or its pairer is of another kind")


def _pieces(document: Document) -> Iterator[list[Token]]:
    """The sentences, with endless ones cut so that the work stays linear."""
    for sentence in document.sentences:
        for start in range(0, len(sentence), _LONGEST_SENTENCE):
            yield sentence[start : start + _LONGEST_SENTENCE]
