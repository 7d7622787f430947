"""The one reader of users' tables: CSV, TSV, spreadsheets, JSON, JSON Lines and plain text."""

import logging
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import chain, islice
from pathlib import PurePath

from bsnlp.errors import InputError
from bsnlp.io.atomic import StrPath
from bsnlp.io.delimited import NO_SEPARATOR, SEPARATORS, read_records
from bsnlp.io.encodings import check_encoding
from bsnlp.io.grid import grid_table, json_table, sample, tidy
from bsnlp.io.jsonrows import looks_like_json, read_values
from bsnlp.io.layout import SAMPLE_ROWS, filled, find_layout, no_layout, usual
from bsnlp.io.roles import Roles, is_known_name
from bsnlp.io.rows import Row, Table
from bsnlp.io.text import WORKBOOK_MARKS, Source, open_source, split_lines
from bsnlp.io.workbook import Workbook, open_workbook
from bsnlp.lang import language

__all__ = ["Row", "Table", "open_table"]

log = logging.getLogger("bsnlp")

_DELIMITED = (".csv", ".tsv", ".tab")
_JSON_LINES = (".jsonl", ".ndjson", ".jsonlines")
_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


@contextmanager
def open_table(
    path: StrPath | None,
    required: Mapping[str, str | int | None],
    optional: Mapping[str, str | int | None] | None = None,
    *,
    lang: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Iterator[Table]:
    """Stream the rows of a file, or of standard input for None or "-". docs/files.md has the rules.

    Parameters
    ----------
    path : str, path or None
    required, optional : mapping
        Roles (see headers.toml), each with the name or the number from 1 of its column, or None to find it by
        its header. Errors name the option ``--<role>-column``. With one required role, plain text gives a row
        for each line that is not blank.
    lang : str, optional
        Helps to tell code pages apart.
    encoding : str, optional
    sheet : str or int, optional
        By default, the first visible sheet that has the required columns.
    """
    roles = Roles(required, optional or {})
    lang = lang and language(lang).code
    encoding = encoding and check_encoding(encoding)
    with open_source(path) as source:
        if source.start.startswith(WORKBOOK_MARKS):
            with open_workbook(source) as workbook:
                yield _sheet_table(workbook, sheet, roles, source.name)
        elif sheet is not None:
            raise InputError(f"{source.name} is not a spreadsheet, so it has no sheets. Leave out --sheet.")
        else:
            yield _text_table(source, roles, encoding, lang)


def _sheet_table(workbook: Workbook, wanted: str | int | None, roles: Roles, name: str) -> Table:
    sheets = workbook.sheets(wanted)
    heads = {sheet: list(tidy(workbook.records(sheet, SAMPLE_ROWS))) for sheet in sheets}
    heads = {sheet: head for sheet, head in heads.items() if head}
    layouts = {sheet: layout for sheet, head in heads.items() if (layout := find_layout(head, roles))}
    usable = [sheet for sheet, layout in layouts.items() if layout.header is not None]
    if not usable and (len(heads) == 1 or roles.given):  # a sheet of notes must not pass for a list of texts
        usable = list(layouts)
    if not usable:
        if len(heads) < 2:
            raise no_layout(next(iter(heads.values()), []), roles, name)
        fullest = max(heads, key=lambda sheet: sum(filled(cells) for _, cells in heads[sheet]))
        error = no_layout(heads[fullest], roles, f"{name}, sheet {fullest!r}")
        raise InputError(f"{error} Or choose among {', '.join(heads):.300} with --sheet.")
    chosen, *others = usable
    if others:
        log.warning(
            "%s: reading only sheet %r; --sheet chooses another (%s).", name, chosen, ", ".join(others)
        )
    if wanted is not None or len(sheets) > 1:
        name = f"{name}, sheet {chosen!r}"
    return grid_table(workbook.records(chosen), roles, name, "row")


def _text_table(source: Source, roles: Roles, encoding: str | None, lang: str | None) -> Table:
    name = source.name
    suffix = PurePath(name.lower().removesuffix(".gz")).suffix
    pieces = source.text(encoding, lang)
    start = next((piece for piece in pieces if piece), "")
    pieces = chain([start], pieces)
    if start.startswith("```") and suffix in (".json", *_JSON_LINES, *_DELIMITED):
        raise InputError(f"{name} is wrapped in a Markdown fence. Remove the lines that start with ```.")
    if suffix in (".json", *_JSON_LINES) or looks_like_json(start):
        return json_table(read_values(pieces, name, by_line=suffix in _JSON_LINES), roles, name)
    if re.match(r"\s*<(\?xml|!doctype html|html|table)\b", start, re.IGNORECASE):
        raise InputError(f"{name} is HTML or XML. Save its content as XLSX, CSV or plain text.")
    lines = split_lines(pieces, name)
    head = sample(lines, len, 5 * SAMPLE_ROWS)
    if head and (declared := re.fullmatch(r'"?sep=(.)"?[,;\s]*', head[0], re.IGNORECASE)):
        head[0] = ""
        separator: str | None = declared[1]
    elif suffix in _DELIMITED + _WORKBOOKS or len(roles.needed) > 1 or roles.given:
        separator = _find_separator(head, roles, name, suffix)
    else:
        separator = _evident_separator(head, roles, name)
    if separator is not None:
        return grid_table(read_records(chain(head, lines), separator, name), roles, name, "line")
    records = ((number, [line.rstrip()]) for number, line in enumerate(chain(head, lines), 1) if line.strip())
    return Table(records, roles.needed, {roles.needed[0]: 0}, name, "line")


def _try_separator(lines: list[str], separator: str, name: str) -> list[tuple[int, list[str]]]:
    records = []
    with suppress(InputError):  # the sample may end inside a quoted cell
        for record in islice(tidy(read_records(lines, separator, name, quiet=True)), SAMPLE_ROWS):
            records.append(record)
    return records


def _find_separator(lines: list[str], roles: Roles, name: str, suffix: str) -> str:
    """The separator that reveals a header or, failing that, gives the most rows of one length."""
    merits = {}
    for separator in SEPARATORS:
        head = _try_separator(lines, separator, name)
        layout = find_layout(head, roles)
        width = usual(len(cells) for _, cells in head)
        header = head[layout.header][1] if layout and layout.header is not None else []
        even = sum(len(cells) == (len(header) or width) for _, cells in head) / max(len(head), 1)
        named = any(len(cells) == width > 1 and any(map(is_known_name, cells)) for _, cells in head[:3])
        # Commas in prose have a space after them.
        prose = separator in ",;" and not any(re.search(rf"{separator}(?!\s|$)", line) for line in lines)
        if len(header) > 1:
            merits[separator] = (3, sum(map(is_known_name, header)), even)
        elif named and not (prose and even < 1):
            merits[separator] = (1, 1, even)
        elif width > 1 and even > 0.6 and not (prose and len(roles.needed) == 1 and not roles.given):
            merits[separator] = (1, 0, even)
    head = _try_separator(lines, NO_SEPARATOR, name)
    if (layout := find_layout(head, roles)) and layout.header is not None:
        # Under a header of one cell, commas are text, unless that cell is the title of a wider table.
        alone = not any(merit[:2] == (1, 1) for merit in merits.values())
        merits[NO_SEPARATOR] = (2 if alone else 0, 0, 1.0)
    return max(merits, key=merits.__getitem__, default="\t" if suffix == ".tsv" else NO_SEPARATOR)


def _evident_separator(lines: list[str], roles: Roles, name: str) -> str | None:
    """The separator of a file that could be plain text, if a header and even rows prove it a table."""
    for separator in SEPARATORS:
        head = _try_separator(lines, separator, name)
        layout = find_layout(head, roles)
        index = layout.header if layout and layout.header is not None else 0
        if len(head) <= index or len(header := head[index][1]) < 2:
            continue
        known = sum(map(is_known_name, header))
        even = len(head) > index + 1 and all(len(cells) == len(header) for _, cells in head[index:])
        tight = separator + " " not in lines[head[index][0] - 1]
        named = known or (layout and layout.header is not None)
        if (known >= 2 and (tight or even)) or (named and even and tight):
            return separator
        if separator == "\t" and even and all(filled(cells) > 1 for _, cells in head):
            log.warning(
                "%s has tabs but no header, so whole lines are read; --%s-column picks a column.",
                name,
                roles.needed[0],
            )
    return None
