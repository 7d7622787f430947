import numpy as np
from scipy.sparse import csr_array

def descend(
    matrix: csr_array, passes: np.ndarray, signs: np.ndarray, costs: np.ndarray, scales: np.ndarray
) -> tuple[np.ndarray, np.ndarray]: ...
