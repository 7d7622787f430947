"""Finding the negation that a lemma has dropped."""

from functools import cache

from bsnlp.lang import Language
from bsnlp.morphology.dictionary import dictionary
from bsnlp.morphology.forms import skeleton


def drops_negation(lang: Language, word: str, lemma: str, marked_negative: bool = False) -> bool:
    """Whether a lower-case word is negated while its lower-case lemma is not.

    `marked_negative` is a tagger's ``Polarity=Neg``, which words that keep their negation have too.
    """
    particle = lang.negation_prefixes[-1] if lang.negation_prefixes else lang.negations[0]
    if word == lemma or not (marked_negative or word[:1] == particle[0]):
        return False
    if lemma in lang.negations or word in lang.stop_words:
        return False
    bare, bare_lemma = skeleton(word), skeleton(lemma)
    prefixes = tuple(lang.negation_prefixes) or (particle,)
    for prefix in prefixes:
        if bare.startswith(prefix) and dictionary(lang.code).lookup(word[len(prefix) :]) == lemma:
            return True
        # The prefix comes first, or after a superlative's three letters: nej-ne-bezpečnější.
        if bare.find(prefix + bare_lemma[:3]) in (0, 3) and bare[:4] != bare_lemma[:4]:
            return True
    if bare_lemma[:2] == bare[:2]:
        return False
    if marked_negative or bare in _negated_forms(lang):
        return True
    return bare.startswith(tuple(lang.negation_prefixes)) and not bare.startswith(tuple(lang.false_negations))


@cache
def _negated_forms(lang: Language) -> frozenset[str]:
    return frozenset(map(skeleton, lang.negated_forms))
