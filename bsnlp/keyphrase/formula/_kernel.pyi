import numpy as np

def scores(steps: np.ndarray, constants: np.ndarray, features: np.ndarray) -> np.ndarray: ...
def ranks(
    steps: np.ndarray,
    constants: np.ndarray,
    formulas: int,
    features: np.ndarray,
    bounds: np.ndarray,
    targets: np.ndarray,
) -> np.ndarray: ...
