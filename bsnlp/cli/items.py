"""What `tag` and `parse` share: they read texts or CoNLL-U, and train and evaluate on a treebank."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any

from bsnlp.cli import common
from bsnlp.errors import InputError

# An identifier, and a text or a Sentence.
Item = tuple[str, Any]


def input_kind(given: str | None, kinds: Sequence[str], file: Path | None, treebank: bool) -> str:
    """The value of --input, or its default. A `treebank` is needed to train or evaluate."""
    from bsnlp.io.output import extension

    kind = (given or ("conllu" if treebank or extension(file) in ("conllu", "conll") else "text")).lower()
    if kind not in kinds:
        raise InputError(f"Cannot read {kind!r}. Give --input one of {', '.join(kinds)}.")
    if treebank and kind != "conllu":
        raise InputError("--train and --evaluate read CoNLL-U. Leave out --input.")
    return kind


def check_training(output: Path | None, model: Path | None, evaluate: bool) -> None:
    if model or evaluate:
        raise InputError("--train writes a new model. Leave out --model and --evaluate.")
    common.check_model_output(output)


def with_language(items: Iterator[Item], lang: str | None) -> tuple[Iterator[Item], str]:
    """The same items, and the language that was given or that the first of them are in."""
    first = list(islice(items, 200))
    texts = (item if isinstance(item, str) else item.text for _, item in first)
    return chain(first, items), common.choose_language(lang, texts)


def percentages(scores: Any) -> list[str]:
    """A line for each share of a named tuple."""
    return [f"{name}\t{100 * share:.2f}\n" for name, share in scores._asdict().items()]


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
