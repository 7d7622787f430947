"""Gives Serbo-Croatian noun phrases a Balkan shape: prepositions for cases, and a suffixed article."""

from random import Random

from bsnlp.morphology.transfer.slots import Habits, Slot

_NOUNS = ("NOUN", "PROPN")
_MODIFIERS = ("ADJ", "DET")
_PREPOSITIONS = {"Gen": "of", "Dat": "of", "Ins": "with"}
_POSSESSIVES = frozenset({"svoj", "moj", "tvoj", "njegov", "njen", "njezin", "naš", "vaš", "njihov"})
_COPULA_REACH = 4
_DEFINITE = {"Nom": 0.65, "Acc": 0.4}
_DEFINITE_OTHERWISE = 0.55


def rewrite_noun_phrases(slots: list[Slot], habits: Habits, random: Random) -> list[Slot]:
    done: list[Slot] = []
    start = 0
    while start < len(slots):
        end = _phrase_end(slots, start)
        phrase = slots[start:end]
        if phrase[-1].upos in _NOUNS:
            _add_noun_phrase(done, phrase, habits, random)
        else:
            _rewrite_lone_word(phrase[0], slots[end : end + 2], done, habits)
            done += phrase
        start = end
    for slot in done:
        if slot.feats.get("Number") == "Plur" and slot.upos != "NOUN":
            slot.feats.pop("Gender", None)
    return done


def _phrase_end(slots: list[Slot], start: int) -> int:
    """The end of the modifiers and their noun, or of one word if no such phrase starts here."""
    end = start
    while end < len(slots) and slots[end].upos in _MODIFIERS and slots[end].role != "koji":
        end += 1
    agrees = end < len(slots) and slots[end].upos in _NOUNS and slots[start].case in ("", slots[end].case)
    return end + 1 if agrees else start + 1


def _rewrite_lone_word(slot: Slot, following: list[Slot], before: list[Slot], habits: Habits) -> None:
    """A determiner without a noun is a pronoun, and an adjective without one is mostly a predicate."""
    if slot.upos == "DET":
        slot.upos = "PRON"
    coordinated = [each.upos for each in following] in (["CCONJ", "ADJ"], ["PUNCT", "ADJ"])
    if slot.upos != "ADJ" or slot.literal or (coordinated and slot.case != "Nom"):
        return
    if slot.feats.get("VerbForm") != "Part":
        slot.feats["VerbForm"] = ""
    elif any(each.role == "copula" for each in before[-_COPULA_REACH:]):
        slot.upos, slot.feats["Voice"] = habits.passive_predicate, "Pass"
    if not before or before[-1].upos != "ADP":
        slot.feats["Definite"] = "Ind"


def _add_noun_phrase(done: list[Slot], phrase: list[Slot], habits: Habits, random: Random) -> None:
    noun, previous = phrase[-1], done[-1] if done else Slot("PUNCT")
    counted = previous.upos == "NUM" and previous.role != "jedan"
    in_apposition = previous.upos in _NOUNS and previous.case == noun.case and phrase[0].upos == "PROPN"
    dated = bool(phrase[0].literal) or noun.role in ("month", "godina")
    governed = previous.upos in ("ADP", "NUM", "ADV", "CCONJ", "SCONJ", "PUNCT", "SYM", "ADJ", "DET")
    if noun.case in _PREPOSITIONS and not (governed or in_apposition or dated):
        done.append(Slot("ADP", _PREPOSITIONS[noun.case]))

    first = phrase[0]
    possessed = first.role in _POSSESSIVES
    determined = previous.upos == "NUM" or dated or (first.upos == "DET" and not possessed)
    definite = not determined and random.random() < (
        0.9 if possessed else _DEFINITE.get(noun.case, _DEFINITE_OTHERWISE)
    )
    if possessed and random.random() < habits.possessive_clitics:
        clitic = Slot("PRON", "own_clitic" if first.role == "svoj" else "possessive_clitic")
        phrase = [phrase[1], clitic, *phrase[2:]]
    for slot in phrase:
        if slot.upos != "PRON" and not slot.literal:
            slot.feats["Definite"] = "Def" if definite and slot is phrase[0] else "Ind"
            if counted:
                slot.feats["Number"] = "Plur"
    if counted and noun.feats.get("Gender") == "Masc" and random.random() < 0.7:
        noun.feats["Number"] = "Count"

    specific = definite or noun.upos == "PROPN" or first.upos == "DET"
    doubled = previous.upos == "VERB" and (noun.case == "Dat" or (noun.case == "Acc" and specific))
    if doubled and random.random() < habits.clitic_doubling:
        agreement = {name: noun.feats[name] for name in ("Gender", "Number") if name in noun.feats}
        done.insert(
            done.index(previous), Slot("PRON", "clitic", agreement | {"Case": noun.case, "Person": "3"})
        )
    done += phrase
