"""What a command says on standard error: notes, warnings, errors and progress."""

import logging
import re
import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")

log = logging.getLogger("bsnlp")

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_REDRAW_SECONDS = 0.25


class Console(logging.Handler):
    """Prints the package's log, and keeps one line of progress below it on a terminal."""

    def __init__(self) -> None:
        super().__init__()
        self.results_on_screen = False
        self._drawn = 0

    def emit(self, record: logging.LogRecord) -> None:
        prefix = f"{record.levelname.capitalize()}: " if record.levelno > logging.INFO else ""
        # Messages quote users' files, which must not drive the terminal.
        message = _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], record.getMessage())
        self.draw("")
        if sys.stderr is not None:
            print(prefix + message, file=sys.stderr, flush=True)

    def draw(self, status: str) -> None:
        if status or self._drawn:
            print(f"\r{status:<{self._drawn}}\r", end="", file=sys.stderr, flush=True)
            self._drawn = len(status)


console = Console()


def set_quiet(quiet: bool) -> None:
    """Show notes and progress, or only warnings and errors."""
    log.addHandler(console)
    log.setLevel(logging.WARNING if quiet else logging.INFO)


def note(message: str) -> None:
    """Tell the user something, unless --quiet."""
    log.info("%s", message)


def warn(message: str) -> None:
    """Tell the user something, even with --quiet."""
    log.warning("%s", message)


def progress(items: Iterable[Item], unit: str = "texts", total: int | None = None) -> Iterator[Item]:
    """Yield the items, counting them on standard error if that is a terminal."""
    if (
        console.results_on_screen
        or not log.isEnabledFor(logging.INFO)
        or not (sys.stderr and sys.stderr.isatty())
    ):
        yield from items
        return
    start = drawn = time.monotonic()
    try:
        for count, item in enumerate(items, 1):
            yield item
            if (now := time.monotonic()) - drawn >= _REDRAW_SECONDS:
                done = f"{count:,} of {total:,}" if total else f"{count:,}"
                console.draw(f"{done} {unit}, {count / (now - start):,.0f} a second")
                drawn = now
    finally:
        console.draw("")
