import numpy as np
from numpy.typing import ArrayLike, NDArray

def permutation(values: ArrayLike, n: int) -> NDArray[np.intc]: ...
