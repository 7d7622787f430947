"""A team's files: the FAQ, labelled queries and the expansion dictionary."""

import logging
import re
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from bsnlp.errors import InputError
from bsnlp.faq.entries import Entry, EntryId
from bsnlp.io.atomic import StrPath
from bsnlp.io.roles import shorten
from bsnlp.io.tables import Row, open_table
from bsnlp.io.text import open_text

SAMPLE = Path(__file__).with_name("sample.csv")

log = logging.getLogger("bsnlp")

_WHOLE_NUMBER = re.compile(r"0|[1-9][0-9]{0,14}")


def read_faq(
    path: StrPath,
    *,
    lang: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    question_column: str | int | None = None,
    answer_column: str | int | None = None,
    category_column: str | int | None = None,
    id_column: str | int | None = None,
) -> list[dict[str, Any]]:
    """Read the entries of a FAQ from a spreadsheet, CSV, TSV, JSON or JSON Lines file.

    Rows that repeat both a question and its answer, or lack either, are left out and logged.

    Parameters
    ----------
    path : str or path
    lang : str, optional
        Helps to tell code pages apart.
    encoding : str, optional
        By default, detected.
    sheet : str or int, optional
        By default, the first sheet with a question and an answer column.
    question_column, answer_column, category_column, id_column : str or int, optional
        A column's name, or its number from 1. By default, found by its header in any of the languages.

    Returns
    -------
    list of dict
        Each has ``id`` (the position, if the file has no ids), ``question``, ``answer`` and ``category``.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from bsnlp.faq import read_faq
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "faq.csv")
    ...     _ = path.write_text("Pitanje;Odgovor\\nKada radite?;Svaki dan.\\n")
    ...     read_faq(path)
    [{'id': 0, 'question': 'Kada radite?', 'answer': 'Svaki dan.', 'category': None}]
    """
    required = {"question": question_column, "answer": answer_column}
    optional = {"category": category_column, "id": id_column}
    distinct: dict[tuple[str, str], Row] = {}
    incomplete, repeated = [], []
    with open_table(path, required, optional, lang=lang, encoding=encoding, sheet=sheet) as table:
        for row in table:
            key = _plain(row["question"]), _plain(row["answer"])
            if not all(key):
                incomplete.append(row.line)
            elif distinct.setdefault(key, row) is not row:
                repeated.append(row.line)
    if not distinct:
        raise InputError(f"{table.name} has no row with both a question and an answer. Fill in at least one.")
    if incomplete:
        log.warning(
            "%s: left out %s with no question or no answer.", table.name, _listed(incomplete, table.unit)
        )
    if repeated:
        log.info("%s: left out %s for repeating an earlier entry.", table.name, _listed(repeated, table.unit))
    rows = list(distinct.values())
    return [
        {
            "id": name,
            "question": row["question"],
            "answer": row["answer"],
            "category": row["category"] or None,
        }
        for name, row in zip(_ids(rows, is_required=id_column is not None), rows, strict=True)
    ]


def _ids(rows: list[Row], is_required: bool) -> Sequence[EntryId]:
    if "id" not in rows[0].table.columns:
        return range(len(rows))
    seen: dict[str, Row] = {}
    for row in rows:
        if row["id"] and seen.setdefault(row["id"], row) is row:
            continue
        fault = f"the id {shorten(row['id'])!r} is used twice" if row["id"] else "the id is empty"
        if is_required:
            raise InputError(f"{row.where}: {fault}. Give each entry its own.")
        log.warning("%s: %s, so the id column is ignored and entries are numbered from 0.", row.where, fault)
        return range(len(rows))
    return list(map(int, seen)) if all(map(_WHOLE_NUMBER.fullmatch, seen)) else list(seen)


def read_labelled(
    path: StrPath,
    entries: Sequence[Entry],
    columns: Mapping[str, str | None],
    lang: str,
    encoding: str | None,
) -> tuple[list[str], list[list[EntryId]]]:
    """Queries, and the ids of the entries that answer each. A cell names them by id or by their question."""
    named: dict[str, list[EntryId]] = {}
    for entry in entries:
        named.setdefault(_plain(entry.question), []).append(entry.id)
    named |= {_plain(str(entry.id)): [entry.id] for entry in entries}
    exact = {str(entry.id): [entry.id] for entry in entries}
    labelled: dict[str, dict[EntryId, None]] = {}
    unknown: list[Row] = []
    used_ids: set[str] = set()
    with open_table(path, columns, lang=lang, encoding=encoding) as table:
        for row in table:
            if not row["query"]:
                continue
            names = [row["relevant"]] if _plain(row["relevant"]) in named else row.items("relevant")
            found = [exact.get(name) or named.get(_plain(name)) for name in names]
            used_ids.update(exact.keys() & names)
            if all(found):
                labelled.setdefault(row["query"], {}).update(
                    (name, None) for ids in found for name in ids or ()
                )
            else:
                unknown.append(row)
    fault = ""
    if unknown:
        fault = (
            f"{unknown[0].where}: no entry has the id or the question {shorten(unknown[0]['relevant'])!r}. "
        )
    # A few labels go stale as a FAQ is edited; many unknown ones mean the wrong column or the wrong file.
    if not any(labelled.values()) or len(unknown) > len(labelled) / 4:
        raise InputError(
            (fault or f"{table.name} ties no query to an entry. ")
            + "Give each query the id or question of its entry, and name that column with --relevant-column."
        )
    if unknown:
        log.warning("%sLeft out %s.", fault, _listed([row.line for row in unknown], table.unit))
    if used_ids and "0" not in used_ids and list(exact) == list(map(str, range(len(entries)))):
        log.warning(
            "%s names entries by number. The first entry is 0, and rows that were left out do not count; "
            "if you meant other numbers, give the FAQ an id column.",
            table.name,
        )
    return list(labelled), [list(ids) for ids in labelled.values()]


def read_dictionary(path: StrPath, lang: str, encoding: str | None) -> dict[str, list[str]]:
    """Expansions, from lines such as ``cijena: trošak, koštati``."""
    expansions: dict[str, list[str]] = {}
    with open_text(path, encoding=encoding, lang=lang) as lines:
        for number, line in enumerate(lines, 1):
            if not line.strip() or line.lstrip().startswith("#"):
                continue
            word, *related = [part.strip() for part in re.split(r"[:,;\t]", line) if part.strip()] or [""]
            if len(word.split()) != 1 or not related:
                raise InputError(
                    f"{lines.name}, line {number}: write one word, a colon and its related words."
                )
            expansions.setdefault(word, []).extend(related)
    return expansions


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def _listed(lines: list[int], unit: str) -> str:
    numbers = ", ".join(map(str, lines[:5])) + ", …" * (len(lines) > 5)
    return f"{unit} {numbers}" if len(lines) == 1 else f"{len(lines)} {unit}s ({numbers})"
