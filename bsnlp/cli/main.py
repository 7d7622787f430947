"""The entry points: they import only the subcommand that is asked for, and turn every failure into a line."""

import io
import logging
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Annotated, Any

import typer

from bsnlp import __version__
from bsnlp.cli.common import new_app
from bsnlp.cli.console import console, log, set_quiet, warn
from bsnlp.errors import InputError

COMMANDS = {
    "tokenize": "Split texts into sentences, tokens and lemmas.",
    "tag": "Give each word its lemma, part of speech and features.",
    "parse": "Find the syntactic tree of each sentence.",
    "sentiment": "Tell positive texts from negative ones.",
    "aspects": "Find what reviews praise and criticise.",
    "keyphrases": "Extract the keyphrases of documents.",
}
_CACHE_VARIABLE = "BSNLP_CACHE_CHARACTERS"


def main(args: Sequence[str] | None = None) -> int:
    """Run `bsnlp` and return its exit status."""
    args = list(sys.argv[1:] if args is None else args)
    if args and args[0] in COMMANDS:
        return _run(lambda: import_module(f"bsnlp.cli.{args[0]}").app, args[1:], f"bsnlp {args[0]}")
    return _run(_overview, args, "bsnlp")


def faq_main(args: Sequence[str] | None = None) -> int:
    """Run `bsnlp-faq` and return its exit status."""
    args = list(sys.argv[1:] if args is None else args)
    return _run(lambda: import_module("bsnlp.cli.faq").app, args, "bsnlp-faq")


def _overview() -> typer.Typer:
    """An application that only lists the subcommands."""
    app = new_app("Analyse text in 14 Baltic and Slavic languages. For FAQ search, see bsnlp-faq.")

    @app.callback()
    def options(
        version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
    ) -> None:
        pass

    def misplaced() -> None:
        raise InputError("The command must come first, as in: bsnlp tokenize FILE")

    for name, summary in COMMANDS.items():
        app.command(name, help=summary)(misplaced)
    return app


def _run(find_app: Callable[[], typer.Typer], args: list[str], name: str) -> int:
    if args[:1] == ["--version"]:
        print(f"bsnlp {__version__}")
        return 0
    with _command_settings(), _cache_for(args):
        try:
            try:
                typer.main.get_command(find_app()).main(args, prog_name=name)
            finally:
                console.draw("")
                sys.stdout.flush()
        except BaseException as error:
            return _report(error)
    return 0


def _report(error: BaseException) -> int:
    """Say what ended the command, and return the exit status."""
    if isinstance(error, BrokenPipeError) or isinstance(error.__context__, BrokenPipeError):
        _discard_output()  # the reader has all it wants, as with `| head`
        return 0
    if isinstance(error, SystemExit):
        if isinstance(error.code, str):
            log.error("%s", error.code)
        return error.code if isinstance(error.code, int) else int(error.code is not None)
    if isinstance(error, KeyboardInterrupt):
        return 128 + signal.SIGINT
    if os.environ.get("BSNLP_DEBUG"):
        raise error
    if isinstance(error, InputError):
        log.error("%s", error)
    elif isinstance(error, MemoryError):
        log.error("Out of memory. Use fewer --jobs, shorter texts or less training data.")
    elif isinstance(error, OSError):
        log.error("%s%s.", f"{error.filename}: " if error.filename else "", error.strerror or error)
        _discard_output()
    elif type(error).__name__ in ("TerminatedWorkerError", "KilledWorker"):
        log.error("A worker process was killed, most likely for lack of memory. Use fewer --jobs.")
    else:
        log.error(
            "bsnlp failed unexpectedly (%s: %s). Set BSNLP_DEBUG=1 for the details to put in a bug report.",
            type(error).__name__,
            error,
        )
    return 1


def _discard_output() -> None:
    """Keep Python from failing again, aloud, when it flushes a broken standard output at exit."""
    stream = sys.__stdout__
    if stream is not None and not stream.closed:
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


@contextmanager
def _cache_for(args: list[str]) -> Iterator[None]:
    """Shrink the cache of analysed texts to about a batch, unless the command will meet its texts again."""
    if _CACHE_VARIABLE in os.environ or args[:1] == ["train"]:
        yield
        return
    os.environ[_CACHE_VARIABLE] = "300000"
    try:
        yield
    finally:
        del os.environ[_CACHE_VARIABLE]


def _exit_on_signal(number: int, frame: Any) -> None:
    raise SystemExit(128 + number)


@contextmanager
def _command_settings() -> Iterator[None]:
    """UTF-8 output, one-line warnings, and signals that unwind the stack so that drafts are removed."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        with suppress(OSError):
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    caught = []
    if threading.current_thread() is threading.main_thread():
        numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
        caught = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in caught:
        signal.signal(number, _exit_on_signal)
    set_quiet(False)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: warn(str(message))
            yield
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)
        log.removeHandler(console)
        log.setLevel(logging.NOTSET)
