"""The result of parsing a sentence."""

from dataclasses import replace
from functools import cached_property
from xml.etree.ElementTree import Element, indent, tostring

from bsnlp.base import check_choice
from bsnlp.parsing.chart.assembly import Tree
from bsnlp.parsing.trees.constituents import Legend, Phrase, brackets, constituency_tree
from bsnlp.parsing.trees.dependencies import STYLES, Link, paper_links, universal_links
from bsnlp.parsing.trees.hybrid import hybrid_tree, xml_safe
from bsnlp.parsing.trees.structure import Structure
from bsnlp.parsing.trees.svg import constituency_svg, dependency_svg
from bsnlp.text import Sentence, Token, format_conllu

_OWN_NOTES = ("Rule=", "Role=")


class Parse:
    """A sentence with its dependency, constituency and hybrid trees. `HybridParser.predict` makes them.

    Attributes
    ----------
    tokens : list of Token
        New tokens with the readings that the parser chose, and with UD ``head`` and ``deprel``.
    sentence : Sentence
        The same tokens with their text.
    glued : bool
        Whether the rules left several fragments, which were then joined into one tree.
    weight : float
        Lower is better, among parses of one sentence by one parser.

    Examples
    --------
    >>> from bsnlp.parsing import HybridParser
    >>> [parse] = HybridParser("ru").predict(["Синий мяч лежит на песке"])
    >>> [token.head for token in parse.tokens]
    [2, 3, 0, 5, 3]
    >>> [link.head for link in parse.links("paper")]
    [2, 3, 0, 3, 4]
    >>> parse.to_brackets()
    '(S (NP (ADJ Синий) (NOUN мяч)) (VP (VERB лежит) (PP (ADP на) (NOUN песке))))'
    """

    def __init__(self, source: Sentence, tree: Tree, legend: Legend) -> None:
        self.tokens = tree.tokens = [
            Token(
                t.text,
                t.start,
                t.end,
                t.lemma,
                t.upos,
                t.feats,
                t.norm,
                t.kind,
                head + 1,
                name,
                t.xpos,
                t.misc,
            )
            for t, head, name in zip(tree.tokens, tree.heads, tree.relations, strict=True)
        ]
        self.sentence = Sentence(
            self.tokens, source.text, source.start, source.end, dict(source.comments), list(source.multiwords)
        )
        self.glued = tree.glued
        self.weight = tree.weight
        self._tree, self._legend = tree, legend

    @cached_property
    def _structure(self) -> Structure:
        return Structure(self._tree)

    @cached_property
    def constituents(self) -> Phrase:
        """The root of the constituency tree. The children of a glued parse's root are its fragments."""
        return constituency_tree(self._tree, self._legend)

    @property
    def hybrid(self) -> Element:
        """The hybrid tree, as a new ``xml.etree`` element ``S``."""
        sentence = hybrid_tree(self._structure, self._legend, self.sentence.text)
        if self.glued:
            sentence.set("Glued", "yes")
        return sentence

    def links(self, style: str = "ud") -> list[Link]:
        """The dependency tree in the style ``"ud"`` or ``"paper"``: a `Link` for each token."""
        check_choice("style", style, STYLES)
        return universal_links(self._structure) if style == "ud" else paper_links(self._structure)

    def to_conllu(self, style: str = "ud", *, rules: bool = False, sent_id: str | int | None = None) -> str:
        """CoNLL-U. With `rules`, MISC names the rule behind each link and the roles of each junction."""
        check_choice("style", style, STYLES)
        tokens = self.tokens
        if rules or style == "paper":
            tokens = [
                _noted(token, link, rules) for token, link in zip(tokens, self.links(style), strict=True)
            ]
        comments = {name: value for name, value in self.sentence.comments.items() if name != "glued"}
        if self.glued:
            comments["glued"] = "yes"
        if sent_id is None:
            sent_id = comments.get("sent_id", 1)
        return (
            format_conllu(replace(self.sentence, tokens=tokens, comments=comments), sent_id) if tokens else ""
        )

    def to_brackets(self, *, rules: bool = False) -> str:
        """The constituency tree in Penn Treebank notation. With `rules`, labels also name their rule."""
        return brackets(self.constituents, self.tokens, rules)

    def to_xml(self, *, sent_id: str | int | None = None) -> str:
        """The hybrid tree in the paper's XML."""
        sentence = self.hybrid
        if sent_id is not None:
            sentence.set("Id", xml_safe(str(sent_id)))
        indent(sentence)
        return tostring(sentence, encoding="unicode")

    def to_svg(self, style: str = "ud", *, rules: bool = False) -> str:
        """A picture in the style ``"ud"``, ``"paper"`` or ``"constituents"``; `rules` become its labels."""
        check_choice("style", style, (*STYLES, "constituents"))
        if style == "constituents":
            return constituency_svg(self.tokens, self.constituents, rules)
        return dependency_svg(self.tokens, self.links(style), rules)

    def _repr_svg_(self) -> str:
        return self.to_svg()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Parse) and (self.tokens, self.glued) == (other.tokens, other.glued)

    def __repr__(self) -> str:
        text = self.sentence.text
        return f"Parse({text if len(text) <= 60 else text[:59] + '…'!r}, glued={self.glued})"


def _noted(token: Token, link: Link, rules: bool) -> Token:
    notes = [note for note in token.misc.split("|") if note and not note.startswith(_OWN_NOTES)]
    if link.roles:
        notes.append(f"Role={','.join(link.roles)}")
    if rules and link.rule:
        notes.append(f"Rule={link.rule}")
    return replace(token, head=link.head, deprel=link.relation, misc="|".join(notes))
