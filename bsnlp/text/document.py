"""Tokens, sentences and documents."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, overload


class Feats(Mapping[str, str]):
    """Universal Dependencies features: an immutable mapping that prints as in CoNLL-U.

    Examples
    --------
    >>> feats = Feats.parse("Number=Sing|Case=Nom")
    >>> feats["Case"], str(feats)
    ('Nom', 'Case=Nom|Number=Sing')
    """

    __slots__ = ("_text", "_values")

    def __init__(self, values: Mapping[str, str] | None = None) -> None:
        self._values = dict(sorted((values or {}).items(), key=lambda item: item[0].lower()))
        self._text = "|".join(f"{name}={value}" for name, value in self._values.items()) or "_"

    @staticmethod
    def parse(text: str) -> "Feats":
        """Read a FEATS column. Equal texts share one object."""
        return _parse_feats(text)

    def get(self, name: str, default: Any = None) -> Any:
        return self._values.get(name, default)

    def __getitem__(self, name: str) -> str:
        return self._values[name]

    def __contains__(self, name: object) -> bool:
        return name in self._values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(self._text)

    def __eq__(self, other: object) -> bool:
        return self._text == other._text if isinstance(other, Feats) else self._values == other

    def __reduce__(self) -> tuple[Any, ...]:
        return _parse_feats, (self._text,)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return repr(self._values)


@lru_cache(maxsize=50_000)
def _parse_feats(text: str) -> Feats:
    pairs = (item.partition("=") for item in text.split("|"))
    return Feats({name: value for name, equals, value in pairs if equals})


NO_FEATS = Feats.parse("_")


@dataclass(slots=True)
class Token:
    """One token of a text.

    Attributes
    ----------
    text : str
        The characters as written: ``original[start:end]``.
    start, end : int
        Offsets into the original text.
    lemma, upos : str
        Lemma and universal part of speech; empty where unknown.
    feats : mapping
        Universal Dependencies features. ``Polarity`` is ``Neg`` where the lemma drops a negation.
    norm : str
        The repaired spelling, with its letter case kept.
    kind : str
        ``word``, ``number``, ``punct``, ``symbol``, ``url``, ``email``, ``mention``, ``hashtag``,
        ``emoticon`` or ``emoji``.
    head : int or None
        Position of the syntactic head, counted from 1; 0 for the root, None before parsing.
    deprel, xpos, misc : str
        The CoNLL-U columns of those names.
    """

    text: str
    start: int = 0
    end: int = 0
    lemma: str = ""
    upos: str = ""
    feats: Mapping[str, str] = NO_FEATS
    norm: str = ""
    kind: str = "word"
    head: int | None = None
    deprel: str = ""
    xpos: str = ""
    misc: str = ""


@dataclass(slots=True)
class Sentence(Sequence[Token]):
    """A sequence of tokens with the text they came from.

    Attributes
    ----------
    tokens : list of Token
    text : str
        ``original[start:end]``.
    start, end : int
        Offsets into the original text.
    comments : dict
        CoNLL-U comments of the form ``# name = value``, other than ``text``.
    multiwords : list of (first, last, form)
        CoNLL-U multiword tokens: ``tokens[first:last]`` are written as ``form``.
    """

    tokens: list[Token]
    text: str = ""
    start: int = 0
    end: int = 0
    comments: dict[str, str] = field(default_factory=dict)
    multiwords: list[tuple[int, int, str]] = field(default_factory=list)

    def __iter__(self) -> Iterator[Token]:
        return iter(self.tokens)

    def __len__(self) -> int:
        return len(self.tokens)

    @overload
    def __getitem__(self, index: int) -> Token: ...
    @overload
    def __getitem__(self, index: slice) -> list[Token]: ...
    def __getitem__(self, index: int | slice) -> Token | list[Token]:
        return self.tokens[index]


@dataclass(slots=True)
class Document:
    """An analysed text: its ``sentences``, and their ``tokens`` in one list."""

    text: str
    sentences: list[Sentence]

    @property
    def tokens(self) -> list[Token]:
        return [token for sentence in self.sentences for token in sentence.tokens]
