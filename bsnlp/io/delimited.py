"""Records of CSV and TSV text.

The standard `csv` module either swallows the rows after a stray quote or rejects files that never meant to
quote, and its limit on a cell is global to the process.
"""

import logging
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from bsnlp.errors import InputError
from bsnlp.io.text import MAX_LINE

log = logging.getLogger("bsnlp")

Record = tuple[int, list[str]]

SEPARATORS = ("\t", ";", ",", "|")
# No line holds a line feed, so as a separator it leaves one column.
NO_SEPARATOR = "\n"
MAX_COLUMNS = 16_384

_OPENING = re.compile(r' *"')
_QUOTED = re.compile(r'((?:[^"]++|"")*+)" *')


class _BadQuote(Exception):
    """A quoted cell does not end where a cell can end."""


def read_records(lines: Iterable[str], separator: str, name: str, *, quiet: bool = False) -> Iterator[Record]:
    """Yield each record's first line number and its cells."""
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        if '"' not in line:
            yield number, _split(line, separator, name, number)
            continue
        taken = [(number, line)]
        try:
            cells = _split_quoted(taken, numbered, separator)
            # Lines that each have a full row of tabs are rows, joined only by two stray quotes.
            if (
                separator == "\t"
                and len(taken) > 1
                and {t.count("\t") for _, t in taken} == {len(cells) - 1} != {0}
            ):
                raise _BadQuote
        except _BadQuote:
            cells = _split(line, separator, name, number)
            if len(taken) > 1 or any(cell.count('"') % 2 for cell in cells if _OPENING.match(cell)):
                if separator == "\t":
                    break
                raise InputError(
                    f"{name}, line {number}: a quoted cell starts here and is not closed properly. "
                    'Close it with ", and write each quote inside it as "".'
                ) from None
        yield number, cells
    else:
        return
    if not quiet:
        log.warning(
            "%s, line %d: a quote is left open, so from here on quotes are read as text.", name, number
        )
    for number, line in chain(taken, numbered):
        yield number, _split(line, separator, name, number)


def _split(line: str, separator: str, name: str, number: int) -> list[str]:
    cells = line.split(separator, MAX_COLUMNS)
    if len(cells) > MAX_COLUMNS:
        raise InputError(
            f"{name}, line {number} has more than the limit of {MAX_COLUMNS:,} cells. Remove some."
        )
    return cells


def _split_quoted(taken: list[tuple[int, str]], more: Iterator[tuple[int, str]], separator: str) -> list[str]:
    """Split the line in `taken`, adding to it the lines that its quoted cells run on to."""
    line = taken[0][1]
    cells: list[str] = []
    position, size = 0, len(line)
    while len(cells) < MAX_COLUMNS:
        if opening := _OPENING.match(line, position):
            position, parts = opening.end(), []
            while not (closed := _QUOTED.match(line, position)):
                parts.append(line[position:])
                if size > MAX_LINE or (following := next(more, None)) is None:
                    raise _BadQuote
                taken.append(following)
                line, position = following[1], 0
                size += len(line) + 20  # empty lines take memory too
            cells.append("\n".join([*parts, closed[1]]).replace('""', '"'))
            end = closed.end()
            if end < len(line) and line[end] != separator:
                raise _BadQuote
        else:
            end = line.find(separator, position)
            end = len(line) if end < 0 else end
            cells.append(line[position:end])
        if end == len(line):
            return cells
        position = end + 1
    raise _BadQuote
