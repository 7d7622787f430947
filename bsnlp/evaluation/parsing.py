"""Attachment scores of dependency trees."""

from collections.abc import Iterable
from typing import NamedTuple

from bsnlp.errors import InputError
from bsnlp.text import Token


class AttachmentScores(NamedTuple):
    """Shares of words, from 0 to 1, with the right head (`uas`) and also the right relation (`las`)."""

    uas: float
    las: float


def attachment_scores(
    gold: Iterable[Iterable[Token]], predicted: Iterable[Iterable[Token]]
) -> AttachmentScores:
    """Compare two sets of trees over the same words. Punctuation and subtypes of relations do not count.

    Examples
    --------
    >>> gold = [[Token("Pada", head=0, deprel="root"), Token("kiša", head=1, deprel="nsubj")]]
    >>> attachment_scores(gold, [[gold[0][0], Token("kiša", head=1, deprel="obj")]])
    AttachmentScores(uas=1.0, las=0.5)
    """
    right, given = [list(tokens) for tokens in gold], [list(tokens) for tokens in predicted]
    if list(map(len, right)) != list(map(len, given)):
        raise InputError("The two sets of trees differ in their numbers of words. Parse the gold words.")
    words = heads = labels = 0
    for sentences in zip(right, given, strict=True):
        for expected, found in zip(*sentences, strict=True):
            if expected.upos != "PUNCT":
                words += 1
                if expected.head == found.head:
                    heads += 1
                    labels += expected.deprel.partition(":")[0] == found.deprel.partition(":")[0]
    if not words:
        raise InputError("There are no words to score. Read a treebank with bsnlp.text.read_conllu.")
    return AttachmentScores(heads / words, labels / words)
