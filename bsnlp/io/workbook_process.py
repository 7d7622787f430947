"""The process that runs calamine for `workbook`, as a script that imports nothing of bsnlp.

It reads a size and that many bytes of workbook, and answers with the sheets. Then it answers each request
`[sheet name, most rows]` with batches of `[row number, cells]` and a null. Every message is a line of JSON.
"""

import datetime
import io
import json
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any


def _limit(memory: int, seconds: int) -> None:
    if sys.platform != "win32":
        import resource

        for kind, most in (
            (resource.RLIMIT_AS, memory),
            (resource.RLIMIT_CPU, seconds),
            (resource.RLIMIT_CORE, 0),
        ):
            with suppress(ValueError, OSError):  # a lower limit is already in force
                resource.setrlimit(kind, (most, most))


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value.replace("\r\n", "\n")
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e21 else f"{value:.15g}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    return str(value)


def _rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not empty, from column A. A cell merged downwards counts in each of its rows."""
    if sheet.start is None:
        return
    merges = defaultdict(list)
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        merges[top].append((left, bottom))
    carried: dict[int, tuple[int, str]] = {}
    for index, values in enumerate(sheet.iter_rows()):
        if values.count("") == len(values):
            continue
        cells = [""] * (sheet.end[1] + 1 - len(values)) + [_text(value) for value in values]
        carried = {column: merge for column, merge in carried.items() if merge[0] >= index}
        for column, (_, text) in carried.items():
            cells[column] = cells[column] or text
        carried |= {
            left: (bottom, cells[left]) for left, bottom in merges.get(index, ()) if left < len(cells)
        }
        while cells and not cells[-1]:
            cells.pop()
        yield index + 1, cells


def _send(message: Any) -> None:
    sys.stdout.buffer.write(json.dumps(message, ensure_ascii=False).encode() + b"\n")
    sys.stdout.buffer.flush()


def _serve(most_cells: int) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    requests = sys.stdin.buffer
    book = CalamineWorkbook.from_filelike(io.BytesIO(requests.read(int(requests.readline()))))
    sheets = [about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
    _send([[about.name, about.visible == SheetVisibleEnum.Visible] for about in sheets])
    sheet = None
    for name, most_rows in map(json.loads, requests):
        if sheet is None or sheet.name != name:
            sheet = None  # frees the last sheet before the next is loaded
            sheet = book.get_sheet_by_name(name)
        if sheet.end and sheet.height * (sheet.end[1] + 1) > most_cells:
            raise MemoryError
        rows = islice(_rows(sheet), most_rows)
        while batch := list(islice(rows, 100)):
            _send(batch)
        _send(None)


if __name__ == "__main__":
    memory, seconds, most_cells = map(int, sys.argv[1:])
    _limit(memory, seconds)
    try:
        _serve(most_cells)
    except BaseException as error:  # a panic in Rust is no Exception
        _send({"error": type(error).__name__, "message": str(error)})
