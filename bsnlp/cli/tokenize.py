"""`bsnlp tokenize`: sentences, tokens and lemmas."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bsnlp.cli import common
from bsnlp.errors import InputError

if TYPE_CHECKING:
    from bsnlp.text import Document
    from bsnlp.tokenizer import LemmaTokenizer

app = common.new_app()

_TOKEN_COLUMNS = ("id", "sentence", "token", "lemma", "kind", "start", "end")
_FORMAT_HELP = (
    "tsv, csv or xlsx: a row for each token. jsonl or json: a record for each text. conllu. "
    "sentences or tokens: a line for each sentence. lemmas: a line of terms for each text. "
    "Default: by --output, or tsv."
)


@app.command()
def tokenize(
    file: common.File = None,
    lang: common.Lang = None,
    output: common.Output = None,
    format: Annotated[str | None, typer.Option("--format", "-f", metavar="NAME", help=_FORMAT_HELP)] = None,
    mode: Annotated[
        str, typer.Option("--mode", metavar="NAME", help="context, or dictionary for speed.")
    ] = "context",
    fold_diacritics: Annotated[
        bool, typer.Option("--fold-diacritics", help="Read as if without diacritics; drop them from terms.")
    ] = False,
    stop_words: Annotated[
        bool, typer.Option("--stop-words", help="Leave function words out of the terms.")
    ] = False,
    abbreviation: Annotated[
        list[str] | None,
        typer.Option("--abbreviation", metavar="WORD", help="One more abbreviation; may be repeated."),
    ] = None,
    text_column: common.TextColumn = None,
    id_column: common.IdColumn = None,
    encoding: common.Encoding = None,
    sheet: common.Sheet = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    quiet: common.Quiet = False,
) -> None:
    """Split texts into sentences and tokens, with lemmas and offsets."""
    from bsnlp.io.output import extension
    from bsnlp.io.tables import open_table

    format = (format or extension(output) or "tsv").lower()
    format = "tokens" if format == "txt" else format
    if format not in _RENDERERS:
        raise InputError(f"Cannot write {format!r}. Give --format one of {', '.join(_RENDERERS)}.")
    with (
        common.running(file, output=output, jobs=jobs, scheduler=scheduler, quiet=quiet) as n_jobs,
        open_table(
            file, {"text": text_column}, {"id": id_column}, lang=lang, encoding=encoding, sheet=sheet
        ) as table,
    ):
        from bsnlp.tokenizer import LemmaTokenizer

        tokenizer = LemmaTokenizer(
            common.choose_language(lang, (row["text"] for row in table.peek())),
            mode=mode,
            fold_diacritics=fold_diacritics,
            stop_words=stop_words,
            abbreviations=abbreviation,
        ).fit()
        texts = ((row["id"] or str(number), row["text"]) for number, row in enumerate(table, 1))
        results = common.process(partial(_render, tokenizer, format), texts, lambda text: text, n_jobs)
        _write((item for _, items in results for item in items), output, format)


def _render(tokenizer: "LemmaTokenizer", format: str, texts: list[tuple[str, str]]) -> list[list[Any]]:
    """Each text's rows or lines. Workers send these back far faster than they would documents."""
    documents = tokenizer._analyze([text for _, text in texts])
    render = _RENDERERS[format]
    return [render(name, document, tokenizer) for (name, _), document in zip(texts, documents, strict=True)]


def _write(items: Iterable[Any], output: Path | None, format: str) -> None:
    from bsnlp.io.output import TABLE_FORMATS, atomic_write, table_writer

    if format in TABLE_FORMATS:
        columns = (
            _TOKEN_COLUMNS if _RENDERERS[format] is _token_rows else ("id", "text", "terms", "sentences")
        )
        with table_writer(output, columns, format) as write:
            for row in items:
                write(row)
    else:
        with atomic_write(output) as file:
            file.writelines(items)


def _token_rows(name: str, document: "Document", tokenizer: "LemmaTokenizer") -> list[Any]:
    return [
        (name, number, token.text, token.lemma, token.kind, token.start, token.end)
        for number, sentence in enumerate(document.sentences, 1)
        for token in sentence
    ]


def _record(name: str, document: "Document", tokenizer: "LemmaTokenizer") -> list[Any]:
    sentences = [
        {
            "text": sentence.text,
            "start": sentence.start,
            "end": sentence.end,
            "tokens": [
                {"text": t.text, "lemma": t.lemma, "kind": t.kind, "start": t.start, "end": t.end}
                for t in sentence
            ],
        }
        for sentence in document.sentences
    ]
    return [(name, document.text, _terms(document, tokenizer), sentences)]


def _conllu(name: str, document: "Document", tokenizer: "LemmaTokenizer") -> list[str]:
    from bsnlp.text import format_conllu

    name = "_".join(name.split())
    return [format_conllu(sentence, f"{name}-{n}") for n, sentence in enumerate(document.sentences, 1)]


def _sentence_lines(name: str, document: "Document", tokenizer: "LemmaTokenizer") -> list[str]:
    return [" ".join(sentence.text.split()) + "\n" for sentence in document.sentences]


def _token_lines(name: str, document: "Document", tokenizer: "LemmaTokenizer") -> list[str]:
    return [_line(token.text for token in sentence) for sentence in document.sentences]


def _lemma_line(name: str, document: "Document", tokenizer: "LemmaTokenizer") -> list[str]:
    return [_line(_terms(document, tokenizer))]


def _terms(document: "Document", tokenizer: "LemmaTokenizer") -> list[str]:
    return tokenizer._analyzer().terms_of(document.tokens)


def _line(words: Iterable[str]) -> str:
    # A space inside a token, as in "10 000", becomes a no-break one, so that spaces only part tokens.
    return " ".join("\xa0".join(word.split()) for word in words) + "\n"


_RENDERERS: dict[str, Callable[[str, "Document", "LemmaTokenizer"], list[Any]]] = {
    "tsv": _token_rows,
    "csv": _token_rows,
    "xlsx": _token_rows,
    "jsonl": _record,
    "json": _record,
    "conllu": _conllu,
    "sentences": _sentence_lines,
    "tokens": _token_lines,
    "lemmas": _lemma_line,
}
