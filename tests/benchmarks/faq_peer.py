"""bm25s over simplemma's lemmas, as a FAQ ranker."""

import re
from functools import cache

import numpy as np
import simplemma

from tests.benchmarks.peers import import_peer


@cache
def _lemma(word, lang):
    return simplemma.lemmatize(word, lang=lang).lower()


class BM25:
    """Labelled queries are appended to their entry."""

    def __init__(self, lang, entries, labelled=()):
        self.lang = lang
        texts = [f"{each['question']} {each['answer']} {each.get('category') or ''}" for each in entries]
        for query, (position,) in labelled:
            texts[position] += " " + query
        self.size = len(texts)
        self.index = import_peer("bm25s").BM25()
        self.index.index(list(map(self.lemmas, texts)), show_progress=False)

    def lemmas(self, text):
        return [_lemma(word, self.lang) for word in re.findall(r"\w+", text.lower())]

    def scores(self, query):
        lemmas = self.lemmas(query)
        return self.index.get_scores(lemmas) if lemmas else np.zeros(self.size)

    def search(self, query, k=5):
        return self.index.retrieve([self.lemmas(query)], k=k, show_progress=False)
