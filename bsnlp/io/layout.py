"""Where a table's header is, judging by its first rows."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bsnlp.errors import InputError
from bsnlp.io.cells import parse_number
from bsnlp.io.delimited import Record
from bsnlp.io.roles import EXACT, NAMED, Match, Roles, is_known_name, name_key, names_of_totals, shorten

SAMPLE_ROWS = 100
MAX_TITLE_ROWS = 20
_LONGEST_TOTAL = 24


@dataclass
class Layout:
    """`header` is the index of the header among the rows that are not blank, or None if there is none."""

    header: int | None
    match: Match


def usual(values: Iterable[int]) -> int:
    """The commonest value, and the largest of those that tie."""
    return max(((count, value) for value, count in Counter(values).items()), default=(0, 0))[1]


def filled(cells: Sequence[str]) -> int:
    return len(cells) - cells.count("")


def is_row_of_totals(cells: Sequence[str]) -> bool:
    """Whether a row is a word such as "Total" and otherwise numbers."""
    if max(map(len, cells)) > _LONGEST_TOTAL or filled(cells) < 2:
        return False
    words = [cell for cell in cells if cell and parse_number(cell) is None]
    return len(words) == 1 and name_key(words[0]) in names_of_totals()


def find_layout(head: list[Record], roles: Roles) -> Layout | None:
    """Find the header among the first rows, or accept its absence where no column is left to guess."""
    width = usual(filled(cells) for _, cells in head)
    by_number = all(roles.given.get(role, "").isdecimal() for role in roles.needed)
    narrow = None
    for index, (_, cells) in enumerate(head[: MAX_TITLE_ROWS + 1]):
        match = roles.match(cells, partial=width > 1 and _could_be_header(index, head))
        if roles.missing(match):
            continue
        if by_number and not _names_columns(index, head, match):
            continue
        if index and not _follows_title(index, head, match):
            continue
        # A title such as "Reviews" may name a role too, but the header is as wide as the table.
        if filled(cells) * 2 > width or (not cells[0] and filled(cells) == width - 1):
            return Layout(index, match)
        narrow = narrow or Layout(index, match)
    if narrow:
        return narrow
    widest = max((len(cells) for _, cells in head), default=0)
    if by_number:
        match = roles.match([""] * widest)
        return None if roles.missing(match) else Layout(None, match)
    used = {column for _, cells in head for column, cell in enumerate(cells) if cell}
    if (
        len(used) == 1
        and len(roles.needed) == 1
        and not roles.given
        and not any(map(is_known_name, head[0][1]))
    ):
        return Layout(None, Match({roles.needed[0]: used.pop()}))
    return None


def _could_be_header(index: int, head: list[Record]) -> bool:
    """Headers are not numbers, and they do not recur in their columns as labels do."""
    cells = head[index][1]
    recurs = any(a == b != "" for _, row in head if row != cells for a, b in zip(cells, row, strict=False))
    return not recurs and all(parse_number(cell) is None for cell in cells)


def _names_columns(index: int, head: list[Record], match: Match) -> bool:
    """Whether a row is a header, when the columns were given by number and so cannot tell."""
    cells = head[index][1]
    if all(rank > NAMED for rank in match.ranks.values()):  # pandas names its columns 0, 1, 2
        return [cell for cell in cells if cell] == [str(number) for number in range(filled(cells))]
    return any(map(is_known_name, cells)) and _could_be_header(index, head)


def _follows_title(index: int, head: list[Record], match: Match) -> bool:
    """Whether the rows above are a title, and not data in which a cell happens to be a column's name."""
    number, cells = head[index]
    if all(filled(above) < filled(cells) or above[0].startswith("#") for _, above in head[:index]):
        return True
    after_gap = number > head[index - 1][0] + 1 and index <= 5
    return sum(map(is_known_name, cells)) >= 2 or (after_gap and max(match.ranks.values()) >= EXACT)


def no_layout(head: list[Record], roles: Roles, name: str) -> InputError:
    """The error for a table with no usable header, worded for the row that comes closest."""
    if not head:
        return InputError(f"{name} is empty. Check that it was saved or exported whole.")
    width = usual(filled(cells) for _, cells in head)
    rows = [cells for _, cells in head[: MAX_TITLE_ROWS + 1]]
    closest = max(rows, key=lambda cells: (filled(cells) * 2 > width, any(map(is_known_name, cells))))
    return roles.not_found((roles.missing(roles.match(closest)) or roles.needed)[0], closest, name)


def check_ties(layout: Layout, header: Sequence[str], roles: Roles, name: str) -> None:
    for role in roles.needed:
        if columns := layout.match.ties.get(role):
            choices = " or ".join(f"{column + 1} ({shorten(header[column])})" for column in columns[:10])
            raise InputError(f"{name}: the {role} column could be {choices}. Choose with --{role}-column.")
