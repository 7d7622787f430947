# cython: cdivision=True
"""Trained weights in one byte each, laid out for fast sums, and the arrays they are saved as."""

import numpy as np

from libc.stdint cimport int8_t, int16_t, uint16_t, uint32_t
from libc.string cimport memset

from bsnlp.morphology.engine.hashing cimport address, prefetch
from bsnlp.morphology.engine.weights cimport MAX_KEYS, Keys, Weights

# Weights are saved as whole multiples of this.
STEP = 1.0 / 24

# A row is a single cell kept in its slot, a counted list of cells, or a byte for every label.
# A cell is a label and, in its low byte, a weight. The low bits of a slot's `row` tell the kind.
cdef enum:
    SINGLE = 1
    SPARSE = 2
    DENSE = 3
    DENSE_SHARE = 8  # a row with one label in this many is stored whole

ctypedef struct Slot:
    uint32_t key
    uint32_t row


def to_steps(weights):
    return np.clip(np.rint(weights / STEP), -127, 127).astype(np.int8)


def pack(Weights weights not None, limit):
    """The `limit` weights that matter most, in arrays that compress well."""
    keys, cells = weights.cells()
    steps = to_steps(cells["weight"])
    # The squared gradients estimate the curvature, so this is the loss that dropping a weight costs.
    cost = np.square(steps, dtype=np.float32) * cells["squares"]
    kept = np.argsort(-cost, kind="stable")[: min(limit, np.count_nonzero(cost))]
    kept = kept[np.lexsort((cells["label"][kept], keys[kept]))]
    row_keys, sizes = np.unique(keys[kept] >> 1, return_counts=True)
    return {
        "key_gaps": _planes(np.diff(row_keys, prepend=0).astype("<u4")),
        "sizes": _planes(sizes.astype("<u2")),
        "labels": _planes(cells["label"][kept].astype("<u2")),
        "steps": steps[kept],
    }


def _planes(numbers):
    """All first bytes, then all second bytes and so on: the high ones are nearly all zero."""
    return np.ascontiguousarray(numbers.view(np.uint8).reshape(len(numbers), numbers.itemsize).T)


def _numbers(planes, dtype):
    numbers = np.ascontiguousarray(np.asarray(planes, np.uint8).T).ravel().view(dtype)
    return numbers.astype(numbers.dtype.newbyteorder("="))


cdef class PackedWeights(Weights):
    """What `pack` made, for scoring only. Raises ValueError if the arrays do not fit together."""

    cdef object slot_array, pool_array, sum_array
    cdef Slot* slots
    cdef uint32_t* pool
    cdef int16_t* sums
    cdef uint32_t slot_mask
    cdef float step

    def __init__(self, int labels, *, arrays):
        keys = np.cumsum(_numbers(arrays["key_gaps"], "<u4"), dtype=np.uint32) << 1 | 1
        sizes, cell_labels = _numbers(arrays["sizes"], "<u2"), _numbers(arrays["labels"], "<u2")
        steps = np.asarray(arrays["steps"], np.int8).ravel()
        if len(keys) != len(sizes) or not sizes.sum(dtype=np.int64) == len(cell_labels) == len(steps) < 2**26:
            raise ValueError("the arrays of weights differ in length")
        if cell_labels.max(initial=0) >= labels or sizes.min(initial=1) == 0:
            raise ValueError("the weights have an unknown label or an empty row")
        cells = cell_labels.astype(np.uint32) << 8 | steps.view(np.uint8)
        self.slot_mask, self.step = (1 << (2 * len(keys)).bit_length()) - 1, STEP
        self.slot_array = np.zeros(2 * (self.slot_mask + 1), np.uint32)
        self.pool_array = np.zeros(3 * len(cells) + 1, np.uint32)
        self.sum_array = np.zeros(labels, np.int16)
        self.slots, self.pool = <Slot*>address(self.slot_array), <uint32_t*>address(self.pool_array)
        self.sums = <int16_t*>address(self.sum_array)
        self.fill(<uint32_t*>address(keys), <uint16_t*>address(sizes), <uint32_t*>address(cells), len(keys))

    cdef void fill(self, uint32_t* keys, uint16_t* sizes, uint32_t* cells, size_t rows) noexcept:
        cdef size_t i, end = 0
        cdef int j
        cdef Slot* slot
        for i in range(rows):
            slot = self.slot(keys[i])
            slot.key = keys[i]
            if sizes[i] == 1:
                slot.row = cells[0] << 2 | SINGLE
            elif sizes[i] * DENSE_SHARE >= self.labels:
                slot.row = end << 2 | DENSE
                for j in range(sizes[i]):
                    (<int8_t*>(self.pool + end))[cells[j] >> 8] = <int8_t>cells[j]
                end += (self.labels + 3) // 4
            else:
                slot.row, self.pool[end] = end << 2 | SPARSE, sizes[i]
                for j in range(sizes[i]):
                    self.pool[end + 1 + j] = cells[j]
                end += 1 + sizes[i]
            cells += sizes[i]

    cdef inline Slot* slot(self, uint32_t key) noexcept:
        cdef uint32_t place = key >> 1 & self.slot_mask
        while self.slots[place].key != key and self.slots[place].key:
            place = (place + 1) & self.slot_mask
        return &self.slots[place]

    cdef void score(self, const Keys* keys, float scale) noexcept:
        cdef uint32_t rows[MAX_KEYS]
        cdef int16_t* sums = self.sums
        cdef float* scores = self.scores
        cdef const uint32_t* cells
        cdef const int8_t* whole
        cdef int i, j, labels = self.labels
        for i in range(keys.size):
            prefetch(&self.slots[keys.items[i] >> 1 & self.slot_mask])
        memset(sums, 0, labels * sizeof(int16_t))
        for i in range(keys.size):
            rows[i] = self.slot(keys.items[i]).row
            if rows[i] & 2:
                prefetch(self.pool + (rows[i] >> 2))
        for i in range(keys.size):
            if rows[i] & 3 == SINGLE:
                sums[rows[i] >> 10] += <int8_t>(rows[i] >> 2)
            elif rows[i] & 3 == SPARSE:
                cells = self.pool + (rows[i] >> 2)
                for j in range(1, <int>cells[0] + 1):
                    sums[cells[j] >> 8] += <int8_t>cells[j]
            elif rows[i]:
                whole = <int8_t*>(self.pool + (rows[i] >> 2))
                for j in range(labels):
                    sums[j] += whole[j]
        scale *= self.step
        for j in range(labels):
            scores[j] = sums[j] * scale
