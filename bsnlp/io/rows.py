"""A table whose columns are known by role, and its rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

from bsnlp.errors import InputError
from bsnlp.io.cells import parse_items, parse_key, parse_number
from bsnlp.io.delimited import Record
from bsnlp.io.roles import shorten

_KEYS = frozenset({"id", "label", "relevant"})
_PEEK_CHARACTERS = 200_000


@dataclass(slots=True)
class Row:
    """One row. `cells` lines up with the table's header; `line` is its line, row or record in the file."""

    table: "Table"
    line: int
    cells: list[str]

    def __getitem__(self, role: str) -> str:
        """The cell of a role, or "" if the table has no such column."""
        column = self.table.columns.get(role)
        if column is None:
            return ""
        return parse_key(self.cells[column]) if role in _KEYS else self.cells[column]

    @property
    def where(self) -> str:
        """How a message refers to the row, such as "faq.csv, line 7"."""
        return f"{self.table.name}, {self.table.unit} {self.line}"

    def filled(self, role: str) -> str:
        """The cell of a role, which must not be empty."""
        if cell := self[role]:
            return cell
        raise InputError(f"{self.where}: the {role} is empty. Fill it in or remove the row.")

    def number(self, role: str) -> float:
        """The cell of a role as a number, with a decimal comma or point."""
        number = parse_number(self.filled(role))
        if number is None:
            raise InputError(
                f"{self.where}: the {role} {shorten(self[role])!r} is not a number. Write it like 4 or 4.5."
            )
        return number

    def items(self, role: str) -> list[str]:
        """The cell of a role as a list."""
        items = parse_items(self[role])
        return list(map(parse_key, items)) if role in _KEYS else items


class Table:
    """Rows that can be read once, in order.

    `header` names every column, `columns` maps each role that was found to its index, and `name` is how
    messages refer to the table.
    """

    def __init__(
        self, records: Iterator[Record], header: list[str], columns: dict[str, int], name: str, unit: str
    ) -> None:
        self.header, self.columns, self.name, self.unit = header, columns, name, unit
        self._rows = (Row(self, line, cells) for line, cells in records)
        self._peeked: list[Row] = []

    def peek(self, most: int = 200) -> list[Row]:
        """The first rows, which iteration will still yield. Long rows make them fewer."""
        size = sum(len(cell) for row in self._peeked for cell in row.cells)
        while len(self._peeked) < most and size < _PEEK_CHARACTERS and (row := next(self._rows, None)):
            self._peeked.append(row)
            size += sum(map(len, row.cells))
        return self._peeked[:most]

    def __iter__(self) -> Iterator[Row]:
        peeked, self._peeked = self._peeked, []
        return chain(peeked, self._rows)
