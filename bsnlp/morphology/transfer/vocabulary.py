"""Every reading of every word that we know of, with an estimate of how often it occurs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from bsnlp.lang import Language
from bsnlp.morphology.forms import WordForms
from bsnlp.morphology.transfer.lexemes import Evidence, find_lexemes
from bsnlp.morphology.transfer.notation import Notation, Paradigm, Reading
from bsnlp.morphology.transfer.rates import share_out

# Further down, a frequency list is mostly misspellings, which attest paradigms by chance.
_MAX_LISTED_WORDS = 100_000
_UNLISTED_FUNCTION_WORD = 1e-5
# Listed words that compete with open classes are irregular, so they take more examples to learn.
_LISTED_BOOST = 3
# Their weight beside that of the true names.
_NOUNS_AS_NAMES = 0.2
# Frequencies are raised to this power, so that a corpus of modest size shows the rarer words too.
_FLATTENING = 0.65


def build_vocabulary(lang: Language) -> list[Reading]:
    """Readings whose weights are in proportion to how often a made-up corpus should use them."""
    notation = Notation(lang)
    evidence, names = _gather_evidence(lang)
    closed = list(notation.closed_class())
    taken = _closed_shares(closed)
    inflected = {each.form for each in closed if each.upos in ("NOUN", "VERB", "ADJ", "ADV")}
    function_words = {form for form, share in taken.items() if share > 0.85} - inflected
    lexemes = find_lexemes(notation.paradigms("lemmas"), evidence, function_words)
    known = {*taken, *(reading.form for lexeme in lexemes for reading in lexeme)}
    unknown = sorted({*evidence.frequencies, *evidence.lemmas.values()} - known - names)
    guessed = list(_by_pattern(notation.paradigms("guesses"), unknown))
    known.update(reading.form for reading in guessed)
    # What is frequent, yet neither in the dictionary nor inflected, is mostly names.
    names.update(word for word in unknown if word not in known and word not in evidence.lemmas)
    named = _by_pattern(notation.paradigms("names"), sorted(name for name in names if len(name) > 2))
    lexemes += [[reading] for reading in (*guessed, *named)]

    vocabulary = []
    for each in closed:
        frequency = evidence.frequencies.get(each.form.rstrip("."), _UNLISTED_FUNCTION_WORD)
        share = each.weight / max(taken[each.form], 1) * (1 if each.roles else _LISTED_BOOST)
        vocabulary.append(replace(each, weight=share * frequency**_FLATTENING))
    for each, share, frequency in share_out(lexemes, evidence):
        if (left := 1 - taken.get(each.form, 0)) > 0.001:
            vocabulary.append(replace(each, weight=left * share * frequency**_FLATTENING))
    return vocabulary + _nouns_as_names(vocabulary, notation.paradigms("names"))


def _nouns_as_names(vocabulary: list[Reading], paradigms: list[Paradigm]) -> list[Reading]:
    """Any noun may be somebody's name, and a rare one with a capital in mid-sentence mostly is."""
    nouns = sorted({each.lemma for each in vocabulary if each.upos == "NOUN" and each.lemma.isalpha()})
    weight = _NOUNS_AS_NAMES * sum(each.weight for each in vocabulary if each.upos == "PROPN") / len(nouns)
    return [replace(each, weight=weight) for each in _by_pattern(paradigms, nouns)]


def _gather_evidence(lang: Language) -> tuple[Evidence, set[str]]:
    """The evidence on common words, and the names that the dictionary lists, in lower case."""
    import wordfreq

    letters = set(lang.letters) | {"-"}
    forms = WordForms(lang)
    lemmas, names = {}, set()
    for form, lemma in map(forms.table.entry, range(len(forms.table))):
        if form.islower() and letters.issuperset(form):
            lemmas[form] = forms.standard(lemma).lower()
        elif form.istitle() and form.lower() == lemma.lower():
            names.add(form.lower())
    listed = wordfreq.get_frequency_dict(lang.frequency_code).items()
    frequencies = dict(
        islice(((word, share) for word, share in listed if letters.issuperset(word)), _MAX_LISTED_WORDS)
    )
    return Evidence(lemmas, frequencies), names


def _by_pattern(paradigms: list[Paradigm], words: Iterable[str]) -> Iterator[Reading]:
    for word in words:
        fitting = next((paradigm for paradigm in paradigms if paradigm.pattern.fullmatch(word)), None)
        if fitting is not None:
            yield replace(fitting.readings[0], form=word, lemma=word)


def _closed_shares(closed: list[Reading]) -> dict[str, float]:
    """How much of each form its listed readings claim. One that is listed for several roles counts once."""
    analyses: dict[str, dict[tuple[str, str], float]] = defaultdict(dict)
    for each in closed:
        analysis = each.upos, str(sorted(each.feats.items()))
        analyses[each.form][analysis] = max(each.weight, analyses[each.form].get(analysis, 0))
    return {form: sum(shares.values()) for form, shares in analyses.items()}
