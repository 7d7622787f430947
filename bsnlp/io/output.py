"""Writing results: to standard output, or to a file that appears whole or not at all."""

import gzip
import io
import json
import math
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import PurePath
from typing import Any, BinaryIO, TextIO, cast

from bsnlp.errors import InputError
from bsnlp.io.atomic import StrPath, replacing
from bsnlp.io.xlsx import sheet_writer

RowWriter = Callable[[Sequence[Any] | Mapping[str, Any]], None]

TABLE_FORMATS = ("csv", "tsv", "jsonl", "json", "xlsx")
_ALIASES = {"tab": "tsv", "txt": "tsv", "ndjson": "jsonl"}

# Numbers and lone signs, which are common labels, mean nothing more to a spreadsheet than they say.
_HARMLESS = re.compile(r"[-+]?\d+([.,]\d+)?([eE][-+]?\d+)?|[-+=@]")
_FORMULA = re.compile(r"[\s\ufeff]*[-+=@－＋＝＠]")
# A spreadsheet that expects another separator starts new cells inside ours.
_INNER_FORMULA = re.compile(r'(?<=[;,\t\r\n])(?="{0,9}(=[^\s)(]|[-+@][^\s;,]{0,200}\w[(|]))')


def is_stdout(path: StrPath | None) -> bool:
    return path is None or os.fspath(path) == "-"


def extension(path: StrPath | None) -> str:
    """A file's extension in lower case, without its dot and without ".gz"."""
    return PurePath(os.fspath(path or "").lower().removesuffix(".gz")).suffix[1:]


@contextmanager
def atomic_write_bytes(path: StrPath | None) -> Iterator[BinaryIO]:
    """Open a file for bytes, gzipped if its name says so, or standard output for None or "-"."""
    if path is None or is_stdout(path):
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    with replacing(path) as file:
        if os.fspath(path).lower().endswith(".gz"):
            with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                yield cast(BinaryIO, packed)
        else:
            yield file


@contextmanager
def atomic_write(path: StrPath | None) -> Iterator[TextIO]:
    """Like `atomic_write_bytes`, for UTF-8 text."""
    with atomic_write_bytes(path) as file:
        text = io.TextIOWrapper(file, "utf-8", "backslashreplace", newline="", line_buffering=file.isatty())
        try:
            yield text
            text.flush()
        finally:
            with suppress(OSError):
                text.detach()


def table_format(path: StrPath | None, format: str | None = None) -> str:
    """The format that is asked for, else the one that the extension names, else TSV."""
    name = (format or extension(path) or "tsv").lower()
    name = _ALIASES.get(name, name)
    if name not in TABLE_FORMATS:
        raise InputError(f"Cannot write a table as {name!r}. Use one of {', '.join(TABLE_FORMATS)}.")
    if name == "xlsx" and is_stdout(path):
        raise InputError("A spreadsheet needs a file. Name it with --output.")
    return name


@contextmanager
def table_writer(
    path: StrPath | None, columns: Sequence[str], format: str | None = None
) -> Iterator[RowWriter]:
    """Yield a function that writes a row, given in the order of `columns` or as a mapping.

    Lists and mappings stay as they are in JSON and become text elsewhere. A column whose name is taken or
    empty is numbered, so results can be added to the user's own columns without hiding any.
    """
    format = table_format(path, format)
    names = _distinct(columns)
    with ExitStack() as stack:
        if format in ("json", "jsonl"):
            file = stack.enter_context(atomic_write(path))
            emit = stack.enter_context(_json_writer(file, names, array=format == "json"))
        else:
            if format == "xlsx":
                binary = stack.enter_context(atomic_write_bytes(path))
                emit = stack.enter_context(sheet_writer(binary, len(names), str(path)))
            else:
                file = stack.enter_context(atomic_write(path))
                if format == "csv" and not is_stdout(path):
                    file.write("\ufeff")  # without it Excel assumes the local code page
                emit = _delimited_writer(file, "," if format == "csv" else "\t")
            emit(names)
        convert = _plain if format in ("json", "jsonl") else _flat

        def write(row: Sequence[Any] | Mapping[str, Any]) -> None:
            if isinstance(row, Mapping):
                if unknown := row.keys() - columns:
                    raise ValueError(f"There is no column for {sorted(unknown)}")
                row = [row.get(column) for column in columns]
            if len(row) != len(names):
                raise ValueError(f"A row has {len(row)} cells for {len(names)} columns")
            emit([value if type(value) is str else convert(value) for value in row])

        yield write


def _distinct(columns: Sequence[str]) -> list[str]:
    names: dict[str, None] = {}
    for position, column in enumerate(columns, 1):
        name, copy = column or f"column_{position}", 1
        while name in names:
            copy += 1
            name = f"{column or 'column'}_{copy}"
        names[name] = None
    return list(names)


def _plain(value: Any) -> Any:
    """The value in JSON's own types."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, str):
        return getattr(value, "items", None) or str(value)  # an array that was read from JSON
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else str(value)


def _flat(value: Any) -> Any:
    """The value as one cell."""
    value = _plain(value)
    if isinstance(value, list) and not any(isinstance(item, list | dict) for item in value):
        return "; ".join(map(str, value))
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value


def as_text(cell: str) -> str:
    """Put an apostrophe wherever a spreadsheet could see a formula start."""
    if _FORMULA.match(cell) and not _HARMLESS.fullmatch(cell):
        cell = "'" + cell
    return _INNER_FORMULA.sub("'", cell)


def _delimited_writer(file: TextIO, separator: str) -> Callable[[Sequence[Any]], None]:
    needs_quotes = re.compile('[",;\t\r\n]' if separator == "," else '["\t\r\n]').search
    is_bare = re.compile(r"\w[\w .-]*").fullmatch

    def cell(value: Any) -> str:
        if not isinstance(value, str):
            return "" if value is None else str(value)
        if is_bare(value):
            return value
        text = as_text(value)
        return '"' + text.replace('"', '""') + '"' if needs_quotes(text) else text

    def write(row: Sequence[Any]) -> None:
        file.write((separator.join(map(cell, row)) or '""') + "\n")

    return write


@contextmanager
def _json_writer(file: TextIO, names: list[str], *, array: bool) -> Iterator[Callable[[Sequence[Any]], None]]:
    encode = json.JSONEncoder(ensure_ascii=False).encode
    before = "[\n"

    def write(row: Sequence[Any]) -> None:
        nonlocal before
        record = encode(dict(zip(names, row, strict=True)))
        # Some readers end a line at these too.
        for separator in "\x85\u2028\u2029":
            record = record.replace(separator, f"\\u{ord(separator):04x}")
        file.write(before + record if array else record + "\n")
        before = ",\n"

    yield write
    if array:
        file.write("[]\n" if before == "[\n" else "\n]\n")
