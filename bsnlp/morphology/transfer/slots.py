"""A relative's sentence as a row of slots, each saying what kind of word belongs there."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random

from bsnlp.text import Token

_KEPT_FEATURES = ("Gender", "Number", "Person", "Mood", "Tense", "VerbForm", "Voice", "NumType")
_PERSONAL_PRONOUNS = frozenset({"ja", "ti", "on", "mi", "vi", "oni"})
_CLITICS = frozenset(
    {"me", "te", "ga", "je", "ju", "nas", "vas", "ih", "mi", "ti", "mu", "joj", "nam", "vam", "im"}
)
_DAY = re.compile(r"\d\d?\.")
# Few nouns are ever capitalised in mid-sentence, yet any may fill such a slot and then pass for a name.
_SHARE_OF_CAPITALS_KEPT = 0.5
_SHARE_OF_NAMES_IN_LATIN_SCRIPT = 0.06


@dataclass(eq=False)
class Slot:
    """`role` narrows the choice of word, and `literal` makes it. `case` is that of the source."""

    upos: str
    role: str = ""
    feats: dict[str, str] = field(default_factory=dict)
    case: str = ""
    literal: str = ""
    model: str = ""  # a word whose capitals to copy


@dataclass(frozen=True)
class Habits:
    """How the language differs from its Balkan neighbour; its ``transfer.toml`` explains each."""

    clitic_doubling: float
    possessive_clitics: float
    third_person_auxiliary: float
    perfect_with_have: float
    clitics_may_come_first: bool
    passive_predicate: str


def to_slots(tokens: Sequence[Token], random: Random) -> list[Slot]:
    """Slots for a Croatian or Serbian sentence, still in its own grammar."""
    slots = []
    for index, token in enumerate(tokens):
        previous = tokens[index - 1] if index else None
        if token.upos == "AUX" and token.feats.get("Polarity") == "Neg":
            slots.append(Slot("PART", "ne"))
        slot = _literal(token, random) or _word(token, previous)
        opens_sentence = index == 0 or (index == 1 and tokens[0].upos == "PUNCT")
        slot.model = token.text.lower() if opens_sentence and token.upos != "PROPN" else token.text
        if token.upos == "NOUN" and random.random() > _SHARE_OF_CAPITALS_KEPT:
            slot.model = ""
        slots.append(slot)
    return slots


def _literal(token: Token, random: Random) -> Slot | None:
    """Punctuation, digits and foreign words are the same in any language."""
    text = token.text
    if token.upos in ("PUNCT", "SYM"):
        return Slot(token.upos, literal=text)
    if text[0].isdigit():
        if text.endswith("."):
            return Slot("ADJ", feats={"NumType": "Ord"}, literal=text.rstrip("."))
        return Slot("NUM", feats={"NumType": "Card"}, literal=text)
    if token.upos == "X":
        return Slot("X" if text.islower() else "PROPN", literal=text)
    if token.upos == "PROPN" and text.isascii() and random.random() < _SHARE_OF_NAMES_IN_LATIN_SCRIPT:
        return Slot("PROPN", case=token.feats.get("Case", ""), literal=text)
    return None


def _word(token: Token, previous: Token | None) -> Slot:
    feats = {name: token.feats[name] for name in _KEPT_FEATURES if name in token.feats}
    if token.feats.get("Degree", "Pos") != "Pos":
        feats["Degree"] = token.feats["Degree"]
    slot = Slot(token.upos, token.lemma.lower(), feats, token.feats.get("Case", ""))
    after_preposition = previous is not None and previous.upos == "ADP"
    if token.upos == "PRON" and slot.role == "sebe":
        slot.role = "reflexive_clitic" if token.text.lower() in ("se", "si") else "reflexive"
        slot.feats = {"Case": "Dat" if token.text.lower() == "si" else "Acc"}
    elif token.upos == "PRON" and slot.role in _PERSONAL_PRONOUNS:
        clitic = token.text.lower() in _CLITICS and not after_preposition
        slot.role = "subject" if slot.case == "Nom" else "clitic" if clitic else "object"
        if slot.case != "Nom":
            feats["Case"] = "Dat" if slot.case == "Dat" and not after_preposition else "Acc"
    elif token.upos == "NOUN" and slot.role != "godina" and previous and _DAY.fullmatch(previous.text):
        slot.role, slot.feats = "month", {}
    elif token.upos in ("NOUN", "PROPN", "ADJ", "VERB", "ADP") and slot.role != "godina":
        slot.role = ""
    return slot
