"""A ranker that follows its files: rebuilt in the background, and swapped in only when whole."""

import logging
import os
import sys
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from bsnlp.errors import InputError
from bsnlp.faq.ranker import FAQRanker

log = logging.getLogger("bsnlp")

POLL_SECONDS = 0.25
_LINE_FORMATS = (".csv", ".tsv", ".tab", ".txt", ".jsonl", ".ndjson")
# NumPy hands over the interpreter lock at almost every call. At Python's default of 5 ms a turn, a rebuild
# would hold up each request for that long hundreds of times.
_SWITCH_SECONDS = 0.0002

Stamp = tuple[tuple[int, int, int] | None, ...]


class LiveRanker:
    """`ranker` is always ready to search. `error` says why it is older than its files, if it is.

    `paths` are the files that `build` reads, the FAQ first.
    """

    def __init__(self, build: Callable[[], FAQRanker], paths: Sequence[Path]) -> None:
        self._build, self._paths = build, paths
        self._tried = self._seen = self._stamp()
        self._content = self._read()
        self._doubted: bytes | None = None
        self.ranker = ready(build())
        self.loaded_at = time.time()
        self.error: str | None = None

    def watch(self, stop: threading.Event, on_reload: Callable[[bool], None]) -> None:
        while not stop.wait(POLL_SECONDS):
            if (succeeded := self.poll()) is not None:
                on_reload(succeeded)

    def poll(self) -> bool | None:
        """Reload if the files have changed and then stood still. Tells whether it worked, if it was tried."""
        previous, self._seen = self._seen, self._stamp()
        if self._seen != previous or self._seen == self._tried:
            return None
        interval = sys.getswitchinterval()
        sys.setswitchinterval(_SWITCH_SECONDS)
        try:
            content = self._read()
            self._check_whole(content)
            ranker = ready(self._build())
        except Exception as error:  # whatever is in the file, the old index must go on serving
            return self._fail(error) if self._stamp() == self._seen else None
        finally:
            sys.setswitchinterval(interval)
        if self._stamp() != self._seen:
            return None
        self._tried, self._content, self._doubted = self._seen, content, None
        self.ranker, self.loaded_at, self.error = ranker, time.time(), None
        log.info("Reloaded %s: %d entries.", self._paths[0], len(ranker._entries))
        return True

    def _fail(self, error: Exception) -> bool:
        self._tried = self._seen
        reason = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        log.warning("Not reloaded; the previous index is still serving. %s", reason)
        for path in self._paths:  # /healthz must not show the server's folders
            reason = reason.replace(str(path), path.name)
        self.error = reason
        return False

    def _check_whole(self, content: bytes) -> None:
        """Half of a CSV file is still a CSV file, so compare it with the one before."""
        old = self._content
        if not content or len(content) >= len(old) or content == self._doubted:
            return
        if _ends_line(content) or old[len(content) :].lstrip(b"\0").startswith((b"\r", b"\n")):
            looks_cut = old.startswith(content) and len(content) < len(old) / 2
        else:
            looks_cut = old.startswith(content) or _ends_line(old)
        if looks_cut:
            self._doubted = content
            raise InputError(f"{self._paths[0]} looks cut short. If it is complete, save it once more.")

    def _read(self) -> bytes:
        path = self._paths[0]
        try:
            return path.read_bytes() if path.suffix.lower() in _LINE_FORMATS and path.is_file() else b""
        except OSError:
            return b""  # building reports it

    def _stamp(self) -> Stamp:
        return tuple(map(_stamp, self._paths))


def ready(ranker: FAQRanker) -> FAQRanker:
    """Build now what a loaded ranker would build during its first search."""
    ranker.search(ranker._entries[0].question, explain=True)
    ranker._engine  # noqa: B018
    return ranker


def _stamp(path: Path) -> tuple[int, int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def _ends_line(content: bytes) -> bool:
    return content[-4:].rstrip(b"\0").endswith((b"\n", b"\r"))
