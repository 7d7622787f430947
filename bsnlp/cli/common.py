"""What the commands share: options, the choice of language, and running over a stream of rows."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from bsnlp.cli.console import console, note, progress, set_quiet, warn
from bsnlp.errors import InputError
from bsnlp.io.atomic import StrPath, check_writable

__all__ = ["note", "progress", "warn"]  # passed on from the console

Item = TypeVar("Item")
Result = TypeVar("Result")

_CONNECT_SECONDS = 10


def option(*names: str, metavar: str | None = None, help: str) -> Any:
    """An option whose help states its default, if that is worth stating."""
    return typer.Option(*names, metavar=metavar, help=help, show_default=False)


def column_option(role: str) -> Any:
    """The option --<role>-column, to use as `Annotated[str | None, column_option("answer")]`."""
    return option(
        f"--{role}-column",
        metavar="NAME",
        help=f"Name or number of the {role} column. Default: by its header.",
    )


File = Annotated[
    Path | None,
    typer.Argument(
        metavar="FILE",
        help="Plain text with a text on each line, CSV, TSV, a spreadsheet, JSON or JSON Lines. "
        "Default: standard input.",
        show_default=False,
    ),
]
Lang = Annotated[
    str | None, option("--lang", "-l", metavar="CODE", help="Language, such as hr or ru. Default: detected.")
]
Encoding = Annotated[
    str | None, option("--encoding", metavar="NAME", help="Encoding, such as cp1250. Default: detected.")
]
Sheet = Annotated[
    str | None,
    option("--sheet", metavar="NAME", help="Name or number of the sheet. Default: by its columns."),
]
Output = Annotated[
    Path | None,
    option("--output", "-o", metavar="FILE", help="File to write, in the format that its extension names."),
]
Format = Annotated[
    str | None,
    option(
        "--format", "-f", metavar="NAME", help="csv, tsv, jsonl, json or xlsx. Default: by --output, or tsv."
    ),
]
Model = Annotated[Path | None, option("--model", "-m", metavar="FILE", help="A saved model to use.")]
Jobs = Annotated[
    int | None, option("--jobs", "-j", metavar="N", help="Processes to use; -1 for all cores. Default: 1.")
]
Scheduler = Annotated[
    str | None, option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster of this scheduler.")
]
Seed = Annotated[
    int, typer.Option("--seed", metavar="N", min=0, max=2**32 - 1, help="Seed of random choices.")
]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", help="Print no notes or progress, only warnings.")]
TextColumn = Annotated[str | None, column_option("text")]
LabelColumn = Annotated[str | None, column_option("label")]
IdColumn = Annotated[str | None, column_option("id")]


def new_app(help: str | None = None) -> typer.Typer:
    """A Typer application with the settings that all commands share."""
    return typer.Typer(
        help=help,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )


@contextmanager
def running(
    *inputs: StrPath | None,
    output: StrPath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    quiet: bool = False,
) -> Iterator[int | None]:
    """Apply the shared options for the length of a command, and yield the `n_jobs` to use.

    `inputs` are the files that the command reads, its text first; `output` may replace none of them.
    """
    set_quiet(quiet)
    if jobs == 0:
        raise InputError("--jobs cannot be 0. Give a number of processes, or -1 for all cores.")
    to_file = output is not None and os.fspath(output) != "-"
    if output is not None and to_file:
        check_writable(output)
        for path in filter(None, inputs):
            if os.path.isfile(path) and os.path.isfile(output) and os.path.samefile(path, output):
                raise InputError(f"Writing {output} would destroy the input. Give --output another name.")
    console.results_on_screen = not to_file and sys.stdout.isatty()
    if inputs and inputs[0] is None and sys.stdin is not None and sys.stdin.isatty():
        note("Reading standard input; end it with Ctrl+D (Ctrl+Z on Windows).")
    if scheduler is None:
        # More processes than cores only cost memory, and a slip such as -j 1000 would exhaust it.
        yield jobs and min(jobs, max(os.cpu_count() or 1, 2))
    else:
        with _cluster(scheduler):
            yield jobs or -1


@contextmanager
def _cluster(address: str) -> Iterator[None]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install it with: pip install distributed") from None
    from joblib import parallel_config

    try:
        client = Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot reach a Dask scheduler at {address} ({error}). Check that it runs and that the address "
            "is like tcp://host:8786."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(f"The Dask cluster has no workers. Start some: dask worker {address}") from None
        with parallel_config(backend="dask"):
            yield


def choose_language(lang: str | None, texts: Iterable[str]) -> str:
    """The code of the language that was given, or else of the one detected in the first texts, announced."""
    from bsnlp.lang import language

    if lang is not None:
        return language(lang).code
    from bsnlp.text.detect import detect_language

    sample = [text[:5000] for text in islice(filter(str.strip, texts), 500)]
    if not sample:
        raise InputError("There is no text to tell the language from. Check the input, or give --lang.")
    detected = language(detect_language(sample))
    note(f"Language: {detected.name} ({detected.code}), detected; --lang overrides.")
    return detected.code


def load_model(path: StrPath, expected: Any, lang: str | None, *, fitted: str | None = None) -> Any:
    """A saved estimator of the expected class or classes.

    It must be for `lang`, and have the attribute `fitted`, where those are given.
    """
    from bsnlp.io.models import load
    from bsnlp.lang import language

    model = load(path, expected=expected)
    own = language(model.lang)
    if lang is not None and language(lang) is not own:
        raise InputError(f"{path} is a model for {own.name}, not {language(lang).name}. Leave out --lang.")
    if fitted and not hasattr(model, fitted):
        raise InputError(f"{path} was saved before it was fitted. Train it, then save it again.")
    return model.set_params(n_jobs=None)


def check_model_output(output: StrPath | None) -> None:
    """Refuse, before training, a name that is not a model's: a table's is most likely a slip."""
    from bsnlp.io.output import TABLE_FORMATS, extension, is_stdout

    if is_stdout(output) or extension(output) in (*TABLE_FORMATS, "conllu"):
        raise InputError("Training writes a model file. Name it with --output, such as -o model.bsnlp.")


def process(
    func: Callable[[list[Any]], list[Result]],
    items: Iterable[Item],
    argument: Callable[[Item], Any],
    n_jobs: int | None = None,
    *,
    unit: str = "texts",
    batch_size: int = 256,
) -> Iterator[tuple[Item, Result]]:
    """Yield each item with a batch function's result for `argument(item)`, in order and in flat memory."""
    from bsnlp.parallel import stream_batches

    waiting: deque[Item] = deque()

    def arguments() -> Iterator[Any]:
        for item in items:
            waiting.append(item)
            yield argument(item)

    for result in progress(stream_batches(func, arguments(), n_jobs, batch_size), unit):
        yield waiting.popleft(), result
