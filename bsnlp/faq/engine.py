"""The default ranker at work: the index, the embedding and the blend, from text to scores."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from bsnlp.faq import learning
from bsnlp.faq.blend import PRIOR_WEIGHTS, compare
from bsnlp.faq.confidence import confidence
from bsnlp.faq.embedding import Embedding
from bsnlp.faq.entries import Entry, Match
from bsnlp.faq.expansions import read_expansions
from bsnlp.faq.fields import TINY, Query, shares
from bsnlp.faq.index import Index
from bsnlp.faq.words import read_queries, read_words, wording
from bsnlp.parallel import stream_batches
from bsnlp.tokenizer import LemmaTokenizer

_TEMPERATURE = 2.0  # softens the blend's odds, so that a runner-up's score stays readable
_WORTH_SHOWING = 0.45


class Engine:
    """Built from a fitted ranker's plain state. `labelled` holds (query, positions of its entries)."""

    def __init__(
        self,
        tokenizer: LemmaTokenizer,
        entries: Sequence[Entry],
        labelled: Sequence[tuple[str, list[int]]],
        expansions: Any,
        embedding: Any,
        n_jobs: int | None,
    ) -> None:
        self._tokenizer = tokenizer
        self._labelled = labelled
        related = read_expansions(tokenizer, expansions)
        texts = (text for entry in entries for text in (entry.question, entry.answer, entry.category or ""))
        words = stream_batches(partial(read_words, tokenizer), texts, n_jobs, batch_size=1500)
        phrasings = read_queries(tokenizer, [query for query, _ in labelled])
        self.index = Index(
            wording(tokenizer.lang),
            iter(lambda: list(islice(words, 3)), []),
            [(phrasing, owners) for phrasing, (_, owners) in zip(phrasings, labelled, strict=True)],
            {key: [word.term for word in listed] for key, listed in related.items()},
        )
        self._embedding = None if embedding is None else Embedding(embedding, tokenizer, entries)

    def learn(self) -> dict[str, float]:
        if self.index.phrasings is None:
            return dict(PRIOR_WEIGHTS)
        count = len(self._labelled)
        sources = np.linspace(0, count - 1, min(count, learning.MAX_QUERIES)).astype(int).tolist()
        queries = self._read([self._labelled[source][0] for source in sources])
        examples = [
            example
            for source, (query, embedded) in zip(sources, queries, strict=True)
            for example in learning.examples(self.index, source, query, self._labelled[source][1], embedded)
        ]
        return learning.learn_weights(examples, len(self.index.phrasings.entries) / self.index.size)

    def scores(self, texts: list[str], weights: np.ndarray) -> Iterator[np.ndarray]:
        """For each text, a score for every entry. The best is the confidence that the FAQ has an answer."""
        for query, embedded in self._read(texts):
            stage = self.index.first_stage(query)
            candidates = compare(self.index, query, stage, embedded)
            if not len(candidates.entries):
                yield np.zeros(self.index.size)
                continue
            blended = candidates.features @ weights
            best = blended.argmax()
            sure = confidence(self.index, query, candidates.found[:, best], candidates.covered[best])
            reranked = sure * np.exp((blended - blended[best]) / _TEMPERATURE)
            # The rest keep the first stage's order, below every candidate.
            scores = stage.scores.astype(float) * (
                0.5 * reranked.min() / max(float(stage.scores.max()), TINY)
            )
            scores[candidates.entries] = reranked
            yield scores

    def explain(
        self, text: str, hits: Sequence[tuple[int, Entry]]
    ) -> Iterator[tuple[tuple[Match, ...], str | None]]:
        """For each (position, entry), the words that match the query, and its closest phrasing."""
        query = self.index.query(read_queries(self._tokenizer, [text])[0])
        for position, entry in hits:
            phrasing = self._closest_phrasing(query, position)
            texts = [entry.question, entry.answer, entry.category or "", phrasing or ""]
            names = ("question", "answer", "category", "phrasing")
            matches = (
                match
                for name, field in zip(names, texts, strict=True)
                for match in self._matches(text, query, name, field)
            )
            yield tuple(matches), phrasing

    def _read(self, texts: list[str]) -> Iterator[tuple[Query, np.ndarray | None]]:
        embedding = self._embedding
        vectors = embedding.encode(texts) if embedding and texts else None
        for row, words in enumerate(read_queries(self._tokenizer, texts)):
            embedded = embedding.scores(vectors[row]) if embedding and vectors is not None and words else None
            yield self.index.query(words), embedded

    def _matches(self, text: str, query: Query, name: str, field: str) -> Iterator[Match]:
        content = np.array([not word.is_stop for word in query.words], dtype=bool)
        if not (field and len(query.terms)):
            return
        similarity = query.similarity * content[:, None] if content.any() else query.similarity
        askers, best = similarity.argmax(axis=0).tolist(), similarity.max(axis=0).tolist()
        ids, end = self.index.vocabulary.ids, 0
        for word in read_words(self._tokenizer, [field])[0]:
            slot = query.slots[ids[word.term]] if word.term in ids else -1
            if slot >= 0 and best[slot] >= _WORTH_SHOWING and word.start >= end:
                asker, end = query.words[askers[slot]], word.end
                typed = text[asker.start : asker.end]
                yield Match(typed, field[word.start : end], name, word.start, end, round(best[slot], 2))

    def _closest_phrasing(self, query: Query, position: int) -> str | None:
        phrasings = self.index.phrasings
        if phrasings is None:
            return None
        rows, _ = phrasings.rows(np.array([position]))
        found, covered = phrasings.field.overlap(query, rows)
        closeness = shares(query.information) @ found * covered
        return self._labelled[phrasings.source[rows[closeness.argmax()]]][0] if closeness.any() else None
