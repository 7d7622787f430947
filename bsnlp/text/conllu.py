"""Reading and writing CoNLL-U."""

import os
import unicodedata
from collections.abc import Iterable, Iterator

from bsnlp.errors import InputError
from bsnlp.text.document import Feats, Sentence, Token
from bsnlp.text.patterns import token_kind

_NO_SPACE = "SpaceAfter=No"
_MAX_ID_DIGITS = 9


def read_conllu(lines: Iterable[str] | str, name: str = "The CoNLL-U input") -> Iterator[Sentence]:
    """Yield the sentences of CoNLL-U text, given whole or as lines (an open file will do).

    Tokens are the syntactic words; empty nodes are skipped. Offsets point into ``Sentence.text``, which
    is rebuilt from the forms and ``SpaceAfter``. ``name`` stands for the input in error messages.

    Examples
    --------
    >>> [sentence] = read_conllu("1\\tRadi\\traditi\\tVERB\\t_\\t_\\t0\\troot\\t_\\t_\\n")
    >>> sentence.text, sentence[0].lemma
    ('Radi', 'raditi')
    """
    if isinstance(lines, os.PathLike):
        raise InputError(f"read_conllu takes text or lines. Pass open({str(lines)!r}, encoding='utf-8').")
    block = _Block(name)
    for number, line in enumerate(lines.split("\n") if isinstance(lines, str) else lines, 1):
        line = line.rstrip("\r\n").lstrip("\ufeff")
        if line.strip():
            block.add(line, number)
        elif block.tokens:
            yield block.finish()
            block = _Block(name)
    if block.tokens:
        yield block.finish()


class _Block:
    """The lines of one sentence."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.tokens: list[Token] = []
        self.line_numbers: list[int] = []
        self.comments: dict[str, str] = {}
        self.ranges: dict[int, tuple[int, str, str, int]] = {}

    def fault(self, number: int, cause: str) -> InputError:
        return InputError(f"{self.name}, line {number}: {cause}")

    def integer(self, text: str, column: str, number: int) -> int:
        if not (text.isdecimal() and len(text) <= _MAX_ID_DIGITS):
            raise self.fault(number, f"{column} is {text[:20]!r}. Write a word number there.")
        return int(text)

    def add(self, line: str, number: int) -> None:
        if line.startswith("#"):
            key, equals, value = line[1:].partition("=")
            if equals and key.strip() != "text":
                self.comments[key.strip()] = value.strip()
            return
        columns = line.rstrip("\t ").split("\t")
        if len(columns) != 10:
            raise self.fault(
                number, f"CoNLL-U has 10 tab-separated columns, not {len(columns)}. Write _ in empty ones."
            )
        word_id, form, lemma, upos, xpos, feats, head, deprel, _, misc = columns
        if "." in word_id:
            return
        if not form.strip():
            raise self.fault(number, "FORM is empty. Write the word there.")
        first, dash, last = word_id.partition("-")
        if self.integer(first, "ID", number) != len(self.tokens) + 1:
            raise self.fault(
                number,
                f"ID is {word_id} where {len(self.tokens) + 1} was due. "
                "Number the words from 1 and put an empty line between sentences.",
            )
        if dash:
            self.ranges[len(self.tokens)] = self.integer(last, "ID", number), form, misc, number
            return
        token = Token(form, lemma=lemma if form == "_" else _value(lemma), kind=token_kind(form))
        token.upos, token.xpos, token.deprel, token.misc = map(_value, (upos, xpos, deprel, misc))
        token.feats = Feats.parse(feats)
        token.head = None if head == "_" else self.integer(head, "HEAD", number)
        self.tokens.append(token)
        self.line_numbers.append(number)

    def finish(self) -> Sentence:
        tokens = self.tokens
        for token, number in zip(tokens, self.line_numbers, strict=True):
            if token.head is not None and token.head > len(tokens):
                raise self.fault(number, f"HEAD is {token.head}, but the sentence has {len(tokens)} words.")
        sentence = Sentence(tokens, comments=self.comments)
        pieces: list[str] = []
        first = offset = 0
        while first < len(tokens):
            last, form, misc = first + 1, tokens[first].text, tokens[first].misc
            if first in self.ranges:
                last, form, misc, number = self.ranges[first]
                if not first < last <= len(tokens):
                    raise self.fault(number, f"the range {first + 1}-{last} does not fit the sentence.")
                sentence.multiwords.append((first, last, form))
            for token in tokens[first:last]:
                token.start, token.end = offset, offset + len(form)
            pieces.append(form if _NO_SPACE in misc or last == len(tokens) else form + " ")
            first, offset = last, offset + len(pieces[-1])
        sentence.text, sentence.end = "".join(pieces), offset
        return sentence


def _value(column: str) -> str:
    return "" if column == "_" else column


def _column(value: str) -> str:
    """One line of NFC, as the format demands, whatever the user's text holds."""
    return unicodedata.normalize("NFC", " ".join(value.split())) or "_"


def format_conllu(sentence: Sentence, sent_id: str | int | None = None) -> str:
    """Write a sentence as CoNLL-U, ending with its empty line.

    ``SpaceAfter=No`` follows from the offsets, and ``# text`` from the forms.
    """
    tokens = sentence.tokens
    multiwords = {first: (last, form) for first, last, form in sentence.multiwords}
    rows: list[str] = []
    text: list[str] = []
    first = 0
    while first < len(tokens):
        last, form = multiwords.get(first, (first + 1, tokens[first].text))
        joined = last < len(tokens) and 0 < tokens[last - 1].end == tokens[last].start
        text.append(_column(form) + ("" if joined else " "))
        if first in multiwords:
            spacing = _NO_SPACE if joined else "_"
            rows.append("\t".join([f"{first + 1}-{last}", _column(form), *"_" * 7, spacing]))
        for index in range(first, last):
            rows.append(_word_row(index + 1, tokens[index], joined and first not in multiwords))
        first = last
    comments = dict(sentence.comments)
    if sent_id is not None:
        comments["sent_id"] = str(sent_id)
    comments["text"] = "".join(text)
    header = [f"# {_column(name)} = {_column(value)}" for name, value in comments.items()]
    return "\n".join([*header, *rows, "", ""])


def _word_row(number: int, token: Token, joined: bool) -> str:
    misc = [item for item in token.misc.split("|") if item and item != _NO_SPACE]
    if joined:
        misc.append(_NO_SPACE)
    feats = token.feats if isinstance(token.feats, Feats) else Feats(token.feats)
    head = "" if token.head is None else str(token.head)
    columns = token.text, token.lemma, token.upos, token.xpos, str(feats), head, token.deprel, ""
    return "\t".join([str(number), *map(_column, columns), _column("|".join(misc))])
