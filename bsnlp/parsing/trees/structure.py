"""What the paper's trees share: the roles of junctions, and the function words that head a phrase."""

from typing import NamedTuple

from bsnlp.parsing.chart.assembly import ROOT, Tree
from bsnlp.parsing.rules.values import TYPE_OF_RELATION

QUOTES = frozenset([*"\"«»„“”‘’‚‹›'", "``", "''"])
# From the outermost: a conjunction heads the auxiliary, which heads the preposition.
_LAYERS = {"mark": 0, "aux": 1, "cop": 1, "case": 2}
MARK, AUXILIARY, PREPOSITION = range(3)


class Role(NamedTuple):
    name: str
    junction: int


class Structure:
    """An index over a dependency tree in UD style.

    Attributes
    ----------
    children : list of list of int
        The dependents of each token, without junctions.
    roles : list of list of Role
        The junctions that bound or separate the phrase of each token.
    """

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.children: list[list[int]] = [[] for _ in tree.tokens]
        self.roles: list[list[Role]] = [[] for _ in tree.tokens]
        # The words of a compound junction are junctions too; a word with other dependents is none.
        governors = set(tree.heads)
        is_part = [name == "fixed" and token not in governors for token, name in enumerate(tree.relations)]
        governors = {head for head, part in zip(tree.heads, is_part, strict=True) if not part}
        heading = [
            self.link_type(token) == "Junction" and token not in governors for token in range(len(is_part))
        ]
        self.is_junction = list(heading)
        for token, head in enumerate(tree.heads):
            if heading[token] or (is_part[token] and heading[head]):
                first = token if heading[token] and not heading[head] else head
                self.roles[tree.heads[first]].append(Role(self._role(first), token))
                self.is_junction[token] = True
            elif head != ROOT:
                self.children[head].append(token)
        self._share_commas()

    def link_type(self, token: int) -> str:
        arc = self.tree.arcs[token]
        if self.tree.heads[token] == ROOT:
            return "Root"
        if arc and arc.type != "Any":
            return arc.type
        return TYPE_OF_RELATION.get(self.tree.relations[token], "Contiguity")

    def conjuncts(self, token: int) -> list[int]:
        return [child for child in self.children[token] if self.link_type(child) == "Coord"]

    def function_words(self, token: int) -> dict[int, int]:
        """The words that the paper puts above `token`, by layer."""
        found: dict[int, int] = {}
        for child in self.children[token]:
            if (layer := _LAYERS.get(self.tree.relations[child])) is not None:
                found.setdefault(layer, child)
        return dict(sorted(found.items()))

    def is_subject(self, token: int) -> bool:
        return self.tree.relations[token] in ("nsubj", "csubj")

    def _role(self, junction: int) -> str:
        tree = self.tree
        arc, owner = tree.arcs[junction], tree.heads[junction]
        if arc and arc.role:
            return arc.role
        if tree.tokens[junction].text in QUOTES:
            return "Conn"
        if self.link_type(owner) == "Coord" and junction < owner:
            return "Sepr"
        if tree.relations[junction] == "cc":
            return "Sepr" if self.conjuncts(owner) else "Conn"
        return "Conn" if tree.heads[owner] == ROOT else "Isol"

    def _share_commas(self) -> None:
        """An isolated phrase that lacks a comma on one side takes the one next to it as a second role."""
        tokens, heads = self.tree.tokens, self.tree.heads
        first, last = list(range(len(tokens))), list(range(len(tokens)))
        for token in range(len(tokens)):
            ancestor = heads[token]
            while ancestor != ROOT:
                first[ancestor], last[ancestor] = min(first[ancestor], token), max(last[ancestor], token)
                ancestor = heads[ancestor]
        for owner, roles in enumerate(self.roles):
            commas = [at for name, at in roles if name == "Isol" and tokens[at].text == ","]
            if len(commas) == 1:
                beside = last[owner] + 1 if commas[0] < owner else first[owner] - 1
                if 0 <= beside < len(tokens) and tokens[beside].text == "," and self.is_junction[beside]:
                    roles.append(Role("Isol", beside))
                    roles.sort(key=lambda role: role.junction)
