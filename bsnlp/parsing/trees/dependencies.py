"""The dependency tree, in the style of Universal Dependencies or of the paper."""

from typing import NamedTuple

from bsnlp.parsing.chart.assembly import ROOT
from bsnlp.parsing.trees.constituents import GLUE
from bsnlp.parsing.trees.structure import AUXILIARY, MARK, Structure

STYLES = ("ud", "paper")


class Link(NamedTuple):
    """The link from a token to its head.

    Attributes
    ----------
    dependent : int
        The token's position, from 1.
    head : int or None
        The position of its head; 0 for the root. None for a junction in the paper's style, where
        junctions stand outside the dependency tree.
    relation : str
        A UD relation, or one of the paper's link types.
    rule : str
        The rule that made the link: empty for the root, ``Glue`` where none did.
    roles : tuple of str
        For a junction, one or more of ``Isol``, ``Sepr`` and ``Conn``.

    Examples
    --------
    >>> from bsnlp.parsing import HybridParser
    >>> HybridParser("ru").predict(["высокая спинка"])[0].links()[0]
    Link(dependent=1, head=2, relation='amod', rule='AgreeNounAdj', roles=())
    """

    dependent: int
    head: int | None
    relation: str
    rule: str
    roles: tuple[str, ...] = ()


def rule_of(structure: Structure, token: int) -> str:
    arc = structure.tree.arcs[token]
    return arc.rule if arc else "" if structure.tree.heads[token] == ROOT else GLUE


def universal_links(structure: Structure) -> list[Link]:
    tree = structure.tree
    roles: list[tuple[str, ...]] = [()] * len(tree.tokens)
    for owned in structure.roles:
        for name, junction in owned:
            roles[junction] += (name,)
    return [
        Link(token + 1, head + 1, tree.relations[token], rule_of(structure, token), roles[token])
        for token, head in enumerate(tree.heads)
    ]


def paper_links(structure: Structure) -> list[Link]:
    """Function words head their phrases, conjuncts form a chain, and junctions have no head."""
    universal = universal_links(structure)
    links = [link._replace(head=None, relation="") for link in universal]
    layers = [structure.function_words(token) for token in range(len(links))]

    def attach(token: int, head: int, relation: str, source: int) -> None:
        links[token] = Link(token + 1, head + 1, relation, universal[source].rule)

    def attach_phrase(token: int, head: int) -> None:
        """Hang the function words of `token`, and under them the token itself, on `head`."""
        relation, source = structure.link_type(token), token
        for layer, word in layers[token].items():
            attach(word, head, relation, source)
            head, relation, source = word, "Isolation" if layer == MARK else "Control", word
        attach(token, head, relation, source)

    for token, head in enumerate(structure.tree.heads):
        if head == ROOT:
            attach_phrase(token, ROOT)
    waiting = [token for token, head in enumerate(structure.tree.heads) if head == ROOT]
    while waiting:
        previous = head = waiting.pop()
        for child in structure.children[head]:
            waiting.append(child)
            if child in layers[head].values():
                layers[child] = {}
            elif structure.link_type(child) == "Coord":
                # Like joins like: one preposition follows the other, a bare noun follows the noun.
                attach_phrase(child, layers[previous].get(next(iter(layers[child]), -1), previous))
                previous = child
            else:
                attach_phrase(
                    child, layers[head].get(AUXILIARY, head) if structure.is_subject(child) else head
                )
    return links
