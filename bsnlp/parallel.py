"""Running a batch function over many items through joblib."""

import hashlib
import pickle
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import Any, TypeVar

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs

Item = TypeVar("Item")
Result = TypeVar("Result")

_BATCHES_PER_WORKER = 8
# The function a worker last unpacked, by digest.
_unpacked: dict[str, Callable[[list[Any]], list[Any]]] = {}


def map_batches(
    func: Callable[[list[Item]], list[Result]],
    items: Iterable[Item],
    n_jobs: int | None = None,
    batch_size: int = 256,
) -> list[Result]:
    """Apply `func` to batches of `items` and join the results in order."""
    return list(stream_batches(func, items, n_jobs, batch_size))


def stream_batches(
    func: Callable[[list[Item]], list[Result]],
    items: Iterable[Item],
    n_jobs: int | None = None,
    batch_size: int = 256,
) -> Iterator[Result]:
    """Like `map_batches`, but holding only a few batches at a time."""
    remaining = iter(items)
    batches: Iterator[list[Item]] = iter(lambda: list(islice(remaining, batch_size)), [])
    workers = effective_n_jobs(n_jobs)
    first = list(islice(batches, 2)) if workers > 1 else []
    batches = chain(first, batches)
    if len(first) < 2:
        for batch in batches:
            yield from func(batch)
        return
    # As an array, the function is memory-mapped by joblib and scattered by Dask: once, not per task.
    packed = np.frombuffer(pickle.dumps(func), dtype=np.uint8)
    digest = hashlib.sha256(packed.data).hexdigest()
    with Parallel(n_jobs, max_nbytes="16K") as parallel:
        while window := list(islice(batches, workers * _BATCHES_PER_WORKER)):
            for results in parallel(delayed(_run)(digest, packed, batch) for batch in window):
                yield from results


def _run(digest: str, packed: np.ndarray, batch: list[Any]) -> list[Any]:
    func = _unpacked.get(digest)
    if func is None:
        func = pickle.loads(packed.tobytes())
        _unpacked.clear()
        _unpacked[digest] = func
    return func(batch)
