"""The vocabulary that every grammar starts from: types of words, features, links and roles."""

# The first type of a word. The `word` rules of a grammar refine it.
TYPE_OF_UPOS = {
    "NOUN": "Noun",
    "PROPN": "Name",
    "PRON": "Pron",
    "DET": "Det",
    "NUM": "Num",
    "ADJ": "FullAdj",
    "VERB": "Finite",
    "AUX": "Aux",
    "ADV": "Adv",
    "PART": "Particle",
    "ADP": "Prep",
    "CCONJ": "CoordConj",
    "SCONJ": "SubConj",
    "INTJ": "Interj",
    "SYM": "Symbol",
    "X": "Foreign",
    "PUNCT": "Punct",
}
TYPES = (*TYPE_OF_UPOS.values(), "ShortAdj", "Participle", "Infinitive", "Transgressive", "Edge")

_FEATURES = {
    "Abbr": "Yes",
    "Animacy": "Anim Inan Hum Nhum",
    "Aspect": "Imp Perf Hab Iter",
    # The last three are no cases: they let a valency frame be one set of values.
    "Case": "Nom Gen Dat Acc Ins Loc Voc Par Ill Inf Prep Clause",
    "Definite": "Def Ind Spec",
    "Degree": "Pos Cmp Sup",
    "Foreign": "Yes",
    "Gender": "Masc Fem Neut",
    "Mood": "Ind Imp Cnd Qot Nec",
    "Number": "Sing Plur Dual Ptan Coll Count",
    "NumType": "Card Ord Mult Sets Frac",
    "Person": "First Second Third",
    "Polarity": "Pos Neg",
    "Poss": "Yes",
    "PronType": "Prs Dem Int Rel Ind Neg Tot Rcp Emp Exc",
    "Reflex": "Yes",
    "Tense": "Past Pres Fut Imp Pqp",
    "Variant": "Short Long",
    "VerbForm": "Fin Inf Part Conv Ger Sup Vnoun",
    "Voice": "Act Pass Mid",
}
FEATURES = {name: tuple(values.split()) for name, values in _FEATURES.items()}
PERSONS = {"1": "First", "2": "Second", "3": "Third"}
DOMAINS = {"Type": TYPES, **FEATURES}
NUMBER, WORD = "number", "word"

# Every phrase has these columns, in this order; the chart keeps the first two for itself.
BUILT_IN = {
    "_leaf": NUMBER,
    "_last_conjunct": NUMBER,
    "NormalForm": WORD,
    "Form": WORD,
    "IsCapitalized": NUMBER,
    "IsDigits": NUMBER,
    "Type": "Type",
}

ROLES = ("Isol", "Sepr", "Conn")

_RELATIONS = {
    "Agreement": "amod det nummod appos",
    "Control": "nsubj obj iobj obl nmod case xcomp aux cop expl",
    "Contiguity": "advmod discourse orphan dep reparandum clf",
    "Isolation": "acl advcl ccomp csubj mark parataxis vocative dislocated",
    "Coord": "conj list",
    "Compound": "fixed flat compound goeswith",
    "Junction": "punct cc",
}
LINK_TYPES = tuple(_RELATIONS)
TYPE_OF_RELATION = {relation: name for name, group in _RELATIONS.items() for relation in group.split()}


def bit(domain: str, value: str) -> int:
    return 1 << DOMAINS[domain].index(value)


def names_in(domain: str, bits: int) -> list[str]:
    return [name for index, name in enumerate(DOMAINS[domain]) if bits >> index & 1]
