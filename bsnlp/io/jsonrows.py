"""Records of JSON and JSON Lines, read one value at a time."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from bsnlp.errors import InputError
from bsnlp.io.cells import listed

MAX_VALUE = 100_000_000
MAX_DEPTH = 32

_SPACE = re.compile(r"[\s\ufeff]*")
_SURROGATE = re.compile("[\ud800-\udfff]")
# A value or an error this close to the end of the buffer may only be cut off by it.
_EDGE = 16


class _DuplicateKey(Exception):
    pass


def _to_dict(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        raise _DuplicateKey(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return record


# Numbers stay as they were written: an id of 19 digits does not survive a float.
_DECODER = json.JSONDecoder(
    object_pairs_hook=_to_dict, parse_int=str, parse_float=str, parse_constant=lambda _: None, strict=False
)


def looks_like_json(start: str) -> bool:
    """Whether text of unknown format opens as JSON records do, and not as "[1] A note" does."""
    return bool(
        re.match(r'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:|\s*\[\s*(\[\s*)?"([^"\\\n]|\\.)*+"\s*(,|\]\s*$)', start)
    )


class _Scanner:
    def __init__(self, pieces: Iterator[str], name: str) -> None:
        self._pieces, self._name = pieces, name
        self._text, self._position, self._line = "", 0, 1
        self._ended = False

    def _extend(self) -> None:
        """Drop what was read and at least double the rest, which keeps the retries linear."""
        self._line += self._text.count("\n", 0, self._position)
        parts = [self._text[self._position :]]
        self._position = added = 0
        if len(parts[0]) > MAX_VALUE:
            raise self.fault(
                f"a value is longer than the limit of {MAX_VALUE:,} characters", "Use JSON Lines"
            )
        for piece in self._pieces:
            parts.append(piece)
            added += len(piece)
            if added > min(len(parts[0]), MAX_VALUE - len(parts[0])):
                break
        else:
            self._ended = True
        self._text = "".join(parts)

    def fault(self, cause: str, remedy: str = "Mend it there", position: int | None = None) -> InputError:
        line = self._line + self._text.count("\n", 0, self._position if position is None else position)
        return InputError(f"{self._name}, line {line}: {cause}. {remedy}.")

    def peek(self) -> str:
        """The next character that is not white space, or "" at the end."""
        while True:
            space = _SPACE.match(self._text, self._position)
            self._position = space.end() if space else self._position
            if self._position < len(self._text) or self._ended:
                return self._text[self._position : self._position + 1]
            self._extend()

    def skip(self, character: str) -> bool:
        found = self.peek() == character
        self._position += found
        return found

    def value(self) -> Any:
        self.peek()
        while True:
            try:
                value, end = _DECODER.raw_decode(self._text, self._position)
                if self._ended or end < len(self._text) - _EDGE:
                    self._position = end
                    return value
            except json.JSONDecodeError as error:
                cut = error.pos >= len(self._text) - _EDGE or error.msg.startswith("Unterminated")
                if self._ended or not cut:
                    cause = f"this is not valid JSON ({error.msg.removesuffix(' at').lower()})"
                    raise self.fault(cause, position=error.pos) from None
            except RecursionError:
                raise self.fault(f"values are nested past the limit of {MAX_DEPTH}", "Flatten them") from None
            except _DuplicateKey as error:
                raise self.fault(f"an object has the key {error.args[0]!r:.60} twice", "Remove one") from None
            self._extend()


def read_values(pieces: Iterator[str], name: str, *, by_line: bool = False) -> Iterator[Any]:
    """Yield the items of a top-level array, the values of JSON Lines, or the records inside a lone object."""
    scanner = _Scanner(pieces, name)
    if not by_line and scanner.skip("["):
        while not scanner.skip("]"):
            yield scanner.value()
            if not scanner.skip(",") and scanner.peek() != "]":
                raise scanner.fault("this is not valid JSON (a comma or the closing bracket is missing)")
        if scanner.peek():
            raise scanner.fault(
                "there is more after the array", "If each line is a row, name the file .jsonl"
            )
    elif scanner.peek():
        if by_line and scanner.peek() == "[":
            first = scanner.value()
            yield from first if not scanner.peek() else [first]
        else:
            first = scanner.value()
            yield from [first] if scanner.peek() or by_line else _unwrap(first, name)
        while scanner.peek():
            yield scanner.value()


def _unwrap(value: Any, name: str) -> list[Any]:
    """The records of a file that is one object: {"faq": [...]}, a table by columns, or a single record."""
    if not isinstance(value, dict) or not value:
        return [value]
    tables = [
        key for key, item in value.items() if isinstance(item, list) and item and isinstance(item[0], dict)
    ]
    if len(tables) > 1:
        raise InputError(f"{name} holds several lists ({', '.join(tables):.200}). Keep only the one to read.")
    if tables:
        return value[tables[0]]
    columns = list(value.values())
    if all(isinstance(column, list) and len(column) == len(columns[0]) for column in columns):
        return [dict(zip(value, cells, strict=True)) for cells in zip(*columns, strict=True)]
    if all(isinstance(column, dict) and column.keys() == columns[0].keys() for column in columns):
        if all(key.isdigit() for key in columns[0]):  # as pandas writes by default
            return [{key: column[index] for key, column in value.items()} for index in columns[0]]
        return [{"id": key} | record for key, record in value.items()]
    return [value]


def flatten(record: dict[str, Any], where: str, prefix: str = "", depth: int = 1) -> dict[str, str]:
    """The cells of an object. Those of an inner object are named "outer.inner"."""
    cells: dict[str, str] = {}
    for key, value in record.items():
        name = prefix + to_cell(key, where)
        if isinstance(value, dict) and depth < MAX_DEPTH and len(name) < 200:
            cells |= flatten(value, where, f"{name}.", depth + 1)
        else:
            cells[name] = to_cell(value, where, depth)
    return cells


def to_cell(value: Any, where: str, depth: int = 0) -> str:
    if isinstance(value, str):
        # Half of an emoji, as cutting a tweet short leaves, cannot be written anywhere.
        return _SURROGATE.sub("\ufffd", value).strip()
    if value is None or isinstance(value, bool):
        return "" if value is None else str(value).lower()
    if depth >= MAX_DEPTH:
        raise InputError(f"{where}: values are nested past the limit of {MAX_DEPTH}. Flatten them.")
    if isinstance(value, list):
        return listed([to_cell(item, where, depth + 1) for item in value])
    return ", ".join(
        f"{to_cell(key, where)}: {to_cell(item, where, depth + 1)}" for key, item in value.items()
    )
