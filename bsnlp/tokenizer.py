"""LemmaTokenizer: the one door from raw text into every component."""

from collections.abc import Collection, Iterable
from functools import lru_cache
from operator import is_
from typing import TYPE_CHECKING, Any, Self

from sklearn.base import TransformerMixin

from bsnlp.base import TextEstimator, check_choice, check_rows, check_texts
from bsnlp.errors import InputError
from bsnlp.io.registry import storable
from bsnlp.lang import Language, language
from bsnlp.morphology.analyzer import Analyzer, Tagger
from bsnlp.parallel import map_batches
from bsnlp.text.document import Document, Sentence, Token
from bsnlp.text.normalize import normalizer
from bsnlp.text.segment import tokens_from_words

if TYPE_CHECKING:
    from bsnlp.morphology import MorphTagger

__all__ = ["LemmaTokenizer"]


@storable("tokenizer.LemmaTokenizer")
class LemmaTokenizer(TransformerMixin, TextEstimator):
    """Split text into sentences and tokens, and reduce the words to lemmas. It needs no fitting.

    Parameters
    ----------
    lang : str
        One of `bsnlp.LANGUAGES`; ``hbs`` and ``sh`` mean ``hr``.
    mode : {"context", "dictionary"}
        ``"context"`` tags each sentence, which gives parts of speech, features and the best lemmas.
        ``"dictionary"`` looks each word up alone: several times faster, with no tags for words.
    fold_diacritics : bool
        Read every text as if typed without diacritics, and give terms without them.
    stop_words : bool or collection of str
        Leave the language's function words, or these words, out of the terms. Negations always stay.
    abbreviations : collection of str, optional
        Further abbreviations, after which a full stop does not end the sentence.
    tagger : MorphTagger, optional
        A tagger of your own for context mode, in place of the bundled one.
    n_jobs : int, optional
        Workers for `transform` and `analyze_batch`, as in joblib.

    Examples
    --------
    >>> tokenizer = LemmaTokenizer("hr")
    >>> tokenizer("Racunala nisu radila!")
    ['računalo', 'ne', 'biti', 'raditi']
    >>> [(token.text, token.start, token.end) for token in tokenizer.analyze("Hvala :)").tokens]
    [('Hvala', 0, 5), (':)', 6, 8)]
    """

    def __init__(
        self,
        lang: str,
        *,
        mode: str = "context",
        fold_diacritics: bool = False,
        stop_words: bool | Collection[str] = False,
        abbreviations: Collection[str] | None = None,
        tagger: "MorphTagger | None" = None,
        n_jobs: int | None = None,
    ) -> None:
        self.lang = lang
        self.mode = mode
        self.fold_diacritics = fold_diacritics
        self.stop_words = stop_words
        self.abbreviations = abbreviations
        self.tagger = tagger
        self.n_jobs = n_jobs

    def fit(self, X: Iterable[str] | None = None, y: object = None) -> Self:
        """Check the settings and the texts. Nothing is learned."""
        self._analyzer()
        if isinstance(X, str | Collection):
            check_texts(X)
        return self

    def __call__(self, text: str) -> list[str]:
        """The terms of one text: its lemmas in lower case, without punctuation."""
        return self._transform([_one_text(text, "transform")])[0]

    def transform(self, X: Iterable[str]) -> list[list[str]]:
        """The terms of each text."""
        # A look-up is so quick that small batches would be mostly overhead.
        batch_size = 4096 if self.mode == "dictionary" else 256
        return map_batches(self._transform, check_texts(X), self.n_jobs, batch_size)

    def analyze(self, text: str) -> Document:
        """The sentences and tokens of one text."""
        return self._analyzer().analyze([_one_text(text, "analyze_batch")])[0]

    def analyze_batch(self, texts: Iterable[str]) -> list[Document]:
        """The documents of many texts. They are shared through a cache: copy a token before changing it."""
        return self._cached_documents(check_texts(texts, "texts"), self.n_jobs)

    def analyze_words(self, sentences: Iterable[Iterable[str]]) -> list[Sentence]:
        """Analyse sentences that are already split into words; offsets are as if joined by spaces."""
        rows = [
            check_texts(row, f"sentence {index}")
            for index, row in enumerate(check_rows(sentences, "sentences"))
        ]
        tokens = [tokens_from_words(words) for words in rows]
        self._analyzer().annotate(tokens)
        texts = map(" ".join, rows)
        return [Sentence(row, text, 0, len(text)) for row, text in zip(tokens, texts, strict=True)]

    def terms(self, token: Token) -> tuple[str, ...]:
        """What an analysed token adds to the terms: nothing, its lemma, or a negation and its lemma."""
        return self._analyzer().terms(token)

    def _transform(self, texts: list[str]) -> list[list[str]]:
        analyzer = self._analyzer()
        if self.mode == "dictionary":
            return analyzer.dictionary_terms(texts)
        return [analyzer.terms_of(document.tokens) for document in self._cached_documents(texts, None)]

    def _analyze(self, texts: list[str]) -> list[Document]:
        return self._analyzer().analyze(texts)

    def _cached_documents(self, texts: list[str], n_jobs: int | None) -> list[Document]:
        cache = self._analyzer().documents
        known = {text: document for text in texts if (document := cache.get(text)) is not None}
        missing = [text for text in dict.fromkeys(texts) if text not in known]
        for document in map_batches(self._analyze, missing, n_jobs):
            known[document.text] = document
            cache.add(document)
        return [known[text] for text in texts]

    def _analyzer(self) -> Analyzer:
        check_choice("mode", self.mode, ("context", "dictionary"))
        check_choice("fold_diacritics", self.fold_diacritics, (False, True))
        listed = isinstance(self.stop_words, Iterable)
        stop_words = tuple(check_texts(self.stop_words, "stop_words")) if listed else bool(self.stop_words)
        added = () if self.abbreviations is None else tuple(check_texts(self.abbreviations, "abbreviations"))
        tagger = None if self.tagger is None else _OwnTagger(self.tagger)
        return _analyzer(language(self.lang), self.mode, self.fold_diacritics, stop_words, added, tagger)

    def __sklearn_clone__(self) -> Self:
        # The default would hand on an unfitted copy of the tagger.
        return type(self)(**self.get_params(deep=False))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        return tags


class _OwnTagger:
    """A user's tagger as a cache key, which changes when the tagger is refitted."""

    def __init__(self, tagger: "MorphTagger") -> None:
        if not hasattr(tagger, "annotate"):
            raise InputError(f"tagger is {type(tagger).__name__}. Give a fitted MorphTagger, or None.")
        self.annotate = tagger.annotate
        self._identity = tagger, getattr(tagger, "weights_", None)

    def __hash__(self) -> int:
        return id(self._identity[0])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _OwnTagger) and all(map(is_, self._identity, other._identity))


def _one_text(text: object, batch_method: str) -> str:
    if isinstance(text, str):
        return text
    many = isinstance(text, Collection) and not isinstance(text, bytes)
    remedy = f"Use {batch_method} for many texts." if many else "Drop such rows or fill them with ''."
    raise InputError(f"Expected a text but got {type(text).__name__}. {remedy}")


@lru_cache(maxsize=8)
def _analyzer(
    facts: Language,
    mode: str,
    fold_diacritics: bool,
    stop_words: bool | tuple[str, ...],
    abbreviations: tuple[str, ...],
    tagger: Tagger | None,
) -> Analyzer:
    if isinstance(stop_words, tuple):
        stopped = frozenset(normalizer(facts.code)(word).lower() for word in stop_words)
    else:
        stopped = facts.stop_words if stop_words else frozenset()
    tagger = (tagger or _bundled_tagger(facts)) if mode == "context" or not facts.dictionary_code else None
    return Analyzer(
        facts,
        tagger=tagger,
        in_context=mode == "context" and tagger is not None,
        fold_diacritics=fold_diacritics,
        stop_words=stopped,
        abbreviations=abbreviations,
    )


def _bundled_tagger(lang: Language) -> Tagger | None:
    if not lang.path("tagger.bsnlp").exists():
        return None
    from bsnlp.morphology import MorphTagger

    return MorphTagger.pretrained(lang.code)


def resolve_tokenizer(lang: str, tokenizer: LemmaTokenizer | None, **defaults: Any) -> LemmaTokenizer:
    """The tokenizer that an estimator was given or, without one, a new one with the estimator's defaults."""
    facts = language(lang)
    if tokenizer is None:
        return LemmaTokenizer(facts.code, **defaults)
    if not isinstance(tokenizer, LemmaTokenizer):
        raise InputError(f"tokenizer is {type(tokenizer).__name__}. Give a LemmaTokenizer, or None.")
    own = language(tokenizer.lang)
    if (own.dictionary_code or own.code) != (facts.dictionary_code or facts.code):
        raise InputError(f"The tokenizer is for {own.name}, not {facts.name}. Give both the same lang.")
    return tokenizer
