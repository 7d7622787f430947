"""Whether a FAQ has anything to say to a query."""

import numpy as np
from scipy.special import expit

from bsnlp.faq.fields import Query, shares
from bsnlp.faq.index import Index

_COMMON = 5.0  # a word with less information than this is as frequent as "and", and proves nothing

# A logistic regression between queries and off-topic sentences, on FAQs of 3 to 286 entries in Russian and
# Czech. It leaves out idf and the other candidates, whose scale differs from one FAQ to the next.
_BIAS, _SHARE_FOUND, _AMOUNT_FOUND, _KEYNESS, _SHARE_ASKED = -9.9, 4.1, 2.2, 0.5, 6.8
# Fewer entries offer fewer chance matches, so a small FAQ needs less proof.
_SMALLNESS, _LARGE = 0.4, 300


def confidence(index: Index, query: Query, found: np.ndarray, covered: float) -> float:
    """From 0 to 1, given how well the best entry holds each query word and how much of it is asked."""
    information = (query.information - _COMMON).clip(min=0.1)
    weights = shares(information)
    # How much more often the FAQ uses each word than the language at large does.
    keyness = np.log1p(query.similarity**2 @ index.term_shares[query.terms] * np.exp(query.information))
    evidence = (
        _SHARE_FOUND * weights @ found**2
        + _AMOUNT_FOUND * np.log1p(information @ found**2)
        + _KEYNESS * weights @ keyness
        + _SHARE_ASKED * covered
        + _SMALLNESS * np.log(max(_LARGE / index.size, 1))
    )
    return float(expit(_BIAS + evidence))
