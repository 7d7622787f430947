"""The hybrid tree: dependencies, with groups for coordinations, clauses and nested sentences."""

import re
from itertools import pairwise
from xml.etree.ElementTree import Element

from bsnlp.parsing.chart.assembly import HEAD, PROPERTIES, ROOT, VARIANT
from bsnlp.parsing.trees.constituents import Legend, properties_of
from bsnlp.parsing.trees.dependencies import paper_links
from bsnlp.parsing.trees.structure import AUXILIARY, MARK, QUOTES, Structure
from bsnlp.text import Feats

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_CLAUSAL = ("acl", "advcl", "ccomp", "csubj")


def xml_safe(text: str) -> str:
    """Replace the characters that XML cannot hold even when escaped."""
    return _NOT_XML.sub("\ufffd", text)


def hybrid_tree(structure: Structure, legend: Legend, text: str) -> Element:
    sentence = Element("S", T=xml_safe(text))
    if structure.tree.tokens:
        sentence.extend(_Builder(structure, legend).phrase(structure.tree.heads.index(ROOT)))
    return sentence


class _Builder:
    def __init__(self, structure: Structure, legend: Legend) -> None:
        self.structure, self.tree, self.legend = structure, structure.tree, legend
        self.links = paper_links(structure)
        leaves = self.tree.steps[self.tree.steps[:, VARIANT] < 0].tolist()
        self.types = {
            step[HEAD]: str(properties_of(step[PROPERTIES:], legend).get("Type")) for step in leaves
        }

    def vertex(self, position: int) -> Element:
        token, link = self.tree.tokens[position], self.links[position]
        attributes = {
            "W": token.text,
            "GV": self.types[position],
            "NF": token.lemma,
            "Feats": str(Feats(token.feats)) if token.feats else "",
            "Pos": str(position + 1),
            "Link": link.relation,
            "Rule": link.rule,
        }
        return Element("V", {name: xml_safe(value) for name, value in attributes.items() if value})

    def junction(self, role: str, position: int) -> Element:
        return Element(role, W=xml_safe(self.tree.tokens[position].text), Pos=str(position + 1))

    def phrase(self, token: int, is_member: bool = False) -> list[Element]:
        """The phrase of a token with the junctions around it. Its group, if any, writes its separators."""
        structure, tree = self.structure, self.tree
        layers = structure.function_words(token)
        in_group = is_member or bool(structure.conjuncts(token))
        around = [role for role in structure.roles[token] if role.name != "Sepr" or not in_group]
        # Subordinating conjunctions are isolators here, like the commas before them.
        marks = [layers.pop(MARK)] if MARK in layers else []
        elements = [self.body(token, layers, marks)]

        quotes = [at for name, at in around if name == "Conn" and tree.tokens[at].text in QUOTES]
        is_clause = tree.tokens[token].upos == "VERB" or any(
            map(structure.is_subject, structure.children[token])
        )
        if is_clause and len(quotes) > 1:
            nested = Element("S", T=xml_safe(self.text(quotes[0], quotes[-1])))
            nested.extend(self.between(elements, token, [("Conn", at) for at in quotes]))
            elements, around = [nested], [role for role in around if role.junction not in quotes]

        isolators = [(name, at) for name, at in around if name == "Isol"]
        if isolators or marks or (tree.relations[token] in _CLAUSAL and is_clause and len(quotes) < 2):
            elements = [*(element for mark in marks for element in self.conjunction(mark)), *elements]
            subordinate = Element("Subord", GV=self.types[token])
            subordinate.extend(self.between(elements, token, isolators))
            elements = [subordinate]
        return self.between(elements, token, [(name, at) for name, at in around if name != "Isol"])

    def conjunction(self, mark: int) -> list[Element]:
        words = [mark]
        for word in words:
            words += self.structure.children[word]
        junctions = {at for word in words for _, at in self.structure.roles[word]}
        return [self.junction("Isol", word) for word in sorted(junctions.union(words))]

    def between(self, elements: list[Element], token: int, junctions: list[tuple[str, int]]) -> list[Element]:
        before = [self.junction(name, at) for name, at in junctions if at < token]
        return [*before, *elements, *(self.junction(name, at) for name, at in junctions if at > token)]

    def body(self, token: int, layers: dict[int, int], marks: list[int]) -> Element:
        structure, made_in = self.structure, self.tree.made_in
        conjuncts = structure.conjuncts(token)
        others = [child for child in structure.children[token] if child not in (*conjuncts, *marks)]
        # What a rule attached once the group existed belongs to all its members.
        grouped_in = min((made_in[member] for member in conjuncts if made_in[member] >= 0), default=-1)
        shared = [child for child in others if 0 <= grouped_in < made_in[child]]
        first = self.complete(self.vertex(token), [child for child in others if child not in shared], layers)
        if not conjuncts:
            return first
        group = Element("Group", GV=self.types[token])
        if grouped_in >= 0:
            step = self.tree.steps[max(made_in[member] for member in conjuncts), PROPERTIES:]
            values = properties_of(step.tolist(), self.legend)
            group.attrib.update({name: str(values[name]) for name in ("Case", "Number") if name in values})
        for member in token, *conjuncts:
            separators = [(name, at) for name, at in structure.roles[member] if name == "Sepr"]
            group.extend(
                self.between(
                    [first] if member == token else self.phrase(member, is_member=True), member, separators
                )
            )
        coordination = Element("Coord")
        coordination.append(group)
        return self.complete(coordination, shared, layers)

    def complete(self, element: Element, dependents: list[int], layers: dict[int, int]) -> Element:
        """Give an element its dependents, and put it under those that head it in the paper's style."""
        above = {layer: word for layer, word in layers.items() if word in dependents}
        subjects = [child for child in dependents if AUXILIARY in above and self.structure.is_subject(child)]
        for child in dependents:
            if child not in subjects and child not in above.values():
                element.extend(self.phrase(child))
        for layer, word in reversed(above.items()):
            parent = self.vertex(word)
            for child in sorted(self.structure.children[word] + (subjects if layer == AUXILIARY else [])):
                parent.extend(self.phrase(child))
            parent.extend(self.between([element], word, list(self.structure.roles[word])))
            element = parent
        return element

    def text(self, first: int, last: int) -> str:
        tokens = self.tree.tokens[first : last + 1]
        gaps = ["" if 0 < left.end == right.start else " " for left, right in pairwise(tokens)]
        return "".join(token.text + gap for token, gap in zip(tokens, [*gaps, ""], strict=True))
