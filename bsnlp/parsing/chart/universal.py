"""Universal Dependencies for the links of rules that name only the paper's link types."""

from bsnlp.parsing.rules.grammar import Arc
from bsnlp.text import Token

_NOMINAL = ("NOUN", "PROPN", "PRON", "NUM")
_BY_TYPE = {"Coord": "conj", "Compound": "fixed", "Contiguity": "advmod"}
_FUNCTION_HEADS = {"ADP": "case", "SCONJ": "mark"}
_BY_DEPENDENT = {
    **_FUNCTION_HEADS,
    "CCONJ": "cc",
    "AUX": "aux",
    "DET": "det",
    "NUM": "nummod",
    "ADJ": "amod",
    "ADV": "advmod",
    "PART": "advmod",
    "INTJ": "discourse",
}
_BY_CASE = {"Nom": "nsubj", "Acc": "obj", "Dat": "iobj"}


def guess_relation(arc: Arc | None, dependent: Token, head: Token) -> str:
    """The usual relation between two such words. `arc` is None for a link that no rule made."""
    link_type, on_noun = arc.type if arc else "Any", head.upos in _NOMINAL
    if arc and arc.role == "Sepr":
        return "cc"
    if link_type in _BY_TYPE:
        return _BY_TYPE[link_type]
    if link_type == "Isolation":
        return "acl" if on_noun else "advcl"
    if dependent.upos in _BY_DEPENDENT:
        return _BY_DEPENDENT[dependent.upos]
    if link_type == "Agreement" and on_noun:
        return "appos" if dependent.upos in _NOMINAL else "amod"
    if dependent.upos == "VERB":
        return "xcomp" if dependent.feats.get("VerbForm") == "Inf" else "parataxis"
    if dependent.upos in _NOMINAL:
        return "nmod" if on_noun else _BY_CASE.get(dependent.feats.get("Case", ""), "obl")
    return "dep"


def make_universal(
    tokens: list[Token], heads: list[int], relations: list[str], arcs: list[Arc | None]
) -> None:
    """Put prepositions and conjunctions under their content words, and turn chains into fans."""

    def is_a(token: int, *types: str) -> bool:
        arc = arcs[token]
        return arc is not None and arc.in_paper_style and arc.type in types

    for function, token in enumerate(tokens):
        if token.upos not in _FUNCTION_HEADS or is_a(function, "Compound"):
            continue
        below = [
            child for child, head in enumerate(heads) if head == function and not is_a(child, "Compound")
        ]
        governed = [child for child in below if is_a(child, "Control", "Isolation", "Agreement")]
        if not governed:
            continue
        content, above = governed[0], heads[function]
        for child in below:
            heads[child] = content
        heads[content], heads[function] = above, content
        arcs[content], arcs[function] = arcs[function], arcs[content]
        relations[content] = relations[function]
        if relations[content] == "case":
            relations[content] = "nmod" if tokens[above].upos in _NOMINAL else "obl"
        elif relations[content] == "mark":
            relations[content] = "advcl"
        relations[function] = _FUNCTION_HEADS[token.upos]
    for chain in "Coord", "Compound":
        for member in range(len(tokens)):
            while is_a(member, chain) and is_a(heads[member], chain):
                heads[member] = heads[heads[member]]
