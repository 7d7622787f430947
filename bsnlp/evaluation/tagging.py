"""Accuracy of parts of speech, features and lemmas."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from bsnlp.errors import InputError
from bsnlp.text import Sentence, Token
from bsnlp.text.normalize import fold

# The features that the CoNLL 2018 shared task scores as UFeats.
_UNIVERSAL = (
    *("PronType", "NumType", "Poss", "Reflex", "Foreign", "Abbr"),
    *("Gender", "Animacy", "Number", "Case", "Definite", "Degree"),
    *("VerbForm", "Mood", "Tense", "Aspect", "Voice", "Evident", "Polarity", "Person", "Polite"),
)


class TaggingAccuracy(NamedTuple):
    """Shares of tokens, from 0 to 1."""

    upos: float
    feats: float
    lemma: float


def tagging_accuracy(
    gold: Sequence[Sequence[Token] | Sentence],
    predicted: Sequence[Sequence[Token] | Sentence],
    *,
    fold_diacritics: bool = False,
) -> TaggingAccuracy:
    """Compare two taggings of the same words.

    Features count as right when all the universal ones agree, as in the CoNLL 2018 shared task.
    Lemmas are compared without regard to letter case and ё, and with `fold_diacritics` to diacritics.

    Examples
    --------
    >>> gold = [[Token("стали", lemma="сталь", upos="NOUN"), Token("!", lemma="!", upos="PUNCT")]]
    >>> tagging_accuracy(gold, [[Token("стали", lemma="стать", upos="VERB"), gold[0][1]]])
    TaggingAccuracy(upos=0.5, feats=1.0, lemma=0.5)
    """
    if list(map(len, gold)) != list(map(len, predicted)):
        raise InputError("The two taggings differ in their numbers of words. Tag the gold words themselves.")
    pairs = [pair for sentences in zip(gold, predicted, strict=True) for pair in zip(*sentences, strict=True)]
    if not pairs or not all(isinstance(token, Token) for pair in pairs for token in pair):
        raise InputError("There are no tagged tokens to score. Read a treebank with bsnlp.text.read_conllu.")

    def share(view: Callable[[Token], object]) -> float:
        return sum(view(right) == view(given) for right, given in pairs) / len(pairs)

    spell = fold if fold_diacritics else str
    return TaggingAccuracy(
        share(lambda token: token.upos),
        share(lambda token: list(map(token.feats.get, _UNIVERSAL))),
        share(lambda token: spell(token.lemma.lower().replace("ё", "е"))),
    )
