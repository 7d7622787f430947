"""Raw records to a `Table`: the header taken off, and every row checked against it."""

import logging
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any, TypeVar

from bsnlp.errors import InputError
from bsnlp.io.delimited import MAX_COLUMNS, Record
from bsnlp.io.jsonrows import flatten, to_cell
from bsnlp.io.layout import SAMPLE_ROWS, Layout, check_ties, find_layout, is_row_of_totals, no_layout, usual
from bsnlp.io.roles import Roles, shorten
from bsnlp.io.rows import Table

log = logging.getLogger("bsnlp")

Item = TypeVar("Item")

_SAMPLE_CHARACTERS = 1_000_000
_KEY_RECORDS = 1000
_MOST_TOTALS = 3


def sample(items: Iterator[Item], size: Callable[[Item], int], most: int) -> list[Item]:
    """Take the first items, and fewer of them if they are long."""
    taken, total = [], 0
    for item in items:
        taken.append(item)
        total += size(item)
        if len(taken) >= most or (total > _SAMPLE_CHARACTERS and len(taken) > 1):
            break
    return taken


def tidy(records: Iterable[Record]) -> Iterator[Record]:
    """Trim the cells and drop the blank rows."""
    for number, cells in records:
        cells = [cell.strip() for cell in cells]
        if any(cells):
            yield number, cells


def grid_table(records: Iterable[Record], roles: Roles, name: str, unit: str) -> Table:
    """A table from rows of cells. `unit` is "line" for delimited text, whose rows may be ragged."""
    rows = tidy(records)
    head = sample(rows, lambda record: sum(map(len, record[1])), SAMPLE_ROWS)
    layout = find_layout(head, roles)
    if layout is None:
        raise no_layout(head, roles, name)
    if layout.header is None:
        header = [""] * usual(len(cells) for _, cells in head)
        log.warning("%s has no header that bsnlp knows, so its first %s is read as data.", name, unit)
    else:
        number, header = head[layout.header]
        head = head[layout.header + 1 :]
        if layout.header:
            log.info("%s: the header is in %s %d; what is above it is skipped.", name, unit, number)
        _announce(layout, header, roles, name)
    columns = layout.match.columns
    for role in roles.needed:
        if head and _is_unused(columns[role], head):
            log.warning("%s: the %s column is empty in the first %d rows.", name, role, len(head))
    # A header may leave the last columns unnamed, but in delimited text that is a separator too many.
    widest = max((len(cells) for _, cells in head), default=0)
    used = max(columns.values()) + 1 if unit == "line" else widest
    names = header + [""] * (used - len(header))
    body: Iterator[Record] = (
        record for record in chain(head, rows) if record[1] != header or len(header) == 1
    )
    if unit != "record":
        body = _without_totals(body, name, unit)
    if unit == "line":
        needed = max(columns[role] for role in roles.needed) + 1
        body = _checked(body, len(names), usual(len(cells) for _, cells in head), needed, name)
    while len(names) > max(columns.values()) + 1 and not names[-1] and _is_unused(len(names) - 1, head):
        names.pop()
    for role, column in columns.items():
        names[column] = names[column] or role
    return Table(_fitted(body, len(names), name, unit), names, columns, name, unit)


def _is_unused(column: int, head: list[Record]) -> bool:
    return not any(cells[column] for _, cells in head if column < len(cells))


def _announce(layout: Layout, header: list[str], roles: Roles, name: str) -> None:
    check_ties(layout, header, roles, name)
    guessed = [
        f"{role} from {shorten(header[column])!r}"
        for role, column in layout.match.columns.items()
        if role not in roles.given and (header[column].lower() != role or role in layout.match.ties)
    ]
    if guessed:
        log.info("%s: reading %s.", name, ", ".join(guessed))


def _without_totals(records: Iterable[Record], name: str, unit: str) -> Iterator[Record]:
    """Drop the sums that close a table. Such a row with data after it is data."""
    held: list[Record] = []
    for record in records:
        held.append(record)
        if len(held) > _MOST_TOTALS or not is_row_of_totals(record[1]):
            yield from held
            held = []
    for number, _ in held:
        log.warning("%s, %s %d holds totals, so it is skipped.", name, unit, number)


def _checked(records: Iterable[Record], width: int, common: int, needed: int, name: str) -> Iterator[Record]:
    """Refuse rows whose cells have plainly shifted, and warn once of those that may have."""
    warned = False
    for number, cells in records:
        if len(cells) != width:
            problem = f"{name}, line {number} should have {width} cells but has {len(cells)}"
            if len(cells) < needed or any(cells[width:]):
                raise InputError(
                    f"{problem}. Give each row all its cells, and put quotes around text that holds a "
                    "separator or a line break."
                )
            if len(cells) != common and not warned:
                log.warning("%s. Check its separators and quotes.", problem)
                warned = True
        yield number, cells


def _fitted(records: Iterable[Record], width: int, name: str, unit: str) -> Iterator[Record]:
    warned = False
    for number, cells in records:
        if len(cells) != width:
            if not warned and any(cells[width:]):
                log.warning("%s, %s %d: cells to the right of the table are ignored.", name, unit, number)
                warned = True
            cells = cells[:width] + [""] * (width - len(cells))
        yield number, cells


def json_table(values: Iterator[Any], roles: Roles, name: str) -> Table:
    """A table from JSON objects, arrays or strings; the first value says which."""
    numbered = ((number, value) for number, value in enumerate(values, 1) if value is not None)
    first = next(numbered, None)
    if first is None:
        raise no_layout([], roles, name)
    kind = type(first[1])

    def each() -> Iterator[tuple[int, Any, str]]:
        for number, value in chain([first], numbered):
            where = f"{name}, record {number}"
            if type(value) is not kind or kind is bool:
                raise InputError(f"{where} is not like the others. Make all records objects, or all strings.")
            yield number, value, where

    if kind is dict:
        return _keyed_table(((number, flatten(value, where)) for number, value, where in each()), roles, name)
    if kind is list:
        rows = ((number, [to_cell(item, where) for item in value]) for number, value, where in each())
        return grid_table(rows, roles, name, "record")
    if len(roles.needed) > 1:
        raise InputError(f"{name} holds bare values. Write objects with the keys {', '.join(roles.needed)}.")
    texts = ((number, [to_cell(value, where)]) for number, value, where in each())
    return Table(texts, roles.needed, {roles.needed[0]: 0}, name, "record")


def _keyed_table(records: Iterator[tuple[int, dict[str, str]]], roles: Roles, name: str) -> Table:
    head = sample(records, lambda record: sum(map(len, record[1].values())), _KEY_RECORDS)
    keys = dict.fromkeys(key for _, record in head for key in record)
    if len(keys) > MAX_COLUMNS:
        raise InputError(f"{name} has more than the limit of {MAX_COLUMNS:,} keys. Write a list of objects.")
    header = list(keys)
    layout = Layout(0, roles.match(header))
    if missing := roles.missing(layout.match):
        raise roles.not_found(missing[0], header, name)
    _announce(layout, header, roles, name)
    required = [header[layout.match.columns[role]] for role in roles.required]

    def rows() -> Iterator[Record]:
        warned = False
        for number, record in chain(head, records):
            for key in required:
                if key not in record:
                    raise InputError(f"{name}, record {number} has no {key!r}. Add it or remove the record.")
            if not warned and (late := record.keys() - keys):
                log.warning(
                    "%s, record %d: %r is ignored, as the first records lack it.", name, number, min(late)
                )
                warned = True
            yield number, [record.get(key, "") for key in header]

    return Table(rows(), header, layout.match.columns, name, "record")
