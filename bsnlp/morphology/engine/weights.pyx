# cython: boundscheck=False, wraparound=False, cdivision=True
"""A sparse matrix of weights, hashed features by labels, that grows as AdaGrad trains it."""

import numpy as np

from libc.math cimport fabsf, sqrtf
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memset

from bsnlp.morphology.engine.hashing cimport address, prefetch, uniform

cdef enum:
    MAX_LABELS = 30000
    CROWDED = 64  # a row this long takes no more rare labels


cdef class Weights:
    def __cinit__(self, int labels, uint64_t seed=0, **options):
        if not 0 < labels <= MAX_LABELS:
            raise ValueError("too many labels")
        self.labels, self.random = labels, seed
        self.scores = <float*>calloc(labels, sizeof(float))
        self.gradient = <float*>calloc(labels, sizeof(float))
        self.marks = <uint64_t*>calloc(labels, sizeof(uint64_t))
        self.touched = <uint32_t*>calloc(labels, sizeof(uint32_t))
        if not (self.scores and self.gradient and self.marks and self.touched):
            raise MemoryError
        self.resize(1024)

    def __dealloc__(self):
        cdef size_t slot
        if self.rows:
            for slot in range(self.mask + 1):
                free(self.rows[slot].cells)
        free(self.rows)
        free(self.scores)
        free(self.gradient)
        free(self.marks)
        free(self.touched)

    cdef Row* find(self, uint32_t key) noexcept:
        """The row of a key, or the empty row where it would go."""
        cdef size_t slot = (key >> 2) & self.mask
        while self.rows[slot].key != key and self.rows[slot].key:
            slot = (slot + 1) & self.mask
        return &self.rows[slot]

    cdef Row* insert(self, uint32_t key) except NULL:
        if 2 * self.used > self.mask:
            self.resize(2 * (self.mask + 1))
        cdef Row* row = self.find(key)
        if not row.key:
            row.key = key
            self.used += 1
        return row

    cdef int resize(self, size_t slots) except -1:
        cdef Row* old = self.rows
        cdef size_t slot, old_slots = self.mask + 1 if old else 0
        cdef Row* new = <Row*>calloc(slots, sizeof(Row))
        if not new:
            raise MemoryError
        self.rows, self.mask = new, slots - 1
        for slot in range(old_slots):
            if old[slot].key:
                self.find(old[slot].key)[0] = old[slot]
        free(old)
        return 0

    cdef float drop_out(self, Keys* keys, float share) noexcept:
        """Remove a random share of the keys. Returns the scale that makes up for them."""
        cdef int i, kept = 0
        for i in range(keys.size):
            keys.items[kept] = keys.items[i]
            kept += uniform(&self.random) >= share
        keys.size = kept
        return 1 / (1 - share)

    cdef void score(self, const Keys* keys, float scale) noexcept:
        """Sum the rows of the keys into `scores`."""
        cdef Row found[MAX_KEYS]
        cdef float* scores = self.scores
        cdef const Cell* cells
        cdef int i, j
        memset(scores, 0, self.labels * sizeof(float))
        # Finding all rows first lets their cache misses overlap.
        for i in range(keys.size):
            prefetch(&self.rows[(keys.items[i] >> 2) & self.mask])
        for i in range(keys.size):
            found[i] = self.find(keys.items[i])[0]
            prefetch(found[i].cells)
        for i in range(keys.size):
            cells = found[i].cells
            for j in range(found[i].size):
                scores[cells[j].label] += cells[j].weight
        if scale != 1:
            for j in range(self.labels):
                scores[j] *= scale

    cdef void blame(self, int label, float amount) noexcept:
        """Add to the gradient that `update` follows."""
        if self.gradient[label] == 0 and self.touched_size < self.labels:
            self.touched[self.touched_size] = label
            self.touched_size += 1
        self.gradient[label] += amount

    cdef int update(self, const Keys* keys, float rate, float entry, int first_rare) except -1:
        """Take a step. A label joins a row only once its gradient reaches `entry`."""
        cdef uint32_t strong[MAX_KEYS]
        cdef int i, j, strong_size = 0
        cdef uint32_t label
        cdef float slope
        cdef Row* row
        cdef Cell* cell
        for j in range(self.touched_size):
            if fabsf(self.gradient[self.touched[j]]) >= entry and strong_size < MAX_KEYS:
                strong[strong_size] = self.touched[j]
                strong_size += 1
        for i in range(keys.size):
            row = self.insert(keys.items[i]) if strong_size else self.find(keys.items[i])
            self.mark += 1
            for j in range(row.size):
                cell = &row.cells[j]
                slope = self.gradient[cell.label]
                if slope != 0:
                    cell.squares += slope * slope
                    cell.weight -= rate * slope / sqrtf(1 + cell.squares)
                    self.marks[cell.label] = self.mark
            for j in range(strong_size):
                label = strong[j]
                if self.marks[label] == self.mark or (<int>label >= first_rare and row.size >= CROWDED):
                    continue
                if row.size == row.capacity:
                    cell = <Cell*>realloc(row.cells, (2 * row.size + 1) * sizeof(Cell))
                    if not cell:
                        raise MemoryError
                    row.cells, row.capacity = cell, 2 * row.size + 1
                slope = self.gradient[label]
                row.cells[row.size] = Cell(-rate * slope / sqrtf(1 + slope * slope), slope * slope, label)
                row.size += 1
                self.marks[label] = self.mark
        return 0

    cdef void forgive(self) noexcept:
        """Clear the gradient."""
        cdef int j
        for j in range(self.touched_size):
            self.gradient[self.touched[j]] = 0
        self.touched_size = 0

    def cells(self):
        """The keys and the cells of all weights that are to be saved."""
        cdef size_t slot, size = 0
        cdef int j
        for slot in range(self.mask + 1):
            size += self.rows[slot].size * (self.rows[slot].key & 1)
        keys = np.empty(size, np.uint32)
        cells = np.empty(size, [("weight", np.float32), ("squares", np.float32), ("label", np.uint32)])
        cdef uint32_t* key_data = <uint32_t*>address(keys)
        cdef Cell* cell_data = <Cell*>address(cells)
        size = 0
        for slot in range(self.mask + 1):
            for j in range(self.rows[slot].size * (self.rows[slot].key & 1)):
                key_data[size], cell_data[size] = self.rows[slot].key, self.rows[slot].cells[j]
                size += 1
        return keys, cells
