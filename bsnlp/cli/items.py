"""The input of commands that read either texts or CoNLL-U."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import typer

# An identifier, and a text or a Sentence.
Item = tuple[str, Any]


def option(names: str, metavar: str | None, help: str) -> Any:
    return typer.Option(*names.split(), metavar=metavar, help=help, show_default=False)


@contextmanager
def open_items(
    file: Path | None, input: str, columns: Any, lang: str | None, encoding: str | None, sheet: str | None
) -> Iterator[Iterator[Item]]:
    """The sentences of a file if `input` is "conllu", else the texts in the `columns` of a table."""
    from bsnlp.io.tables import open_table
    from bsnlp.io.text import open_text
    from bsnlp.text import read_conllu

    if input == "conllu":
        with open_text(file, encoding=encoding, lang=lang) as lines:
            numbered = enumerate(read_conllu(lines, lines.name), 1)
            yield ((found.comments.get("sent_id") or str(number), found) for number, found in numbered)
    else:
        with open_table(file, *columns, lang=lang, encoding=encoding, sheet=sheet) as table:
            rows = enumerate(table, 1)
            yield (("_".join(row["id"].split()) or str(number), row["text"]) for number, row in rows)
