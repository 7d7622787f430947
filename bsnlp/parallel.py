"""Running a batch function over many items through joblib, on this machine or on a Dask cluster.

A function that holds a model is large, so most tasks carry only its digest. A worker that does not know the
digest says so, and the task is sent again. Dask's own way to share data, scattering, would not do: data
scattered to a worker is lost with it, and joblib then waits for ever.
"""

import hashlib
import pickle
import signal
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from itertools import chain, islice
from numbers import Integral
from typing import Any, TypeVar

from joblib import Parallel, delayed, effective_n_jobs, parallel_config, wrap_non_picklable_objects
from joblib.parallel import get_active_backend

from bsnlp.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")

_FULL_BATCHES_PER_WORKER = 16
_SHORT_BATCHES_PER_WORKER = 64
_BATCH_CHARACTERS = 200_000
_SMALL_FUNCTION = 2**14
_FUNCTIONS_KEPT = 2

# The functions that this worker last unpacked, by digest.
_functions: dict[str, Callable[[list[Any]], list[Any]]] = {}
_functions_lock = threading.Lock()


def map_batches(
    func: Callable[[list[Item]], list[Result]],
    items: Iterable[Item],
    n_jobs: int | None = None,
    batch_size: int = 256,
) -> list[Result]:
    """Apply `func` to batches of `items` and join the results in order. Long texts make smaller batches."""
    return list(stream_batches(func, items, n_jobs, batch_size))


def stream_batches(
    func: Callable[[list[Item]], list[Result]],
    items: Iterable[Item],
    n_jobs: int | None = None,
    batch_size: int = 256,
) -> Iterator[Result]:
    """Like `map_batches`, but holding only a few batches at a time."""
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise InputError(f"n_jobs={n_jobs!r} cannot be used. Give a number of workers, or -1 for all cores.")
    batches = _batches(items, batch_size)
    workers = effective_n_jobs(n_jobs)
    first = list(islice(batches, 2)) if workers > 1 else []
    batches = chain(first, batches)
    if len(first) < 2:
        for batch, _ in batches:
            yield from func(batch)
        return
    pool = _Pool(func, n_jobs, workers)
    while window := _window(batches, workers):
        for results in pool.run(window):
            yield from results


def _window(batches: Iterator[tuple[list[Item], int]], workers: int) -> list[list[Item]]:
    """The next batches to hand out.

    joblib reads its input as fast as workers finish, so a slow consumer needs it cut into windows. Workers
    idle at the end of each, so a window takes more batches if they are known to be short texts.
    """
    window: list[list[Item]] = []
    room = workers * _FULL_BATCHES_PER_WORKER * _BATCH_CHARACTERS
    for batch, size in islice(batches, workers * _SHORT_BATCHES_PER_WORKER):
        window.append(batch)
        room -= size
        if room <= 0:
            break
    return window


def _batches(items: Iterable[Item], batch_size: int) -> Iterator[tuple[list[Item], int]]:
    """Each batch with its size in characters. One that holds anything but text counts as full."""
    remaining = iter(items)
    while True:
        batch: list[Item] = []
        characters, only_text = 0, True
        for item in islice(remaining, batch_size):
            batch.append(item)
            for part in item if isinstance(item, tuple) else (item,):
                if isinstance(part, str):
                    characters += len(part)
                else:
                    only_text = False
            if characters >= _BATCH_CHARACTERS:
                break
        if not batch:
            return
        yield batch, min(characters, _BATCH_CHARACTERS) if only_text else _BATCH_CHARACTERS


class _Pool:
    """Runs one function on joblib's workers, sending it only until they all have it."""

    def __init__(self, func: Callable[[list[Any]], list[Any]], n_jobs: int | None, workers: int) -> None:
        self._packed = pickle.dumps(wrap_non_picklable_objects(partial(func), keep_wrapper=False))
        self._digest = hashlib.sha256(self._packed).hexdigest()
        self._n_jobs, self._workers = n_jobs, workers
        self._copies = workers
        self._started = False

    def run(self, batches: list[list[Any]]) -> Iterator[list[Any]]:
        """Yield the results of the batches in order, each as soon as it can be."""
        finished: dict[int, list[Any]] = {}
        waiting, following = list(range(len(batches))), 0
        while waiting:
            tried, waiting = waiting, []
            for index, results in zip(tried, self._try([batches[index] for index in tried]), strict=True):
                if results is None:
                    waiting.append(index)
                else:
                    finished[index] = results
                while following in finished:
                    yield finished.pop(following)
                    following += 1
            self._copies = self._workers if waiting else 0

    def _try(self, batches: list[list[Any]]) -> Iterator[list[Any] | None]:
        copies = len(batches) if len(self._packed) <= _SMALL_FUNCTION else self._copies
        tasks = [
            delayed(_run)(self._digest, self._packed if position < copies else None, batch)
            for position, batch in enumerate(batches)
        ]
        backend, _ = get_active_backend()
        on_dask = type(backend).__name__ == "DaskDistributedBackend"
        if on_dask:
            _report_failed_tasks(backend)
        # Dask's backend serves one call at a time, and the consumer of a stream may well make another.
        if on_dask or not backend.supports_return_generator:
            yield from Parallel(self._n_jobs, batch_size=1)(tasks)
            return
        with _deaf_to_interrupts() if not self._started else nullcontext():
            results = Parallel(self._n_jobs, batch_size=1, return_as="generator")(tasks)
        self._started = True
        try:
            for result in results:  # noqa: UP028 (`yield from` would close it outside the filter below)
                yield result
        finally:
            with warnings.catch_warnings(action="ignore"):  # that the consumer stopped early is no fault
                results.close()


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """Workers started meanwhile ignore Ctrl-C, so only their parent reacts to it, and stops them."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is None:
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _report_failed_tasks(backend: Any) -> None:
    """Tell joblib of a task that Dask gave up on for killing its workers; unaided, it waits for ever."""
    name = "submit" if "submit" in vars(type(backend)) else "apply_async"  # renamed in joblib 1.5

    def submit(func: Any, callback: Any = None) -> Any:
        future = getattr(type(backend), name)(backend, func, callback)
        future.add_done_callback(lambda done: done.exception() and callback(done.exception()))
        return future

    setattr(backend, name, submit)


def _run(digest: str, packed: bytes | None, batch: list[Any]) -> list[Any] | None:
    with _functions_lock:
        func = _functions.pop(digest, None)
        if func is None:
            if packed is None:
                return None
            func = pickle.loads(packed)
        _functions[digest] = func
        while len(_functions) > _FUNCTIONS_KEPT:
            del _functions[next(iter(_functions))]
    # Under Dask, an estimator that is left to choose would spread its batch over the cluster again.
    with parallel_config(backend="sequential"):
        return list(func(batch))
