"""The engine's arrays as a scipy matrix."""

from functools import cache
from typing import Any

import numpy as np
from scipy import sparse
from sklearn import get_config

# csr_matrix or csr_array, as scikit-learn's `sparse_interface` says.
Matrix = Any
_ARRAYS = ("data", "indices", "indptr")


def matrix_type() -> Any:
    is_array = get_config().get("sparse_interface") == "sparray"
    return sparse.csr_array if is_array else sparse.csr_matrix


def csr(arrays: tuple[Any, Any, Any], width: int) -> Matrix:
    """scipy's constructor checks for longer than a short text takes to transform."""
    kind, shape = matrix_type(), (len(arrays[2]) - 1, width)
    blank = _blank_attributes(kind)
    if blank is None:
        return kind(arrays, shape=shape)
    matrix = kind.__new__(kind)
    vars(matrix).update(blank, _shape=shape)
    matrix.data, matrix.indices, matrix.indptr = arrays
    return matrix


@cache
def _blank_attributes(kind: Any) -> dict[str, Any] | None:
    """None if this version of scipy keeps anything in a matrix that is unknown here."""
    attributes = vars(kind((np.ones(1), [0], [0, 1]), shape=(1, 2)))
    if attributes.keys() != {*_ARRAYS, "_shape", "maxprint"}:
        return None
    return {"maxprint": attributes["maxprint"]}
