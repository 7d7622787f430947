"""A bidirectional LSTM layer in NumPy, with its gradient.

Arrays are (time, sentence, width). Each sentence is padded at its end, and is reversed within its own
length for the second direction, so the recurrence needs no mask.
"""

from dataclasses import dataclass

import numpy as np

from bsnlp.parsing.ranking._cell import gate_gradients, update_cells


@dataclass
class Trace:
    """What the backward pass needs. The second axis is the direction, except in `inputs`."""

    inputs: np.ndarray
    gates: np.ndarray
    cells: np.ndarray
    squashed: np.ndarray
    states: np.ndarray


def reversal(lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """An index that turns each sentence around and leaves its padding in place."""
    steps = np.arange(lengths.max())[:, None]
    return np.where(steps < lengths, lengths - 1 - steps, steps), np.arange(len(lengths))


def forward(
    x: np.ndarray, flip: tuple[np.ndarray, np.ndarray], weights: np.ndarray, bias: np.ndarray
) -> tuple[np.ndarray, Trace]:
    """`weights` is (direction, input width + size, 4 * size): input, forget and output gate, then cell."""
    steps, count, width = x.shape
    size = weights.shape[2] // 4
    inputs = np.stack([x, x[flip]]).reshape(2, steps * count, width)
    driven = (inputs @ weights[:, :width]).reshape(2, steps, count, 4 * size)
    recurrent = weights[:, width:]
    gates = np.empty((steps, 2, count, 4 * size), x.dtype)
    cells = np.zeros((steps + 1, 2, count, size), x.dtype)
    states = np.zeros_like(cells)
    squashed = np.empty_like(cells[1:])
    for step in range(steps):
        gate = np.matmul(states[step], recurrent, out=gates[step])
        gate += driven[:, step]
        gate += bias
        # A gate is (1 + tanh) / 2, a sigmoid by another scale, so one call serves all four parts.
        np.tanh(gate, out=gate)
        update_cells(gate, cells[step], cells[step + 1])
        np.tanh(cells[step + 1], out=squashed[step])
        np.multiply(squashed[step], gate[..., 2 * size : 3 * size], out=states[step + 1])
    output = np.concatenate([states[1:, 0], states[1:, 1][flip]], axis=2)
    return output, Trace(inputs, gates, cells, squashed, states)


def infer(
    x: np.ndarray, flip: tuple[np.ndarray, np.ndarray], weights: np.ndarray, bias: np.ndarray
) -> np.ndarray:
    """The output of `forward`. With no trace to keep, its few buffers stay in the processor's cache."""
    steps, count, width = x.shape
    size = weights.shape[2] // 4
    driven = np.empty((2, steps, count, 4 * size), x.dtype)
    for side, inputs in enumerate((x, x[flip])):
        np.matmul(inputs.reshape(-1, width), weights[side, :width], out=driven[side].reshape(-1, 4 * size))
    recurrent, biases = weights[:, width:], np.repeat(bias, count, axis=1)
    gate = np.zeros((2, count, 4 * size), x.dtype)
    cell, spare = np.zeros((2, 2, count, size), x.dtype)
    states = np.empty((steps, 2, count, size), x.dtype)
    for step in range(steps):
        if step:
            np.matmul(states[step - 1], recurrent, out=gate)
        gate += driven[:, step]
        gate += biases
        np.tanh(gate, out=gate)
        update_cells(gate, cell, spare)
        cell, spare = spare, cell
        np.multiply(np.tanh(cell, out=spare), gate[..., 2 * size : 3 * size], out=states[step])
    return np.concatenate([states[:, 0], states[:, 1][flip]], axis=2)


def backward(
    output_gradient: np.ndarray, flip: tuple[np.ndarray, np.ndarray], weights: np.ndarray, trace: Trace
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The gradients of the input, the weights and the bias."""
    steps, _, count, size = trace.squashed.shape
    width = trace.inputs.shape[2]
    incoming = np.stack([output_gradient[..., :size], output_gradient[..., size:][flip]], axis=1)
    recurrent = np.ascontiguousarray(weights[:, width:].transpose(0, 2, 1))
    gates = np.empty((2, steps, count, 4 * size), incoming.dtype)
    cell = np.zeros_like(incoming[0])
    for step in reversed(range(steps)):
        gate_gradients(
            incoming[step], cell, trace.gates[step], trace.cells[step], trace.squashed[step], gates, step
        )
        if step:
            incoming[step - 1] += gates[:, step] @ recurrent
    flat = gates.reshape(2, steps * count, 4 * size)
    previous = trace.states[:-1].transpose(1, 0, 2, 3).reshape(2, steps * count, size)
    weight = np.concatenate(
        [trace.inputs.transpose(0, 2, 1) @ flat, previous.transpose(0, 2, 1) @ flat], axis=1
    )
    x = (flat @ weights[:, :width].transpose(0, 2, 1)).reshape(2, steps, count, width)
    return x[0] + x[1][flip], weight, flat.sum(axis=1, keepdims=True)
