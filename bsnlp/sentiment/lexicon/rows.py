"""The rows of a user's word list, from text with any separator or from a spreadsheet."""

import re
from collections.abc import Iterable
from itertools import islice
from typing import TypeVar

from bsnlp.errors import InputError
from bsnlp.io.atomic import StrPath
from bsnlp.io.delimited import Record, read_records
from bsnlp.io.grid import tidy
from bsnlp.io.text import WORKBOOK_MARKS, open_source, split_lines
from bsnlp.io.workbook import open_workbook
from bsnlp.lang import Language

Row = TypeVar("Row")

MAX_ROWS = 1_000_000
SAMPLE_ROWS = 200

# A hashtag and a "!" entry have no space after their mark.
_COMMENT = re.compile(r"[#!]+(\s|$)|sep=.\s*$")
_SCORE_AT_END = re.compile(r"(?<=\S) +(?=[+\-−–]?\d+(?:[.,]\d+)?\s*$|(?i:positive|negative|neutral)\s*$)")


def read_rows(path: StrPath, lang: Language, encoding: str | None, *, scored: bool) -> list[Record]:
    """Line numbers and trimmed cells, without comments. With `scored`, a space may set a number apart."""
    with open_source(path) as source:
        if source.start.startswith(WORKBOOK_MARKS):
            with open_workbook(source) as workbook:
                sheets = (_limited(tidy(workbook.records(sheet)), path) for sheet in workbook.sheets(None))
                return max(sheets, key=len, default=[])
        lines = _limited(split_lines(source.text(encoding, lang.code), source.name), path)
    lines = ["" if _COMMENT.match(line) else line for line in lines]
    sample = list(islice(filter(str.strip, lines), SAMPLE_ROWS))
    if sample and sample[0].lstrip().startswith(("{", "[", "<")) and len(sample[0].split("\t")[0]) != 2:
        raise InputError(f"{path} looks like JSON or XML. Save it as a table, or load it and pass a dict.")
    spaced = sum(bool(_SCORE_AT_END.search(line)) and ", " not in line for line in sample) if scored else 0
    for separator in "\t;|,":
        count = sum(separator in line for line in sample)
        # In "dobar 1,5" the comma is the decimal mark.
        if count > (len(sample) / 2 if scored else 0) and (separator != "," or spaced < count):
            if separator == "," and all(", " in line for line in sample):
                # Commas with spaces were typed, not written by a CSV library, so quotes mean nothing.
                typed = ([cell.strip().strip('"') for cell in line.split(",")] for line in lines)
                return list(tidy(enumerate(typed, 1)))
            return list(tidy(read_records(lines, separator, str(path))))
    split = (_SCORE_AT_END.split(line) if spaced else [line] for line in lines)
    return list(tidy(enumerate(split, 1)))


def _limited(rows: Iterable[Row], path: StrPath) -> list[Row]:
    taken = list(islice(rows, MAX_ROWS + 1))
    if len(taken) > MAX_ROWS:
        raise InputError(f"{path} has more than the limit of {MAX_ROWS:,} rows. Drop the neutral words.")
    return taken
