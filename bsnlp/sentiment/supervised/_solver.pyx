# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Dual coordinate descent for squared-hinge linear SVMs (Hsieh et al., ICML 2008).

Unlike liblinear it trains several machines in one pass over a shared matrix, each with its own feature scales,
on any subset of the rows. That is what makes cross-validating inside `fit` affordable.
"""

import numpy as np


def descend(matrix, const long long[:, ::1] passes, const float[:, ::1] signs, const float[:, ::1] costs,
            const float[:, ::1] scales):
    """Weights (features, machines) and biases (machines) after visiting the rows listed in each of `passes`.

    `signs` (+1 or -1) and `costs` (above zero) are (rows, machines). `scales` is (features, machines): the square of
    the factor by which a machine stretches a feature. The weights returned apply to the matrix as it is.
    """
    cdef Py_ssize_t n_rows = matrix.shape[0], n_features = matrix.shape[1], width = signs.shape[1]
    if (signs.shape[0], costs.shape[0], scales.shape[0]) != (n_rows, n_rows, n_features):
        raise ValueError("signs, costs and scales do not fit the matrix")
    if costs.shape[1] != width or scales.shape[1] != width:
        raise ValueError("signs, costs and scales disagree on the number of machines")
    if np.size(passes) and not 0 <= np.min(passes) <= np.max(passes) < n_rows:
        raise ValueError("a pass names a row that the matrix lacks")
    matrix.check_format(full_check=True)

    cdef const float[::1] values = matrix.data
    cdef const int[::1] columns = matrix.indices.astype(np.intc, copy=False)
    cdef const long long[::1] starts = matrix.indptr.astype(np.longlong)
    # Machines go in fours, a fixed size that compilers turn into vector instructions. A feature's four weights
    # and four scales lie side by side, so it costs one cache miss.
    cdef float[:, ::1] state = np.empty((n_features, 8), np.float32)
    cdef float[:, ::1] duals = np.empty((n_rows, 4), np.float32)
    cdef float[4] score, length, step, bias
    cdef float* cell
    cdef float value, ridge, dual
    cdef Py_ssize_t first, used, lap, visit, row, at, k
    cdef bint moved
    weights = np.empty((n_features, width), np.float32)
    biases = np.empty(width, np.float32)

    for first in range(0, width, 4):
        used = min(4, width - first)
        state[:, :] = 0
        state[:, 4 : 4 + used] = scales[:, first : first + used]
        duals[:, :] = 0
        for k in range(4):
            bias[k] = step[k] = 0
        with nogil:
            for lap in range(passes.shape[0]):
                for visit in range(passes.shape[1]):
                    row = passes[lap, visit]
                    for k in range(4):
                        score[k] = bias[k]
                        length[k] = 1
                    for at in range(starts[row], starts[row + 1]):
                        cell, value = &state[columns[at], 0], values[at]
                        for k in range(4):
                            score[k] += cell[k] * value
                            length[k] += cell[4 + k] * value * value
                    moved = False
                    for k in range(used):
                        ridge = 0.5 / costs[row, first + k]
                        dual = duals[row, k]
                        dual -= (signs[row, first + k] * score[k] - 1 + ridge * dual) / (length[k] + ridge)
                        dual = max(dual, 0)
                        step[k] = (dual - duals[row, k]) * signs[row, first + k]
                        duals[row, k] = dual
                        bias[k] += step[k]
                        moved |= step[k] != 0
                    if moved:
                        for at in range(starts[row], starts[row + 1]):
                            cell, value = &state[columns[at], 0], values[at]
                            for k in range(4):
                                cell[k] += step[k] * cell[4 + k] * value
        weights[:, first : first + used] = state[:, :used]
        for k in range(used):
            biases[first + k] = bias[k]
    return weights, biases
