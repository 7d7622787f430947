"""Sheets of XLSX, XLS, XLSB and ODS files.

calamine runs in a process of its own, under a cap on memory. It allocates the whole rectangle that a sheet's
cells span, and when that fails it aborts the process, which no `except` can catch.
"""

import io
import json
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from bsnlp.errors import InputError
from bsnlp.io.delimited import Record
from bsnlp.io.text import Source

MAX_FILE = 100 * 2**20
MAX_UNPACKED = 500 * 2**20
MAX_CELLS = 20_000_000
MAX_MEMORY = 2 * 2**30
MAX_SECONDS = 300


class Workbook:
    """An open workbook. The rows of one sheet must be read to their end before the next are asked for."""

    def __init__(self, requests: IO[bytes], answers: IO[bytes], data: bytes, name: str) -> None:
        self._requests, self._answers, self._name = requests, answers, name
        self._send(b"%d\n" % len(data) + data)
        self._visible: dict[str, bool] = dict(self._receive(name))

    def sheets(self, wanted: str | int | None) -> list[str]:
        """The sheet with the wanted name or number, or else all that are not hidden."""
        names = list(self._visible)
        shown = [name for name in names if self._visible[name]] or names
        if wanted is None:
            return shown
        text = str(wanted).strip()
        if named := [name for name in names if name.strip().casefold() == text.casefold()]:
            return named[:1]
        if numbered := [name for number, name in enumerate(shown, 1) if str(number) == text]:
            return numbered
        raise InputError(
            f"{self._name} has no sheet {text!r} (found: {', '.join(names):.300}). Name one with --sheet."
        )

    def records(self, sheet: str, most: int | None = None) -> Iterator[Record]:
        self._send(json.dumps([sheet, most]).encode() + b"\n")
        while batch := self._receive(f"{self._name}, sheet {sheet!r}"):
            yield from batch

    def _send(self, request: bytes) -> None:
        with suppress(OSError):  # the answer tells why the process ended
            self._requests.write(request)
            self._requests.flush()

    def _receive(self, where: str) -> Any:
        line = self._answers.readline()
        answer = json.loads(line) if line.endswith(b"\n") else {"error": "MemoryError"}
        if not isinstance(answer, dict):
            return answer
        if answer["error"] == "MemoryError" or "limit exceeded" in answer["message"]:
            raise InputError(
                f"{where} is damaged or past the limits of {MAX_CELLS:,} cells and {MAX_MEMORY >> 30} GiB of "
                "memory. Empty cells count up to the last one in use: delete any stray cell far from the "
                "table (Ctrl+End finds it), or save the sheet as CSV."
            )
        if answer["error"] == "PasswordError":
            raise InputError(f"{where} is protected by a password. Save a copy without it.")
        if answer["error"] in ("ImportError", "ModuleNotFoundError"):
            raise ImportError(answer["message"])
        raise _unreadable(where, answer["message"])


def _unreadable(where: str, cause: object) -> InputError:
    return InputError(
        f"{where} is damaged or is not a spreadsheet ({cause!s:.100}). Save it again as XLSX or CSV."
    )


def _check_archive(data: bytes, name: str) -> None:
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise _unreadable(name, "the archive is incomplete") from None
    names = {member.filename for member in members}
    if "word/document.xml" in names:
        raise InputError(
            f"{name} is a Word document. Save it as plain text, or copy its table to a spreadsheet."
        )
    if "bsnlp.json" in names:
        raise InputError(f"{name} is a model file, not a table. Give it with --model.")
    if not names & {"[Content_Types].xml", "content.xml", "xl/workbook.xml"}:
        raise InputError(f"{name} is a ZIP archive, not a spreadsheet. Unpack it and name the file to read.")
    if sum(member.file_size for member in members) > MAX_UNPACKED:
        raise InputError(
            f"{name} unpacks to more than the limit of {MAX_UNPACKED >> 20} MiB. Save it as CSV."
        )


@contextmanager
def open_workbook(source: Source) -> Iterator[Workbook]:
    data = source.read(MAX_FILE) + source.read(MAX_FILE)
    if len(data) > MAX_FILE:
        raise InputError(
            f"{source.name} is past the limit of {MAX_FILE >> 20} MiB for workbooks. Save it as CSV."
        )
    if data.startswith(b"PK"):
        _check_archive(data, source.name)
    script = Path(__file__).with_name("workbook_process.py")
    command = [sys.executable, "-P", str(script), *map(str, (MAX_MEMORY, MAX_SECONDS, MAX_CELLS))]
    process = subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    )
    assert process.stdin and process.stdout  # noqa: PT018
    try:
        yield Workbook(process.stdin, process.stdout, data, source.name)
    finally:
        process.kill()
        process.wait()
        process.stdout.close()
        with suppress(OSError):
            process.stdin.close()
