"""`bsnlp-faq serve`."""

import os
import re
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from bsnlp.cli import common
from bsnlp.cli.console import set_quiet
from bsnlp.cli.faq import options
from bsnlp.errors import InputError

_KEY_VARIABLE = "BSNLP_API_KEY"
_MAX_WORKERS = 64


def serve(
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help=options.FILE_HELP, show_default=False)
    ] = None,
    sample: options.Sample = False,
    model: common.Model = None,
    lang: common.Lang = None,
    host: Annotated[
        str, typer.Option("--host", metavar="HOST", help="0.0.0.0 opens it to the network.")
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option("--port", metavar="N", min=0, max=65535, help="0 takes a free port.")
    ] = 8000,
    workers: Annotated[
        int, typer.Option("--workers", metavar="N", min=1, max=_MAX_WORKERS, help="Processes that answer.")
    ] = 1,
    cors: Annotated[
        list[str] | None,
        typer.Option(
            "--cors", metavar="ORIGIN", help="A site whose pages may call the server; may be repeated."
        ),
    ] = None,
    title: Annotated[
        str | None, typer.Option("--title", metavar="TEXT", help="Heading of the search page.")
    ] = None,
    threshold: options.Threshold = None,
    expansions: options.Expansions = None,
    queries: Annotated[
        Path | None, typer.Option("--queries", metavar="FILE", help=options.QUERIES_HELP)
    ] = None,
    query_column: options.QueryColumn = None,
    relevant_column: options.RelevantColumn = None,
    question_column: options.QuestionColumn = None,
    answer_column: options.AnswerColumn = None,
    category_column: options.CategoryColumn = None,
    id_column: common.IdColumn = None,
    encoding: common.Encoding = None,
    sheet: common.Sheet = None,
    quiet: common.Quiet = False,
) -> None:
    """Serve a search page and a JSON API, and reload when the file changes.

    If BSNLP_API_KEY is set, searches must send it in the X-API-Key header.
    """
    set_quiet(quiet)
    path = options.choose_file(file, model, sample)
    origins, api_key = [_origin(origin) for origin in cors or ()], _api_key()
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
        queries=queries,
        query_columns={"query": query_column, "relevant": relevant_column},
    )
    from bsnlp.faq.server import run
    from bsnlp.faq.server.app import Settings
    from bsnlp.faq.server.live import LiveRanker

    settings = Settings(title or ("Zmajopošta" if sample else None), origins, api_key)
    with run.listen(host, port) as listener:
        run.serve(
            listener, LiveRanker(source.fitted, source.paths), settings, workers, partial(set_quiet, quiet)
        )


def _origin(given: str) -> str:
    origin = given.lower().rstrip("/")
    if not re.fullmatch(r"\*|https?://[^/\s*]+", origin):
        raise InputError(
            f"--cors {given} is not an origin. Write it like https://example.com, or * for any site."
        )
    return origin


def _api_key() -> str | None:
    key = os.environ.get(_KEY_VARIABLE)
    # An empty value is usually a secret that failed to load, and must not leave the server open.
    if key is not None and not re.fullmatch(r"[!-~]+", key.strip()):
        raise InputError(
            f"{_KEY_VARIABLE} is empty or not printable ASCII without spaces. Correct it or unset it."
        )
    return key and key.strip()
