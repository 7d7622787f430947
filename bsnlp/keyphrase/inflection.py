"""The nominative of one word, made from the endings in ``keyphrase.toml`` and checked in the dictionary."""

from collections.abc import Mapping

from bsnlp.keyphrase.grammar import grammar
from bsnlp.lang import language
from bsnlp.morphology.dictionary import dictionary
from bsnlp.morphology.frequency import frequency
from bsnlp.text import Feats
from bsnlp.text.normalize import normalizer, serbian_latin

_FROM_LATIN = {serbian_latin(letter): letter for letter in "љњџабвгдђежзијклмнопрстћуфхцчш"}


def nominative_adjective(lang: str, form: str, lemma: str, feats: Mapping[str, str]) -> str | None:
    """`feats` has the gender and number of the noun. None if the form cannot be had with confidence."""
    rules = _rules(grammar(lang).adjectives, feats)
    if feats.get("Degree", "Pos") != "Pos":
        lemma = ""  # a form made from the lemma would lose the degree
    stems = _stems(form, grammar(lang).adjective_endings)
    endings = [rule for rule in rules if ">" not in rule]
    guesses = [stem + ending for stem in stems for ending in endings]
    return (
        _rewrite(rules, form, lemma)
        or _confirmed(lang, guesses, form, lemma)
        or next(filter(dictionary(lang).lookup_any_case, guesses), None)
        or (guesses[0] if len(guesses) == 1 else None)
    )


def nominative_plural(lang: str, form: str, lemma: str, feats: Mapping[str, str]) -> str | None:
    rules = _rules(grammar(lang).plurals, feats)
    endings = [rule for rule in rules if ">" not in rule]
    in_use = frequency(lang)
    if rewritten := _rewrite(rules, form, lemma):
        irregular = any(rule.startswith(f"{lemma}>") for rule in rules)
        unchecked = irregular or not language(lang).dictionary_code
        if unchecked or in_use(rewritten) or _confirmed(lang, [rewritten], form, lemma):
            return rewritten
    stems = _stems(form, grammar(lang).plural_endings)[:1]
    # The dictionary has one lemma for a form, so it cannot confirm a plural that is also another word.
    regular = lemma + endings[0] if endings and stems == [lemma] and in_use(lemma + endings[0]) else None
    if lemma[:-2] == form[: len(lemma) - 2]:
        stems += [lemma, lemma[:-1]]
    return _confirmed(lang, [stem + ending for stem in stems for ending in endings], form, lemma) or regular


def spell_like(lang: str, word: str, model: str) -> str:
    """Write a lower-case word with the script, capitals and optional letters (ё) of another of its forms."""
    normalize = normalizer(lang)
    if language(lang).transliterate and serbian_latin(model) != model:
        for latin, cyrillic in _FROM_LATIN.items():
            word = word.replace(latin, cyrillic)
    shared = 0
    for ours, theirs in zip(word, model, strict=False):
        if ours != theirs.lower() and ours != normalize(theirs).lower():
            break
        shared += 1
    if len(model) > 1 and model.isupper():
        return word.upper()
    word = model[:shared] + word[shared:]
    return word[0].upper() + word[1:] if model[0].isupper() else word


def _rules(table: Mapping[str, str], feats: Mapping[str, str]) -> list[str]:
    for condition, rules in table.items():
        if all(feats.get(name) == value for name, value in Feats.parse(condition).items()):
            return rules.split()
    return []


def _stems(form: str, endings: str) -> list[str]:
    """Shortest first."""
    found = (form.removesuffix(ending) for ending in endings.split() if form.endswith(ending))
    return sorted((stem for stem in found if len(stem) > 1), key=len)


def _rewrite(rules: list[str], form: str, lemma: str) -> str | None:
    for rule in rules:
        old, arrow, new = rule.partition(">")
        source = form if old.startswith("-") else lemma
        if arrow and source and source.endswith(old := old.removeprefix("-")):
            return source.removesuffix(old) + new
    return None


def _confirmed(lang: str, guesses: list[str], form: str, lemma: str) -> str | None:
    """The first guess that the dictionary lists under the same lemma as the form."""
    lookup = dictionary(lang).lookup_any_case
    lemmas = {lemma, (lookup(form) or lemma).lower()}
    return next((guess for guess in guesses if (found := lookup(guess)) and found.lower() in lemmas), None)
