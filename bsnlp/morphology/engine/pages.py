"""Memory for tables that are read at random."""

import mmap
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

_HUGE_PAGE = 2**21


def zeros(count: int, dtype: DTypeLike) -> NDArray[Any]:
    """An array on huge pages where the system has them, which saves most address translations."""
    size = int(count) * np.dtype(dtype).itemsize
    advice = getattr(mmap, "MADV_HUGEPAGE", None)
    if advice is None or size < _HUGE_PAGE // 2:
        return np.zeros(count, dtype)
    # Room to start and end on a page's edge. What is never touched takes no memory.
    memory = mmap.mmap(-1, size + 2 * _HUGE_PAGE, access=mmap.ACCESS_COPY)
    with suppress(OSError):
        memory.madvise(advice)
    data = np.frombuffer(memory, np.uint8)
    start = -data.ctypes.data % _HUGE_PAGE
    return data[start : start + size].view(dtype)
