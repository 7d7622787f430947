"""The query expansion dictionary: checking the user's, and suggesting entries from labelled queries."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from bsnlp.base import check_texts
from bsnlp.errors import InputError
from bsnlp.faq.index import Index
from bsnlp.faq.words import Word, read_words
from bsnlp.tokenizer import LemmaTokenizer

_MATCHED = 0.5
_LEAST_QUERIES = 2
_LEAST_STRENGTH = 0.15
_MOST_PER_WORD = 2


def read_expansions(tokenizer: LemmaTokenizer, expansions: Any) -> dict[str, list[Word]]:
    """Map the keys of each listed word to the words that a query with it gains."""
    if expansions is None:
        return {}
    if not isinstance(expansions, Mapping):
        raise InputError("expansions must map a word to its related words, as in {'cijena': ['trošak']}.")
    table: dict[str, list[Word]] = {}
    for listed, related in expansions.items():
        texts = [related] if isinstance(related, str) else check_texts(related, f"expansions[{listed!r}]")
        if not isinstance(listed, str) or len(listed.split()) != 1:
            raise InputError(f"expansions has the key {listed!r}. Each key must be one word.")
        source, *targets = read_words(tokenizer, [listed, *texts])
        for key in {key for word in source for key in (word.term, word.form)}:
            table.setdefault(key, []).extend(word for words in targets for word in words)
    return table


def suggest(
    index: Index, labelled: Iterable[tuple[list[Word], list[int]]], count: int
) -> dict[str, list[str]]:
    """Pair query words that their entry lacks with words of its question that the query lacks."""
    lemmas = index.vocabulary.lemmas
    asked: Counter[str] = Counter()
    wanted: Counter[int] = Counter()
    together: Counter[tuple[str, int]] = Counter()
    for words, relevant in labelled:
        query = index.query(words)
        rows = np.array(relevant, dtype=np.intp)
        found = np.maximum(index.questions.overlap(query, rows)[0], index.answers.overlap(query, rows)[0])
        content = [(word.lemma, row) for row, word in enumerate(query.words) if not word.is_stop]
        missing = [
            lemma for lemma, row in content if found[row].max(initial=0) < _MATCHED and lemma.isalpha()
        ]
        matched = set(query.terms[query.similarity.max(axis=0, initial=0) >= _MATCHED].tolist())
        terms = {term for entry in relevant for term in index.questions.terms(entry).tolist()}
        unmet = [term for term in terms - matched - index.vocabulary.stop_terms if lemmas[term].isalpha()]
        asked.update(lemma for lemma, _ in content)
        wanted.update(unmet)
        together.update((lemma, term) for lemma in missing for term in unmet)

    # The Dice coefficient, less one sighting for chance.
    strength = {
        (lemma, lemmas[term]): 2 * (times - 1) / (asked[lemma] + wanted[term])
        for (lemma, term), times in together.items()
        if times >= _LEAST_QUERIES
    }
    suggested: dict[str, list[str]] = {}
    for lemma, related in sorted(strength, key=lambda pair: (-strength[pair], pair)):
        has_room = len(suggested[lemma]) < _MOST_PER_WORD if lemma in suggested else len(suggested) < count
        if has_room and strength[lemma, related] >= _LEAST_STRENGTH:
            suggested.setdefault(lemma, []).append(related)
    return suggested
