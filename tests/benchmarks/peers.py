"""Other tools, and timing against them."""

import time
from typing import NamedTuple

import pytest
from threadpoolctl import threadpool_limits


def import_peer(module):
    """The peer's module, or a skip that names it."""
    return pytest.importorskip(
        module, reason=f"the peer {module} is not installed: pip install -e '.[bench]'"
    )


def cpu_seconds(work, repeats=1):
    """The least CPU time of `work()` in this process; other programs disturb it less than wall time.

    It runs on one thread, since idle BLAS threads spin, and that would count as its time.
    """
    times = []
    with threadpool_limits(1):
        for _ in range(repeats):
            start = time.process_time()
            work()
            times.append(time.process_time() - start)
    return min(times)


class Timing(NamedTuple):
    ours: float
    peer: float

    @property
    def speedup(self):
        """How many times faster ours is."""
        return self.peer / self.ours


def race(ours, peer, repeats=3):
    """Time two functions in turns, so that a busy spell hits both. Each must clear its own caches."""
    laps = [(cpu_seconds(ours), cpu_seconds(peer)) for _ in range(repeats)]
    return Timing(*map(min, zip(*laps, strict=True)))
