"""The lines of a user's text file, whatever its encoding and line ends."""

import gzip
import io
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import Any

from bsnlp.errors import InputError
from bsnlp.io.atomic import StrPath
from bsnlp.io.encodings import Decoding

MAX_LINE = 10_000_000
CHUNK = 2**16

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NOT_TEXT = {
    b"PK\x03\x04": "an Office document or a ZIP archive",
    b"\xd0\xcf\x11\xe0": "an Office document",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "an RTF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff\xe0": "a picture",
    b"\xfd7zXZ": "an XZ archive",
    b"PAR1\x15": "a Parquet file",
}


class Source:
    """The bytes of a file or of standard input, unpacked if they are gzipped. It can be read once."""

    def __init__(self, stream: Any, name: str) -> None:
        self.name = name
        self._stream = stream
        self._unread = b""
        self.start = self._unread = self.read(CHUNK)

    def read(self, size: int) -> bytes:
        if self._unread:
            data, self._unread = self._unread[:size], self._unread[size:]
            return data
        try:
            return self._stream.read(size)
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise InputError(f"{self.name} is a truncated or damaged gzip file. Copy it again.") from None

    def chunks(self) -> Iterator[bytes]:
        return iter(lambda: self.read(CHUNK), b"")

    def text(self, encoding: str | None, lang: str | None) -> Iterator[str]:
        """Pieces of the decoded text, with every line end as a line feed."""
        for mark, kind in _NOT_TEXT.items():
            if self.start.startswith(mark):
                raise InputError(f"{self.name} is {kind}, not text. Save its content as plain text or CSV.")
        newlines = io.IncrementalNewlineDecoder(None, translate=True)
        line = 1
        for decoded in Decoding(self.chunks(), self.name, encoding, lang):
            piece = newlines.decode(decoded)
            if "\0" in piece:
                line += piece.count("\n", 0, piece.index("\0"))
                raise InputError(
                    f"{self.name}, line {line}: there is a NUL character, so the file is binary, damaged or "
                    "in another encoding. Remove the character, or name the encoding with --encoding."
                )
            line += piece.count("\n")
            yield piece
        yield newlines.decode("", final=True)


@contextmanager
def open_source(path: StrPath | None) -> Iterator[Source]:
    """Open a file, or standard input for None or "-"."""
    if path is not None and not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the name of a file, not a {type(path).__name__}.")
    with ExitStack() as stack:
        if path is None or os.fspath(path) == "-":
            if sys.stdin is None:
                raise InputError("Standard input is closed. Name a file to read.")
            source = Source(sys.stdin.buffer, "standard input")
        elif os.path.isdir(path):
            raise InputError(f"{path} is a folder. Name a file in it.")
        else:
            try:
                source = Source(stack.enter_context(open(path, "rb")), os.fspath(path))
            except OSError as error:
                raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
        if source.start.startswith(b"\x1f\x8b"):
            packed: Any = source
            source = Source(stack.enter_context(gzip.GzipFile(fileobj=packed, mode="rb")), source.name)
        yield source


def split_lines(pieces: Iterator[str], name: str) -> Iterator[str]:
    """Lines without their ends, or the byte-order marks that joining files leaves at their starts."""
    pending: list[str] = []
    size, number = 0, 1
    for piece in chain(pieces, [None]):
        if piece is None and not size:
            return
        first, *others = ("\n" if piece is None else piece).split("\n")
        pending.append(first)
        size += len(first)
        if size > MAX_LINE:
            raise InputError(
                f"{name}, line {number} is longer than the limit of {MAX_LINE:,} characters. Split it."
            )
        if others:
            for line in ["".join(pending), *others[:-1]]:
                yield line.lstrip("\ufeff")
            pending, size, number = others[-1:], len(others[-1]), number + len(others)


class Lines(Iterator[str]):
    """Lines that each end with a line feed. `name` is how messages refer to the file."""

    def __init__(self, lines: Iterator[str], name: str) -> None:
        self._lines = lines
        self.name = name

    def __next__(self) -> str:
        return next(self._lines) + "\n"


@contextmanager
def open_text(
    path: StrPath | None, *, encoding: str | None = None, lang: str | None = None
) -> Iterator[Lines]:
    """Stream the lines of a text file, a gzipped one, or standard input (None or "-").

    The encoding is detected unless it is given; `lang` helps to tell code pages apart.
    """
    with open_source(path) as source:
        yield Lines(split_lines(source.text(encoding, lang), source.name), source.name)
