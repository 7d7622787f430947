# cython: boundscheck=False, wraparound=False, cdivision=True
# distutils: extra_compile_args = -O3 -fno-math-errno
"""Runs compiled formulas over the candidates of one document at a time, so that the arrays stay in cache."""

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

import numpy as np


cdef extern from *:
    """
    #include <math.h>
    #include <stdint.h>
    #include <string.h>

    /* AVX2 is chosen at load time where the processor has it. It fuses nothing, so results are the same. */
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    #define WIDE __attribute__((target_clones("avx2", "default")))
    #else
    #define WIDE
    #endif
    #define EACH(value) for (i = 0; i < n; i++) out[i] = (value); break

    enum { ADD, SUBTRACT, MULTIPLY, DIVIDE, LOG, SQRT, CONSTANT, RESULT };

    /* The guards work on bits: compilers do not vectorise branches on floats, which may trap. */
    static inline int32_t bits_of(float x) { int32_t b; memcpy(&b, &x, 4); return b; }
    static inline float float_of(int32_t b) { float x; memcpy(&x, &b, 4); return x; }
    static inline int32_t magnitude(float x) { return bits_of(x) & 0x7fffffff; }
    static inline float zero_unless(int keep, float x) { return float_of(bits_of(x) & -keep); }

    /* Magnitudes stay between 1e-18 and 1e18, or are 0: nothing overflows or turns subnormal and slow. */
    static inline float bounded(float x) {
        int32_t size = magnitude(x), sign = bits_of(x) ^ size;
        return zero_unless(size >= 0x219392ef, float_of(sign | (size < 0x5d5e0b6b ? size : 0x5d5e0b6b)));
    }

    /* log|x| = e log 2 + 2 artanh((m - 1) / (m + 1)), for |x| = m 2^e with m near 1. */
    static inline float guarded_log(float x) {
        int32_t size = magnitude(x), shifted = size + (0x3f800000 - 0x3f3504f3);
        float m = float_of((shifted & 0x007fffff) + 0x3f3504f3), s = (m - 1.f) / (m + 1.f), q = s * s;
        float series = s * (2.f + q * (0.66666667f + q * (0.4f + q * 0.29f)));
        return zero_unless(size != 0, (float)((shifted >> 23) - 127) * 0.69314718f + series);
    }

    WIDE static void apply(int op, float *out, const float *a, const float *b, float constant, int64_t n) {
        int64_t i;
        switch (op) {
            case ADD: EACH(a[i] + b[i]);
            case SUBTRACT: EACH(a[i] - b[i]);
            case MULTIPLY: EACH(bounded(a[i] * b[i]));
            case DIVIDE: EACH(zero_unless(magnitude(b[i]) != 0, bounded(a[i] / b[i])));
            case LOG: EACH(guarded_log(a[i]));
            case SQRT: EACH(sqrtf(fabsf(a[i])));
            default: EACH(constant);
        }
    }

    /* Counted from 0. Of equal scores the earlier candidate wins, as in extraction. */
    WIDE static int32_t rank_of(const float *scores, int64_t target, int64_t n) {
        int32_t ahead = 0;
        int64_t i;
        float score = scores[target];
        for (i = 0; i < target; i++) ahead += scores[i] >= score;
        for (i = target + 1; i < n; i++) ahead += scores[i] > score;
        return ahead;
    }
    """
    enum:
        RESULT
    void apply(int op, float *out, const float *a, const float *b, float constant, int64_t n) noexcept nogil
    int32_t rank_of(const float *scores, int64_t target, int64_t n) noexcept nogil

cdef enum:
    BLOCK = 1024


cdef Py_ssize_t _count_slots(steps, constants, Py_ssize_t features, Py_ssize_t results) except -1:
    """The rows of working memory that a program needs, once its indices are known to be in range."""
    steps = np.asarray(steps)
    if steps.shape != (len(constants), 4) or not len(steps) or steps.min() < 0:
        raise ValueError("malformed program")
    is_result = steps[:, 0] == RESULT
    if (steps[is_result, 1] >= results).any():
        raise ValueError("the program has more results than there is room for")
    return max(features, steps[:, 2:].max() + 1, steps[~is_result, 1].max(initial=0) + 1)


def scores(const int32_t[:, ::1] steps, const float[::1] constants, const float[:, ::1] features):
    """The value of a program's only formula for every column of `features`."""
    cdef Py_ssize_t total = features.shape[1], start = 0, n, i
    cdef float[:, ::1] slots = np.zeros((_count_slots(steps, constants, len(features), 1), BLOCK), np.float32)
    cdef float[::1] out = np.zeros(total, np.float32)
    while start < total:
        n = min(<Py_ssize_t>BLOCK, total - start)
        for i in range(features.shape[0]):
            memcpy(&slots[i, 0], &features[i, start], n * sizeof(float))
        for i in range(steps.shape[0]):
            if steps[i, 0] == RESULT:
                memcpy(&out[start], &slots[steps[i, 2], 0], n * sizeof(float))
            else:
                apply(steps[i, 0], &slots[steps[i, 1], 0], &slots[steps[i, 2], 0], &slots[steps[i, 3], 0],
                      constants[i], n)
        start += n
    return np.asarray(out)


def ranks(
    const int32_t[:, ::1] steps,
    const float[::1] constants,
    Py_ssize_t formulas,
    const float[:, ::1] features,
    const int64_t[::1] bounds,
    const int64_t[::1] targets,
):
    """The rank within its document, from 0, of each target column under each formula: (targets, formulas).

    Document d owns the columns from bounds[d] up to bounds[d + 1]. Targets are in rising order.
    """
    cdef Py_ssize_t rows = _count_slots(steps, constants, len(features), formulas)
    sizes = np.diff(bounds)
    if not len(sizes) or sizes.min() < 1 or bounds[0] < 0 or bounds[len(sizes)] > features.shape[1]:
        raise ValueError("documents lie outside the features")
    if not len(targets) or targets[0] < bounds[0] or (np.diff(targets) < 0).any():
        raise ValueError("targets are out of order")
    # Rows start on 32-byte boundaries, which is the width of the vectors.
    cdef float[::1] memory = np.zeros(rows * (sizes.max() + 7) + 8, np.float32)
    cdef float *slots = &memory[(-(<size_t>&memory[0] // sizeof(float))) % 8]
    cdef int32_t[:, ::1] out = np.zeros((len(targets), formulas), np.int32)
    cdef Py_ssize_t d, i, t, n, width, first, last = 0
    with nogil:
        for d in range(bounds.shape[0] - 1):
            n = bounds[d + 1] - bounds[d]
            width = (n + 7) // 8 * 8
            first = last
            while last < targets.shape[0] and targets[last] < bounds[d + 1]:
                last += 1
            for i in range(features.shape[0]):
                memcpy(slots + i * width, &features[i, bounds[d]], n * sizeof(float))
            for i in range(steps.shape[0]):
                if steps[i, 0] == RESULT:
                    for t in range(first, last):
                        out[t, steps[i, 1]] = rank_of(slots + steps[i, 2] * width, targets[t] - bounds[d], n)
                else:
                    apply(steps[i, 0], slots + steps[i, 1] * width, slots + steps[i, 2] * width,
                          slots + steps[i, 3] * width, constants[i], width)
    return np.asarray(out)
