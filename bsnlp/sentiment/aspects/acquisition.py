"""The paper's first step: clues and aspects from rated reviews."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any

import numpy as np

from bsnlp.base import check_number, check_rows
from bsnlp.lang import Language
from bsnlp.morphology.frequency import frequency
from bsnlp.sentiment.aspects.opinion_lexicon import OpinionLexicon
from bsnlp.sentiment.aspects.spotting import Spotter
from bsnlp.sentiment.lexicon.entries import bundled_entries
from bsnlp.sentiment.lexicon.induction import induce
from bsnlp.sentiment.lexicon.rules import lexicon_scorer
from bsnlp.text import Document, Token

# Shares of the rating scale: the paper's 2.5 and 4 on a scale from 0.5 to 6.
_NEGATIVE_BELOW, _POSITIVE_ABOVE = 0.36, 0.64
# The log-odds that an adjective or adverb needs to become a clue. Complaints tell stories, so their verbs
# lean negative without judging anything; nouns that lean are the aspects complained of.
_LEAST_ODDS = {"ADJ": 1.8, "ADV": 2.5}
_LEAST_CLUE_REVIEWS = 5
# Above this frequency in the language at large, an unlisted word is too ordinary to be a verdict.
_ORDINARY = {"ADJ": 1e-4, "ADV": 2e-5}
_CONTRADICTING_ODDS = 1.5
_REACH = 3
_LEAST_ASPECT_SHARE = 0.12


def check_ratings(y: Any) -> np.ndarray:
    ratings = check_rows(y, "y")
    for index, rating in enumerate(ratings):
        check_number(f"Row {index} of y, the rating", rating, -1e12, 1e12)
    return np.array(ratings, dtype=np.float64)


def rating_signs(ratings: np.ndarray) -> np.ndarray:
    """1 for the upper third or so of the scale in use, -1 for the lower, and 0 between."""
    if not len(ratings) or not np.ptp(ratings):
        return np.zeros(len(ratings), int)
    shares = (ratings - ratings.min()) / np.ptp(ratings)
    return (shares > _POSITIVE_ABOVE).astype(int) - (shares < _NEGATIVE_BELOW)


def acquire(lang: Language, documents: Sequence[Document], signs: np.ndarray) -> OpinionLexicon:
    """The bundled clues, amended by what the ratings show, and the nouns that keep their company."""
    clues = {"!" * entry.when_negated + entry.term: entry.polarity for entry in bundled_entries(lang)}
    lemma_reviews = Counter(
        lemma for document in documents for lemma in {token.lemma.lower() for token in document.tokens}
    )
    if {-1, 1} <= set(signs):
        clues |= _domain_clues(lang, documents, signs, lemma_reviews)
    spotter = Spotter(OpinionLexicon(clues), lang, any_noun=True)
    counts: Counter[str] = Counter()
    near_clue: Counter[str] = Counter()
    for document in documents:
        found, near = set(), set()
        for sentence in document.sentences:
            hits = spotter.clues(sentence.tokens)
            found |= {hit.entry for hit in hits}
            reached = {at for hit in hits for at in _clause_around(sentence.tokens, hit.start, hit.stop)}
            nouns = spotter.aspects(sentence.tokens, hits).items()
            near |= {name for (at, _), name in nouns if at in reached and _is_bare(sentence.tokens, at)}
        counts.update(found)
        near_clue.update(near)
    least = 2 + len(documents) // 1500
    aspects = [
        name
        for name, count in sorted(near_clue.items(), key=lambda item: (-item[1], item[0]))
        if count >= max(least, _LEAST_ASPECT_SHARE * lemma_reviews[name]) and name not in clues
    ]
    counts.update({name: lemma_reviews[name] for name in aspects})
    ordered = dict(sorted(clues.items(), key=lambda item: (-counts[item[0]], item[0])))
    return OpinionLexicon(ordered, aspects, counts=dict(sorted((+counts).items())))


def _domain_clues(
    lang: Language, documents: Sequence[Document], signs: np.ndarray, lemma_reviews: Counter[str]
) -> dict[str, float]:
    scorer, share = lexicon_scorer(lang.code), frequency(lang.code)
    tags = Counter((token.lemma.lower(), token.upos) for document in documents for token in document.tokens)
    usual_tags = {lemma: upos for (lemma, upos), _ in reversed(tags.most_common())}
    found = {}
    for entry in induce(map(scorer.mentions, documents), signs.tolist()):
        known = scorer.polarity(entry.term)
        odds, upos = abs(entry.polarity), usual_tags[entry.term]
        if lemma_reviews[entry.term] < _LEAST_CLUE_REVIEWS or upos not in _LEAST_ODDS:
            continue
        if known * entry.polarity < 0 and odds >= _CONTRADICTING_ODDS:
            found[entry.term] = 0.0
        elif not known and odds >= _LEAST_ODDS[upos] and share(entry.term) < _ORDINARY[upos]:
            found[entry.term] = float(np.sign(entry.polarity))
    return found


def _clause_around(tokens: Sequence[Token], start: int, stop: int) -> Iterator[int]:
    for side in (
        range(start - 1, max(start - _REACH, 0) - 1, -1),
        range(stop, min(stop + _REACH, len(tokens))),
    ):
        yield from takewhile(lambda at: tokens[at].upos not in ("PUNCT", "CCONJ", "SCONJ", "ADP"), side)


def _is_bare(tokens: Sequence[Token], at: int) -> bool:
    """Whether the noun can be a subject or an object, rather than a time or an amount."""
    before = tokens[at - 1].upos if at else ""
    return tokens[at].feats.get("Case", "Nom") in ("Nom", "Acc") and before not in ("ADP", "NUM")
