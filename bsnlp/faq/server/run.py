"""Listening, the worker processes, and stopping."""

import errno
import logging
import multiprocessing
import os
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import uvicorn
from threadpoolctl import threadpool_limits

from bsnlp.errors import InputError
from bsnlp.faq.server.app import Settings, create_app
from bsnlp.faq.server.live import POLL_SECONDS, LiveRanker, ready
from bsnlp.faq.server.metrics import Metrics

log = logging.getLogger("bsnlp")

_GRACE_SECONDS = 10
_BACKLOG = 1024


def listen(host: str, port: int) -> socket.socket:
    """Take the port, before any time is spent on the index."""
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise InputError(f"The host {host!r} is not known. Give --host an address of this machine.") from None
    family, kind, protocol, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    listener = socket.socket(family, kind, protocol)
    try:
        if os.name == "posix":  # on Windows this would let two servers share the port
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        listener.bind(address)
        listener.listen(_BACKLOG)
    except OSError as error:
        listener.close()
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is already in use. Stop what uses it, or choose another with --port."
            ) from None
        raise InputError(
            f"Cannot listen on {host}:{port} ({error.strerror}). Change --host or --port."
        ) from None
    return listener


def serve(
    listener: socket.socket,
    live: LiveRanker,
    settings: Settings,
    workers: int,
    set_up_logging: Callable[[], None],
) -> None:
    """Answer requests until SIGINT or SIGTERM, then finish those under way."""
    host, port = listener.getsockname()[:2]
    url = f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
    metrics = Metrics(workers)

    def announce() -> None:
        print(f"Serving {len(live.ranker._entries)} entries at {url} (Ctrl+C stops)", flush=True)

    if workers == 1:
        _work(listener, live, settings, metrics, announce)
    else:
        _supervise(workers, (listener, live, settings, metrics, set_up_logging), announce)
    log.info("Stopped.")


def _work(
    listener: socket.socket,
    live: LiveRanker,
    settings: Settings,
    metrics: Metrics,
    on_ready: Callable[[], None],
) -> None:
    config = uvicorn.Config(
        create_app(live, settings, metrics),
        log_config=None,
        access_log=False,  # queries are customers' words
        lifespan="off",
        ws="none",
        server_header=False,
        backlog=_BACKLOG,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )
    server, stop = uvicorn.Server(config), threading.Event()

    def shut_down() -> None:
        server.should_exit = True

    def follow(parent: multiprocessing.process.BaseProcess) -> None:
        parent.join()
        shut_down()

    if parent := multiprocessing.parent_process():  # a killed supervisor must leave no worker on the port
        threading.Thread(target=follow, args=(parent,), daemon=True).start()
    threading.Thread(target=live.watch, args=(stop, metrics.reload), daemon=True).start()
    # uvicorn raises the signal again once it has stopped; this handler makes that a clean exit.
    with _on_signals(shut_down), threadpool_limits(1):
        on_ready()
        server.run(sockets=[listener])
    stop.set()


def _worker(
    number: int,
    started: Any,
    listener: socket.socket,
    live: LiveRanker,
    settings: Settings,
    metrics: Metrics,
    set_up_logging: Callable[[], None],
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # until it serves; the supervisor passes Ctrl+C on
    set_up_logging()
    metrics.worker = number
    ready(live.ranker)
    _work(listener, live, settings, metrics, started.release)


def _supervise(workers: int, arguments: tuple[Any, ...], announce: Callable[[], None]) -> None:
    """Each worker starts from the ranker built here, so it can start while the file is broken."""
    context = multiprocessing.get_context("spawn")
    started, signals = context.Semaphore(0), []
    processes: dict[int, Any] = {}

    def start(number: int) -> None:
        process = context.Process(target=_worker, args=(number, started, *arguments))
        process.start()
        processes[number] = process

    waiting = workers
    with _on_signals(lambda: signals.append(True)):
        try:
            for number in range(workers):
                start(number)
            while not signals:
                if started.acquire(timeout=POLL_SECONDS) and (waiting := waiting - 1) == 0:
                    announce()
                for number, process in processes.items():
                    if process.is_alive() or signals:
                        continue
                    if waiting > 0:
                        raise InputError(
                            "A worker could not start, perhaps for lack of memory. Use fewer --workers."
                        )
                    log.warning("A worker ended with status %s; starting another.", process.exitcode)
                    start(number)
        finally:
            for process in processes.values():
                process.terminate()
            for process in processes.values():
                process.join(_GRACE_SECONDS + 1)
                process.kill()


@contextmanager
def _on_signals(handler: Callable[[], None]) -> Iterator[None]:
    previous = {
        number: signal.signal(number, lambda *_: handler()) for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, old in previous.items():
            signal.signal(number, old)
