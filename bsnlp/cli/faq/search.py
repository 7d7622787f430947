"""`bsnlp-faq search`."""

import re
import sys
import textwrap
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bsnlp.cli import common
from bsnlp.cli.faq import options
from bsnlp.errors import InputError

if TYPE_CHECKING:
    from bsnlp.faq import FAQRanker, Hit

_COLUMNS = ("query", "rank", "id", "question", "answer", "category", "score")


def search(
    file: Annotated[
        str | None, typer.Argument(metavar="FILE", help=options.FILE_HELP, show_default=False)
    ] = None,
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="QUERY", help="Default: a query from each line of standard input.", show_default=False
        ),
    ] = None,
    sample: options.Sample = False,
    model: common.Model = None,
    lang: common.Lang = None,
    k: Annotated[
        int, typer.Option("--top-k", "-k", metavar="N", min=1, help="The most answers to show.")
    ] = 3,
    explain: Annotated[bool, typer.Option("--explain", help="Show which words matched.")] = False,
    threshold: options.Threshold = None,
    expansions: options.Expansions = None,
    output: common.Output = None,
    format: common.Format = None,
    query_column: options.QueryColumn = None,
    question_column: options.QuestionColumn = None,
    answer_column: options.AnswerColumn = None,
    category_column: options.CategoryColumn = None,
    id_column: common.IdColumn = None,
    encoding: common.Encoding = None,
    sheet: common.Sheet = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    quiet: common.Quiet = False,
) -> None:
    """Answer one query, or a table of them from standard input."""
    words = list(words or ())
    if file is not None and (sample or model):
        words.insert(0, file)
        file = None
    if file == "-" and not words:
        raise InputError("The FAQ and the queries cannot both come from standard input. Add a QUERY.")
    path = options.choose_file(None if file is None else Path(file), model, sample)
    source = options.Source(
        path,
        lang,
        encoding,
        sheet,
        question_column,
        answer_column,
        category_column,
        id_column,
        threshold,
        expansions,
    )
    with common.running(*source.paths, output=output, jobs=jobs, scheduler=scheduler, quiet=quiet) as n_jobs:
        ranker = source.fitted()
        find = partial(_search, ranker, k, explain)
        if words:
            query = " ".join(words)
            if output is None and format is None:
                _show(find([query])[0], explain)
            else:
                _write([(query, find([query])[0])], output, format, explain)
        elif output is None and format is None and sys.stdin.isatty():
            common.note("Type a query on each line; end with Ctrl+D (Ctrl+Z on Windows).")
            for line in sys.stdin:
                _show(find([line])[0], explain)
        else:
            from bsnlp.io.tables import open_table

            with open_table(None, {"query": query_column}, lang=ranker.lang, encoding=encoding) as table:
                queries = (row["query"] for row in table)
                _write(common.process(find, queries, str, n_jobs, unit="queries"), output, format, explain)


def _search(ranker: "FAQRanker", k: int, explain: bool, queries: list[str]) -> list[list["Hit"]]:
    return [ranker.search(query, k, explain=explain) for query in queries]


def _show(hits: list["Hit"], explain: bool) -> None:
    if not hits:
        print("No answer: nothing in the FAQ fits this query.")
    for rank, hit in enumerate(hits, 1):
        facts = ", ".join(filter(None, [f"score {hit.score:.2f}", f"id {hit.id}", hit.category]))
        print(one_line(f"{rank}. {hit.question} ({facts})"))
        for text in (hit.answer, f"Matched: {_reasons(hit)}") if explain else (hit.answer,):
            print(
                textwrap.fill(
                    one_line(text),
                    100,
                    initial_indent="   ",
                    subsequent_indent="   ",
                    break_long_words=False,
                    break_on_hyphens=False,
                )
            )
        print()


def _write(
    found: Iterable[tuple[str, list["Hit"]]], output: Path | None, format: str | None, explain: bool
) -> None:
    from bsnlp.io.output import table_writer

    columns = (*_COLUMNS, "matched") if explain else _COLUMNS
    with table_writer(output, columns, format) as write:
        for query, hits in found:
            if not hits:
                write((query, *[None] * (len(columns) - 1)))
            for rank, hit in enumerate(hits, 1):
                row = (query, rank, hit.id, hit.question, hit.answer, hit.category, round(hit.score, 4))
                write((*row, _reasons(hit)) if explain else row)


def _reasons(hit: "Hit") -> str:
    return ", ".join(
        dict.fromkeys(f"{match.query_word} = {match.text} ({match.field})" for match in hit.matches)
    )


def one_line(text: str) -> str:
    """Users' text for the terminal, without line breaks or the control characters that would drive it."""
    return re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", text).strip()
