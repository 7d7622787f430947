# cython: cdivision=True
"""Trained weights in one byte each, laid out for fast sums, and the arrays they are saved as."""

import numpy as np

cimport cython
from libc.stdint cimport int8_t, int16_t, uint16_t, uint32_t
from libc.string cimport memset

from bsnlp.morphology.engine.hashing cimport address, prefetch
from bsnlp.morphology.engine.rows cimport add_four_rows
from bsnlp.morphology.engine.weights cimport MAX_KEYS, Keys, Weights

from bsnlp.morphology.engine import pages

# Weights are saved as whole multiples of this.
STEP = 1.0 / 24

# A row is a single cell kept in its slot, a run of chunks of cells, or dense: a byte for every common
# label, then chunks for the rare ones if there are any such labels.
# A cell is a label and, in its low byte, a weight. The low bits of a slot's `row` tell the kind.
cdef enum:
    SINGLE = 1
    SPARSE = 2
    DENSE = 3
    DENSE_SHARE = 16  # a row with one common label in this many is dense
    BLOCK = 32  # dense rows are padded to a multiple of this many labels
    CHUNK = 4  # cells; a fixed number spares the processor from guessing where a row ends
    MORE = 1 << 24  # in the first cell of a chunk that is not its row's last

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


@cython.final
cdef class PackedWeights(Weights):
    """What `pack` made, for scoring only. Raises ValueError if the arrays do not fit together.

    Few rows have the labels from `first_rare` on, so dense rows stop there.
    """

    cdef object table_array, sum_array
    cdef Slot* slots
    cdef uint32_t* pool
    cdef int16_t* sums
    cdef uint32_t slot_mask
    cdef int common, width  # the labels and the bytes of a dense row
    cdef float step

    def __init__(self, int labels, *, arrays, first_rare=None):
        keys = np.cumsum(_numbers(arrays["key_gaps"], "<u4"), dtype=np.uint32) << 1 | 1
        sizes, cell_labels = _numbers(arrays["sizes"], "<u2"), _numbers(arrays["labels"], "<u2")
        steps = np.asarray(arrays["steps"], np.int8).ravel()
        if len(keys) != len(sizes) or not sizes.sum(dtype=np.int64) == len(cell_labels) == len(steps) < 2**24:
            raise ValueError("the arrays of weights differ in length")
        if cell_labels.max(initial=0) >= labels or sizes.min(initial=1) == 0:
            raise ValueError("the weights have an unknown label or an empty row")
        cells = cell_labels.astype(np.uint32)
        cells <<= 8
        cells |= steps.view(np.uint8)
        self.slot_mask, self.step = (1 << (2 * len(keys)).bit_length()) - 1, STEP
        self.common = labels if first_rare is None else first_rare
        self.width = (self.common + BLOCK - 1) // BLOCK * BLOCK
        pool_size = self.fill(keys, sizes, cells, False)
        self.table_array = pages.zeros(2 * (self.slot_mask + 1) + pool_size + 4 * CHUNK, np.uint32)
        self.sum_array = np.zeros(labels + BLOCK, np.int16)
        self.slots = <Slot*>address(self.table_array)
        self.pool = <uint32_t*>(self.slots + self.slot_mask + 1)
        self.sums = <int16_t*>address(self.sum_array)
        self.fill(keys, sizes, cells, True)

    cdef size_t fill(self, key_array, size_array, cell_array, bint store) except 0:
        """Lay the rows out and return the size of the pool, which is filled only if `store`."""
        cdef const uint32_t* keys = <uint32_t*>address(key_array)
        cdef const uint16_t* sizes = <uint16_t*>address(size_array)
        cdef const uint32_t* cells = <uint32_t*>address(cell_array)
        cdef size_t end = self.width // 4  # after a dense row of zeros
        cdef Py_ssize_t i, j, head
        cdef uint32_t row
        for i in range(len(key_array)):
            head = 0
            while head < sizes[i] and <int>(cells[head] >> 8) < self.common:
                head += 1
            if sizes[i] == 1:
                row = cells[0] << 2 | SINGLE
            elif head * DENSE_SHARE >= self.common:
                row = end << 2 | DENSE
                for j in range(head if store else 0):
                    (<int8_t*>(self.pool + end))[cells[j] >> 8] = <int8_t>cells[j]
                end += self.width // 4
                if self.common < self.labels:
                    end = self.add_chunks(end, cells + head, sizes[i] - head, store)
            else:
                row = end << 2 | SPARSE
                end = self.add_chunks(end, cells, sizes[i], store)
            if store:
                self.slot(keys[i])[0] = Slot(keys[i], row)
            cells += sizes[i]
        return end

    cdef size_t add_chunks(self, size_t end, const uint32_t* cells, int count, bint store) noexcept:
        cdef int j, padded = max(1, (count + CHUNK - 1) // CHUNK) * CHUNK
        for j in range(padded if store else 0):
            # Padding adds 0 to a label that `sums` has room for.
            self.pool[end + j] = cells[j] if j < count else j % CHUNK << 8
            if j % CHUNK == 0 and j + CHUNK < count:
                self.pool[end + j] |= MORE
        return end + padded

    cdef inline Slot* slot(self, uint32_t key) noexcept:
        cdef uint32_t place = key >> 1 & self.slot_mask
        # The first step is taken without a branch, which would often be mispredicted.
        place = (place + ((self.slots[place].key != key) & (self.slots[place].key != 0))) & self.slot_mask
        while (self.slots[place].key != key) & (self.slots[place].key != 0):
            place = (place + 1) & self.slot_mask
        return &self.slots[place]

    cdef void score(self, const Keys* keys, float scale) noexcept:
        cdef uint32_t rows[4][MAX_KEYS]  # by kind
        cdef int counts[4]
        cdef int16_t* sums = self.sums
        cdef float* scores = self.scores
        cdef const void* dense[4]
        cdef uint32_t row
        cdef Py_ssize_t i, j, labels = self.labels
        for i in range(keys.size):
            prefetch(&self.slots[keys.items[i] >> 1 & self.slot_mask])
        memset(sums, 0, labels * sizeof(int16_t))
        memset(counts, 0, sizeof(counts))
        for i in range(keys.size):
            row = self.slot(keys.items[i]).row
            prefetch(self.pool + (row >> 2) * (row >> 1 & 1))
            rows[row & 3][counts[row & 3]] = row >> 2
            counts[row & 3] += 1
        for i in range(0, counts[DENSE], 4):
            for j in range(4):
                dense[j] = self.pool + (rows[DENSE][i + j] if i + j < counts[DENSE] else 0)
            add_four_rows(sums, dense, self.width)
        for i in range(counts[DENSE] if self.common < labels else 0):
            rows[SPARSE][counts[SPARSE]] = rows[DENSE][i] + self.width // 4
            counts[SPARSE] += 1
        for i in range(counts[SINGLE]):
            sums[rows[SINGLE][i] >> 8] += <int8_t>rows[SINGLE][i]
        self.add_sparse(rows[SPARSE], counts[SPARSE])
        scale *= self.step
        for j in range(labels):
            scores[j] = sums[j] * scale

    cdef inline void add_sparse(self, uint32_t* chunks, Py_ssize_t count) noexcept:
        """Take a chunk from each row in turn, so that their cache misses overlap."""
        cdef int16_t* sums = self.sums
        cdef const uint32_t* cells
        cdef Py_ssize_t i, j, unfinished
        while count:
            unfinished = 0
            for i in range(count):
                cells = self.pool + chunks[i]
                prefetch(cells + 4 * CHUNK)
                chunks[unfinished] = chunks[i] + CHUNK
                unfinished += cells[0] & MORE != 0
                for j in range(CHUNK):
                    sums[<uint16_t>(cells[j] >> 8)] += <int8_t>cells[j]
            count = unfinished
