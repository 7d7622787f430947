"""The constituency tree: one phrase for each application of a rule."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from bsnlp.parsing.chart.assembly import PROPERTIES, ROOT, Tree
from bsnlp.parsing.rules.grammar import Variant
from bsnlp.parsing.rules.values import BUILT_IN, DOMAINS, names_in
from bsnlp.text import Token

GLUE = "Glue"
_LABELS = {
    **dict.fromkeys(["Noun", "Name", "Pron", "Foreign", "Symbol"], "NP"),
    **dict.fromkeys(["Finite", "Infinitive", "Participle", "Transgressive", "Aux"], "VP"),
    **dict.fromkeys(["FullAdj", "ShortAdj", "Det"], "AP"),
    "Adv": "AdvP",
    "Num": "NumP",
    "Prep": "P",
}
_BRACKETS = str.maketrans({"(": "-LRB-", ")": "-RRB-"})


class Legend(NamedTuple):
    """As much of a grammar as it takes to read the steps of a derivation."""

    columns: dict[str, str]
    variants: tuple[Variant, ...]


@dataclass(frozen=True, slots=True)
class Phrase:
    """A constituent, which covers ``parse.tokens[start:end]``.

    Attributes
    ----------
    label : str
        ``S``, ``NP``, ``PP``, ``VP``, ``AP``, ``AdvP``, ``NumP``, ``P`` or ``XP``; for a word, its UPOS.
    rule : str
        The rule that built it: empty for a word, ``Glue`` for a row of fragments.
    start, end, head : int
        Positions in ``parse.tokens``, from 0.
    properties : dict
        The grammar values and phrase properties that are set, such as the ``Number`` of a coordination.
    children : tuple of Phrase

    Examples
    --------
    >>> from bsnlp.parsing import HybridParser
    >>> phrase = HybridParser("ru").predict(["дверь и окно"])[0].constituents
    >>> phrase.label, phrase.properties["Number"]
    ('NP', 'Plur')
    """

    label: str
    rule: str
    start: int
    end: int
    head: int
    properties: dict[str, str | int] = field(repr=False)
    children: tuple["Phrase", ...] = field(repr=False)

    def walk(self) -> Iterator["Phrase"]:
        """This phrase and all within it, parents first."""
        waiting = [self]
        while waiting:
            phrase = waiting.pop()
            yield phrase
            waiting += reversed(phrase.children)


def properties_of(row: list[int], legend: Legend) -> dict[str, str | int]:
    return {
        name: ",".join(names_in(domain, value)) if domain in DOMAINS else value
        for (name, domain), value in zip(legend.columns.items(), row, strict=True)
        if value and (name == "Type" or name not in BUILT_IN)
    }


def _label(properties: dict[str, str | int]) -> str:
    if properties.get("HasSubject") or properties.get("HasMark"):
        return "S"
    return "PP" if properties.get("HasPrep") else _LABELS.get(str(properties.get("Type")), "XP")


def constituency_tree(tree: Tree, legend: Legend) -> Phrase:
    stack: list[Phrase] = []
    for step in tree.steps.tolist():
        variant, start, end, head = step[:PROPERTIES]
        properties = properties_of(step[PROPERTIES:], legend)
        if variant < 0:
            stack.append(Phrase(tree.tokens[head].upos or "X", "", start, end, head, properties, ()))
        else:
            name, arity = legend.variants[variant]
            stack[-arity:] = [
                Phrase(_label(properties), name, start, end, head, properties, tuple(stack[-arity:]))
            ]
    if len(stack) == 1:
        return stack[0]
    return Phrase("FRAG", GLUE, 0, len(tree.tokens), tree.heads.index(ROOT) if stack else 0, {}, tuple(stack))


def brackets(root: Phrase, tokens: list[Token], rules: bool) -> str:
    """Penn Treebank notation on one line."""
    parts: list[str] = []
    waiting: list[Phrase | None] = [root]
    while waiting:
        phrase = waiting.pop()
        if phrase is None:
            parts.append(")")
        elif phrase.rule:
            parts.append(f" ({phrase.label}:{phrase.rule}" if rules else f" ({phrase.label}")
            waiting += [None, *reversed(phrase.children)]
        else:
            parts.append(f" ({_atom(phrase.label)} {_atom(tokens[phrase.head].text)})")
    return "".join(parts)[1:]


def _atom(text: str) -> str:
    return "_".join(text.translate(_BRACKETS).split()) or "_"
