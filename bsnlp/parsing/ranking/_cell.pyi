import numpy as np

def update_cells(gates: np.ndarray, previous: np.ndarray, cells: np.ndarray) -> None: ...
def gate_gradients(
    state_gradient: np.ndarray,
    cell_gradient: np.ndarray,
    gates: np.ndarray,
    previous: np.ndarray,
    squashed: np.ndarray,
    result: np.ndarray,
    step: int,
) -> None: ...
