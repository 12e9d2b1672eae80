"""Names for the array types that the package passes around."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Vector = Array
Matrix = Array
Mask = NDArray[np.bool_]
Integers = NDArray[np.int64]
Words = NDArray[np.uint64]
