# cython: boundscheck=False, wraparound=False, initializedcheck=False
# distutils: extra_compile_args = -O3
"""The element-wise steps of an LSTM cell, fused: in NumPy they cost as much as its matrix products."""


def update_cells(float[:, :, ::1] gates, const float[:, :, ::1] previous, float[:, :, ::1] cells):
    """Move the three gates from (-1, 1) to (0, 1), in place, and write the new cell state."""
    cdef Py_ssize_t side, row, unit, size = cells.shape[2]
    cdef float half = 0.5
    cdef float* gate
    cdef float* cell
    cdef const float* before
    if gates.shape[2] != 4 * size or previous.shape[2] != size:
        raise ValueError("the gates do not fit the cells")
    for side in range(2):
        for row in range(cells.shape[1]):
            gate, before, cell = &gates[side, row, 0], &previous[side, row, 0], &cells[side, row, 0]
            for unit in range(3 * size):
                gate[unit] = half * gate[unit] + half
            for unit in range(size):
                cell[unit] = gate[unit] * gate[3 * size + unit] + gate[size + unit] * before[unit]


def gate_gradients(
    const float[:, :, ::1] state_gradient,
    float[:, :, ::1] cell_gradient,
    const float[:, :, ::1] gates,
    const float[:, :, ::1] previous,
    const float[:, :, ::1] squashed,
    float[:, :, :, ::1] result,
    Py_ssize_t step,
):
    """Write the gates' gradients for one step, and carry `cell_gradient` back to the step before."""
    cdef Py_ssize_t side, row, unit, size = squashed.shape[2]
    cdef float one = 1, two = 2
    cdef const float *state
    cdef const float *gate
    cdef const float *before
    cdef const float *value
    cdef float *cell
    cdef float *out
    for side in range(2):
        for row in range(squashed.shape[1]):
            state, cell, gate = &state_gradient[side, row, 0], &cell_gradient[side, row, 0], &gates[side, row, 0]
            before, value, out = &previous[side, row, 0], &squashed[side, row, 0], &result[side, step, row, 0]
            for unit in range(size):
                cell[unit] += state[unit] * gate[2 * size + unit] * (one - value[unit] * value[unit])
            for unit in range(size):
                out[unit] = cell[unit] * gate[3 * size + unit]
            for unit in range(size):
                out[size + unit] = cell[unit] * before[unit]
            for unit in range(size):
                out[2 * size + unit] = state[unit] * value[unit]
            for unit in range(3 * size):
                out[unit] *= two * gate[unit] * (one - gate[unit])
            for unit in range(size):
                out[3 * size + unit] = cell[unit] * gate[unit] * (one - gate[3 * size + unit] * gate[3 * size + unit])
            for unit in range(size):
                cell[unit] *= gate[size + unit]
