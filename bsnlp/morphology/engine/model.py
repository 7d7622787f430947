"""The three stages put together, with what is known of each word cached."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from operator import itemgetter
from threading import Lock
from typing import Any, NamedTuple

from bsnlp.lang import Language
from bsnlp.morphology.engine.chain import MAX_WORDS, Chain
from bsnlp.morphology.engine.guesser import Guesser
from bsnlp.morphology.engine.lemmas import LemmaRanker
from bsnlp.morphology.engine.reader import Reader
from bsnlp.morphology.engine.tagset import Tagset
from bsnlp.morphology.engine.vocabulary import Vocabulary, Word
from bsnlp.text.document import Feats, Token

# Running each stage over many words at a time keeps its tables in the processor's cache.
_BATCH_TOKENS = 20_000


class Analysis(NamedTuple):
    """One reading of a token. `score` is the natural logarithm of its probability in the sentence."""

    lemma: str
    upos: str
    feats: Mapping[str, str]
    score: float


class Model:
    """Tags sentences with the weights that training made. Raises ValueError if they are unsound."""

    def __init__(self, lang: Language, weights: Mapping[str, Any]) -> None:
        tagset = Tagset(weights["tags"])
        guesser = Guesser(tagset, weights["guesser"])
        self._chain = Chain(tagset, weights["chain"])
        reader = Reader(lang, weights["inventory"], tagset)
        ranker = LemmaRanker(tagset, reader.witness, weights["lemmas"])
        self._vocabulary = Vocabulary(lang, tagset, reader, guesser, ranker)
        # The kernels work in buffers of their own.
        self._lock = Lock()

    def annotate(self, sentences: Iterable[Sequence[Token]]) -> None:
        for pieces in _batches(sentences):
            with self._lock:
                found = self._vocabulary.look_up(pieces)
                chosen = [self._chain.best(words) for words in found]
                for piece, words, tags in zip(pieces, found, chosen, strict=True):
                    self._vocabulary.annotate(piece, words, tags)

    def candidates(self, sentences: Sequence[Sequence[Token]], k: int) -> list[list[list[Analysis]]]:
        found = []
        for pieces in _batches(sentences):
            with self._lock:
                for piece, words in zip(pieces, self._vocabulary.look_up(pieces), strict=True):
                    scored = self._chain.scored(words)
                    for token, word, tags in zip(piece, words, scored, strict=True):
                        best = sorted(tags, key=itemgetter(1), reverse=True)[:k]
                        found.append(self._analyses(token, word, best))
        rest = iter(found)
        return [list(islice(rest, len(tokens))) for tokens in sentences]

    def forget(self) -> None:
        """Empty the caches of words."""
        self._vocabulary.forget()

    def _analyses(self, token: Token, word: Word, tags: list[tuple[int, float]]) -> list[Analysis]:
        # Tags that a rule overrides can come out alike.
        distinct: dict[tuple[str, str, Feats], float] = {}
        for tag, score in tags:
            distinct.setdefault(self._vocabulary.reading(token, word, tag), score)
        return [Analysis(*reading, score) for reading, score in distinct.items()]


def _batches(sentences: Iterable[Sequence[Token]]) -> Iterator[list[Sequence[Token]]]:
    """Lists of sentences, long ones in pieces."""
    pieces: list[Sequence[Token]] = []
    size = 0
    for tokens in sentences:
        for start in range(0, len(tokens), MAX_WORDS):
            pieces.append(tokens[start : start + MAX_WORDS])
            size += len(pieces[-1])
            if size >= _BATCH_TOKENS:
                yield pieces
                pieces, size = [], 0
    yield pieces
