"""Gives Serbo-Croatian clauses a Balkan verb: no infinitive, simple pasts, and clitics next to the verb."""

from collections.abc import Iterator
from random import Random

from bsnlp.morphology.transfer.slots import Habits, Slot

_FUTURE_AUXILIARIES = ("htjeti", "hteti")
_CLITIC_PRONOUNS = ("clitic", "reflexive_clitic")
_PARTICLE_ORDER = ("negated_future", "subjunctive", "ne", "future", "conditional")
_SIMPLE_PAST = 0.7
_IMPERFECT = 0.25
# News gives few orders, so some presents that open a sentence become imperatives.
_IMPERATIVE = 0.2
_PURPOSE = 0.12


def rewrite_verbs(slots: list[Slot], habits: Habits, random: Random) -> list[Slot]:
    return [slot for clause in _clauses(slots) for slot in _rewrite_clause(clause, habits, random)]


def _clauses(slots: list[Slot]) -> Iterator[list[Slot]]:
    """Stretches that open with punctuation, a conjunction or a relative pronoun."""
    clause: list[Slot] = []
    for slot in slots:
        serbian_future = slot.role == "da" and any(each.role in _FUTURE_AUXILIARIES for each in clause)
        if serbian_future:
            continue
        if slot.upos in ("PUNCT", "CCONJ", "SCONJ") or slot.role == "koji":
            yield clause
            clause = []
        clause.append(slot)
    yield clause


def _rewrite_clause(clause: list[Slot], habits: Habits, random: Random) -> list[Slot]:
    auxiliary = next((slot for slot in clause if slot.upos == "AUX" and "Person" in slot.feats), None)
    verbs = [slot for slot in clause if slot.upos in ("VERB", "AUX") and slot is not auxiliary]
    subject = auxiliary or next(iter(verbs), None)
    agreement = {"Person": "3", "Number": "Sing"}
    agreement |= {
        name: value for name, value in (subject.feats if subject else {}).items() if name in agreement
    }
    for slot in clause:
        if slot.upos == "AUX":
            future, conditional = slot.role in _FUTURE_AUXILIARIES, slot.feats.get("Mood") == "Cnd"
            slot.role = "future" if future else "conditional" if conditional else "copula"
            slot.feats["Aspect"] = "Imp"
    if clause and clause[0].role == "da" and clause[0].upos == "SCONJ":
        clause[0] = _translate_da(clause, random)
    if not verbs:
        if auxiliary is not None and auxiliary.role != "copula":
            auxiliary.upos, auxiliary.role, auxiliary.feats = "VERB", "", _finite(agreement, "Pres")
        return clause

    main = verbs[0]
    bare = auxiliary is None and all(slot.role in _CLITIC_PRONOUNS for slot in clause[: clause.index(main)])
    if bare and main.feats.get("Tense") == "Pres" and random.random() < _IMPERATIVE:
        main.feats = {"Mood": "Imp", "Number": agreement["Number"]}
    particles = [slot for slot in clause[: clause.index(main)] if slot.role in ("subjunctive", "ne")]
    if auxiliary is not None and auxiliary.role == "copula" and main.feats.get("VerbForm") != "Part":
        auxiliary = None  # a predicate of its own, as in "it is good to know"
    if auxiliary is not None:
        clause.remove(auxiliary)
    clause = [slot for slot in clause if slot not in particles]
    particles += _inflect(main, auxiliary, agreement, habits, random)
    roles = [slot.role for slot in particles]
    if "future" in roles and "ne" in roles:
        particles = [Slot("VERB", "negated_future"), Slot("PART", "subjunctive")]
    groups = {main: particles}
    for verb in verbs[1:]:
        groups[verb] = _inflect(verb, None, agreement, habits, random)
    # A clitic that climbed to a modal verb returns to the verb that it belongs to.
    groups[verbs[-1]] += [slot for slot in clause if slot.role in _CLITIC_PRONOUNS]
    return _place(groups, [slot for slot in clause if slot.role not in _CLITIC_PRONOUNS], habits, random)


def _translate_da(clause: list[Slot], random: Random) -> Slot:
    """The one conjunction is two in the Balkans: a particle before a bare present, else "that"."""
    following = next((slot for slot in clause[1:] if slot.role not in (*_CLITIC_PRONOUNS, "ne")), clause[0])
    if following.upos == "VERB" and following.feats.get("Tense") == "Pres" and random.random() < 0.85:
        return Slot("PART", "subjunctive")
    return Slot("SCONJ", "that")


def _finite(agreement: dict[str, str], tense: str) -> dict[str, str]:
    return agreement | {"Mood": "Ind", "Tense": tense, "VerbForm": "Fin"}


def _inflect(
    verb: Slot, auxiliary: Slot | None, agreement: dict[str, str], habits: Habits, random: Random
) -> list[Slot]:
    """Change the verb's form, and return the auxiliaries that it then needs."""
    form = verb.feats.get("VerbForm")
    if auxiliary is not None and auxiliary.role == "future":
        verb.feats = _finite(agreement, "Pres")
        return [auxiliary]
    if form == "Inf":
        verb.feats = _finite(agreement, "Pres")
        return [Slot("PART", "subjunctive")]
    if form == "Part":
        verb.feats["Voice"] = "Act"
    if form != "Part" or (auxiliary is not None and auxiliary.role == "conditional"):
        return [auxiliary] if auxiliary else []
    if random.random() < _SIMPLE_PAST:
        verb.feats = _finite(
            agreement, "Imp" if verb.upos == "VERB" and random.random() < _IMPERFECT else "Past"
        )
        return []
    if verb.upos == "VERB" and random.random() < habits.perfect_with_have:
        verb.feats = {"VerbForm": "Part", "Voice": "Pass"}
        return [Slot("AUX", "have", dict(agreement))]
    keeps_auxiliary = agreement["Person"] != "3" or random.random() < habits.third_person_auxiliary
    return [auxiliary] if auxiliary and keeps_auxiliary else []


def _rank(slot: Slot) -> int:
    if slot.role in _PARTICLE_ORDER:
        return _PARTICLE_ORDER.index(slot.role) - len(_PARTICLE_ORDER)
    if slot.role == "have":
        return 3
    if slot.role == "copula":
        return 3 if (slot.feats.get("Person"), slot.feats.get("Number")) == ("3", "Sing") else 0
    return 1 if slot.feats.get("Case") == "Dat" else 2


def _place(groups: dict[Slot, list[Slot]], clause: list[Slot], habits: Habits, random: Random) -> list[Slot]:
    """Put each verb's particles and clitics beside it, and choose its aspect to suit them."""
    placed: list[Slot] = []
    for slot in clause:
        group = sorted(groups.get(slot, ()), key=_rank)
        roles = {each.role for each in group}
        if slot in groups:
            _choose_aspect(slot, dependent=bool(roles & {"subjunctive", "future"}), random=random)
        if "subjunctive" in roles and "negated_future" not in roles and random.random() < _PURPOSE:
            placed.append(Slot("ADP", "purpose"))
        opens_clause = all(each.upos == "PUNCT" for each in placed) and not roles.intersection(
            _PARTICLE_ORDER
        )
        enclitic = opens_clause and (not habits.clitics_may_come_first or slot.feats.get("Mood") == "Imp")
        placed += [slot, *group] if enclitic else [*group, slot]
    return placed


def _choose_aspect(verb: Slot, *, dependent: bool, random: Random) -> None:
    """Aspect is what tells the many presents and aorists that are spelt alike apart."""
    if verb.feats.get("VerbForm", "Fin") != "Fin" or "Tense" not in verb.feats:
        return
    perfective = {"Pres": 0.75 if dependent else 0.03, "Past": 0.95}.get(verb.feats["Tense"], 0.02)
    verb.feats["Aspect"] = "Perf" if random.random() < perfective else "Imp"
