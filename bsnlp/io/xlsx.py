"""A streaming writer of one-sheet XLSX files. Text is stored as text, so it never becomes a formula."""

import math
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any, BinaryIO

from bsnlp.errors import InputError

MAX_ROWS, MAX_COLUMNS, MAX_CELL, MAX_BYTES = 1_048_576, 16_384, 32_767, 2**31 - 2**27

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_LINK = (
    f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
    f'<Relationship Id="rId1" Type="{_RELATION}/{{}}" Target="{{}}"/></Relationships>'
)
_PARTS = {
    "[Content_Types].xml": (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>'
        f'<Override PartName="/xl/worksheets/sheet1.xml" ContentType="{_TYPE}.worksheet+xml"/></Types>'
    ),
    "_rels/.rels": _LINK.format("officeDocument", "xl/workbook.xml"),
    "xl/_rels/workbook.xml.rels": _LINK.format("worksheet", "worksheets/sheet1.xml"),
    "xl/workbook.xml": (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATION}">'
        '<sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>'
    ),
}
# What XML cannot hold is written as _xHHHH_, and so is the start of text that looks like such an escape.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def _member(name: str) -> zipfile.ZipInfo:
    info = zipfile.ZipInfo(name)
    info.compress_type = zipfile.ZIP_DEFLATED
    return info


def _column_letters(index: int) -> str:
    return (_column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _too_big(name: str, what: str) -> InputError:
    return InputError(f"Cannot write {name}: {what}. Write .csv or .jsonl instead.")


def _cell(value: Any, reference: str, name: str) -> str:
    if isinstance(value, bool):
        return f'<c r="{reference}" t="b"><v>{value:d}</v></c>'
    # Excel keeps 15 digits, so a longer whole number stays text.
    if (isinstance(value, int) and abs(value) < 10**15) or (
        isinstance(value, float) and math.isfinite(value)
    ):
        return f'<c r="{reference}"><v>{value!r}</v></c>'
    text = str(value)
    if len(text) > MAX_CELL // 2 and len(text.encode("utf-16-le", "surrogatepass")) > 2 * MAX_CELL:
        raise _too_big(name, f"cell {reference} is longer than the {MAX_CELL:,} characters that Excel holds")
    text = _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(text, quote=False))
    return f'<c r="{reference}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


@contextmanager
def sheet_writer(file: BinaryIO, width: int, name: str) -> Iterator[Callable[[Sequence[Any]], None]]:
    """Yield a function that adds a row of strings, numbers, booleans and Nones."""
    if width > MAX_COLUMNS:
        raise _too_big(name, f"a sheet holds {MAX_COLUMNS:,} columns")
    letters = [_column_letters(index) for index in range(width)]
    count = size = 0

    def write(row: Sequence[Any]) -> None:
        nonlocal count, size
        count += 1
        if count > MAX_ROWS or size > MAX_BYTES:
            raise _too_big(name, f"a sheet holds {MAX_ROWS:,} rows and under 2 GiB")
        cells = (
            _cell(value, f"{letter}{count}", name)
            for letter, value in zip(letters, row, strict=True)
            if value not in (None, "")
        )
        size += sheet.write(f'<row r="{count}">{"".join(cells)}</row>'.encode())

    with zipfile.ZipFile(file, "w") as archive:
        for part, content in _PARTS.items():
            archive.writestr(_member(part), _DECLARATION + content)
        with archive.open(_member("xl/worksheets/sheet1.xml"), "w") as sheet:
            sheet.write(f'{_DECLARATION}<worksheet xmlns="{_MAIN}"><sheetData>'.encode())
            yield write
            sheet.write(b"</sheetData></worksheet>")
