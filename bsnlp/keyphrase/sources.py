"""Users' documents: the rows of a table, the text files of a folder, or one text file."""

import logging
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from bsnlp.errors import InputError
from bsnlp.io.cells import parse_items
from bsnlp.io.output import extension
from bsnlp.io.tables import Table, open_table
from bsnlp.io.text import open_text

log = logging.getLogger("bsnlp")

MAX_FILE_CHARACTERS = 10_000_000
_TEXT_EXTENSIONS = ("txt", "text", "md")
_TITLE = re.compile(r"\s*\S.{0,200}(?<![.\s])[^\S\n]*\n[^\S\n]*\n")
_SAMPLE_DOCUMENTS = 20


class Entry(NamedTuple):
    cells: list[str]  # what identifies the document in the output
    document: tuple[str, str]
    keyphrases: list[str]


@dataclass
class Source:
    header: list[str]
    entries: Iterator[Entry]

    def sample(self) -> list[str]:
        """The first texts, which `entries` will still yield."""
        first = list(islice(self.entries, _SAMPLE_DOCUMENTS))
        self.entries = chain(first, self.entries)
        return [" ".join(entry.document) for entry in first]


@contextmanager
def open_documents(
    path: Path | None,
    columns: Mapping[str, str | None],
    *,
    output: Path | None = None,
    rows: bool = False,
    lang: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Iterator[Source]:
    """`columns` maps roles to the user's names for them; keyphrases are read if theirs is among the roles."""
    labelled = "keyphrases" in columns
    piped = path is None or os.fspath(path) == "-"
    as_table = rows or labelled or sheet is not None or any(columns.values())
    if path is not None and path.is_dir():
        if (
            output
            and extension(output) in (*_TEXT_EXTENSIONS, "key")
            and path.resolve() in output.resolve().parents
        ):
            raise InputError(
                f"{output} would lie among the documents. Give --output another folder or extension."
            )
        yield Source(["file"], _folder_entries(path, labelled, lang, encoding))
    elif not as_table and (piped or extension(path) in _TEXT_EXTENSIONS):
        log.info("Reading the text as one document; --rows reads a table, or a document on each line.")
        document = _split_title(_read(path, lang, encoding))
        yield Source(["file"], iter([Entry(["-" if path is None else path.name], document, [])]))
    else:
        required = {role: name for role, name in columns.items() if role in ("text", "keyphrases")}
        optional = {role: name for role, name in columns.items() if role not in required}
        with open_table(path, required, optional, lang=lang, encoding=encoding, sheet=sheet) as table:
            yield _table_source(table)


def _table_source(table: Table) -> Source:
    kept = [index for index in range(len(table.header)) if index != table.columns["text"]]
    numbered = "id" not in table.columns
    entries = (
        Entry(
            [str(number)] * numbered + [row.cells[index] for index in kept],
            (row["title"], row["text"]),
            row.items("keyphrases"),
        )
        for number, row in enumerate(table, 1)
    )
    return Source(["id"] * numbered + [table.header[index] for index in kept], entries)


def _folder_entries(folder: Path, labelled: bool, lang: str | None, encoding: str | None) -> Iterator[Entry]:
    names = sorted(
        path.relative_to(folder) for path in folder.rglob("*") if extension(path) in _TEXT_EXTENSIONS
    )
    names = [
        name for name in names if (folder / name).is_file() and not any(p.startswith(".") for p in name.parts)
    ]
    if not names:
        raise InputError(f"{folder} has no .txt or .md files. Save each document as one, or name a table.")
    for name in names:
        document = _split_title(_read(folder / name, lang, encoding))
        yield Entry(
            [name.as_posix()], document, _read_keys(folder / name, lang, encoding) if labelled else []
        )


def _read_keys(document: Path, lang: str | None, encoding: str | None) -> list[str]:
    path = document.with_name(document.name.removesuffix(".gz")).with_suffix(".key")
    if not path.is_file():
        raise InputError(
            f"{document} has no keyphrases. Put them in {path.name} beside it, one on each line."
        )
    return parse_items(_read(path, lang, encoding).strip())


def _read(path: Path | None, lang: str | None, encoding: str | None) -> str:
    kept, size = [], 0
    with open_text(path, encoding=encoding, lang=lang) as lines:
        for line in lines:
            kept.append(line)
            size += len(line)
            if size > MAX_FILE_CHARACTERS:
                raise InputError(
                    f"{lines.name} is past the limit of {MAX_FILE_CHARACTERS:,} characters for one document. "
                    "Split it, or give --rows if it has a document on each line."
                )
    return "".join(kept)


def _split_title(text: str) -> tuple[str, str]:
    """A short first line with no full stop and a blank line below is a title. Offsets stay the file's."""
    title = match[0] if (match := _TITLE.match(text[:1000])) else ""
    return title, " " * len(title) + text[len(title) :]
