"""A document as parallel lists over its tokens: what extraction needs, in little memory."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from sys import intern
from typing import Any, Self

from bsnlp.base import check_rows, is_missing
from bsnlp.errors import InputError
from bsnlp.lang import Language, language
from bsnlp.text import Document, Token
from bsnlp.tokenizer import LemmaTokenizer

# The paper's noun, adjective, preposition (S), verb and unknown word; then proper noun, adverb, numeral and
# conjunction. Any other word is O, and a full stop stands for whatever ends a clause.
_TAGS = {"NOUN": "N", "ADJ": "A", "ADP": "S", "VERB": "V", "X": "U", "": "U"}
_TAGS |= {"PROPN": "P", "ADV": "R", "NUM": "M", "CCONJ": "C"}
_KIND_TAGS = {"number": "M", "hashtag": "U"}
BOUNDARY = "."
CONTENT_TAGS = "NPAVU"

# Letter case. A capital is UNSURE where any word would have one, as at the start of a sentence.
LOWER, CAPITAL, UNSURE = "l", "C", "u"
_OPENERS = frozenset(":.!?…•*")
_HEADLINE_WORDS = 5
_SHORTEST_UNITED = 5
_VOWELS = "aeiouyаеиоуыя"
_END = Token("", kind="punct")


@dataclass(frozen=True, slots=True)
class Words:
    """The title's tokens, then the text's. Every sentence ends with a BOUNDARY."""

    texts: list[str]
    forms: list[str]  # repaired spelling, lower case
    lemmas: list[str]  # lower case
    feats: list[Mapping[str, str]]
    tags: str
    shapes: str
    starts: "array[int]"
    ends: "array[int]"
    title_length: int

    def compact(self) -> Self:
        """Share equal strings, which more than halves the memory of a training set."""
        for strings in (self.texts, self.forms, self.lemmas):
            strings[:] = map(intern, strings)
        return self


def check_documents(documents: Any) -> list[tuple[str, str]]:
    """Each document as a title, perhaps empty, and a text."""
    checked = []
    for index, row in enumerate(check_rows(documents)):
        if isinstance(row, str):
            row = ("", row)
        elif hasattr(row, "tolist"):
            row = row.tolist()
        if isinstance(row, tuple | list) and len(row) == 2:
            title, text = ("" if is_missing(row[0]) else row[0]), row[1]
            if isinstance(title, str) and isinstance(text, str):
                checked.append((title, text))
                continue
        raise InputError(
            f"Row {index} of X is not a document but {type(row).__name__} {repr(row)[:40]}. "
            "Give a string or a (title, text) pair of strings."
        )
    return checked


def read_words(tokenizer: LemmaTokenizer, documents: Sequence[tuple[str, str]]) -> list[Words]:
    analysed = tokenizer.analyze_batch([part for document in documents for part in document])
    lang = language(tokenizer.lang)
    return [_words(title, body, lang) for title, body in zip(analysed[::2], analysed[1::2], strict=True)]


def _words(title: Document, body: Document, lang: Language) -> Words:
    tokens: list[Token] = []
    for sentence in (*title.sentences, *body.sentences):
        tokens += sentence.tokens
        tokens.append(_END)
    forms = [(token.norm or token.text).lower() for token in tokens]
    lemmas = [token.lemma.lower() or form for token, form in zip(tokens, forms, strict=True)]
    tags = [
        _TAGS.get(token.upos, "O") if token.kind == "word" else _KIND_TAGS.get(token.kind, BOUNDARY)
        for token in tokens
    ]
    stop_words = lang.stop_words
    for index, form in enumerate(forms):
        # Initials, units and function words are no phrases, though capitals may make an acronym of one.
        if tags[index] in "NPU" and (
            len(form.rstrip(".")) == 1 or (form in stop_words and tokens[index].text[1:].islower())
        ):
            tags[index] = "O"
    for prefix in lang.negation_prefixes:
        for index, form in enumerate(forms):
            if form.startswith(prefix) and tokens[index].feats.get("Polarity") == "Neg":
                lemmas[index] = prefix + lemmas[index].removeprefix(prefix)
    _unite_names(lemmas, forms, tags)
    return Words(
        texts=[token.text for token in tokens],
        forms=forms,
        lemmas=lemmas,
        feats=[token.feats for token in tokens],
        tags="".join(tags),
        shapes="".join(_shapes(sentence.tokens) + LOWER for sentence in (*title.sentences, *body.sentences)),
        starts=array("q", [token.start for token in tokens]),
        ends=array("q", [token.end for token in tokens]),
        title_length=sum(len(sentence) + 1 for sentence in title.sentences),
    )


def _unite_names(lemmas: list[str], forms: list[str], tags: list[str]) -> None:
    """Give one lemma to a name that the tagger read in several ways: Fukušima, Fukušim, Fukušime."""
    names = [index for index, tag in enumerate(tags) if tag == "P" and len(lemmas[index]) >= _SHORTEST_UNITED]
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for index in names:
        # A lemma that occurs as a word is the likelier one.
        votes[lemmas[index].rstrip(_VOWELS)][lemmas[index]] += 1 + (lemmas[index] == forms[index])
    for index in names:
        if len(rivals := votes[lemmas[index].rstrip(_VOWELS)]) > 1:
            lemmas[index] = rivals.most_common(1)[0][0]


def _shapes(tokens: list[Token]) -> str:
    shapes = [CAPITAL if token.text[0].isupper() and token.kind == "word" else LOWER for token in tokens]
    capitals = shapes.count(CAPITAL)
    if capitals >= _HEADLINE_WORDS and not any(len(t.text) > 3 and t.text.islower() for t in tokens):
        return "".join(shapes).replace(CAPITAL, UNSURE)
    index = -1
    for _ in range(capitals):
        index = before = shapes.index(CAPITAL, index + 1)
        while before and tokens[before - 1].kind != "word" and tokens[before - 1].text not in _OPENERS:
            before -= 1
        if not before or tokens[before - 1].text in _OPENERS:
            shapes[index] = UNSURE
    return "".join(shapes)
