"""How a TfidfVectorizer weighs counts, as it was set when the vectorizer was fitted."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._statistics import Statistics

_FLOATS = (np.dtype(np.float64), np.dtype(np.float32))


@dataclass
class Weighting:
    norm: str | None
    use_idf: bool
    smooth_idf: bool
    sublinear_tf: bool
    idf: str | None
    relative_tf: bool
    # By column. A user may set it, or change it in place.
    idf_: Any = None

    @property
    def tf(self) -> str:
        if self.relative_tf:
            return "Relative"
        return "Sublinear" if self.sublinear_tf else "Count"

    @property
    def formula(self) -> str:
        return self.idf or ("smooth" if self.smooth_idf else "plus-one")

    def idf_of(self, statistics: Statistics, dtype: str) -> NDArray[Any]:
        idf = _native.idf(self.formula, statistics.documents, statistics.frequencies)
        return idf.astype(dtype, copy=False)

    def idf_array(self, width: int) -> NDArray[Any] | None:
        if self.idf_ is None:
            return None
        idf = np.ascontiguousarray(self.idf_)
        if idf.shape != (width,):
            raise ValueError(f"idf_ has the shape {idf.shape}, but there are {width} terms")
        # joblib can map an array into memory at any address.
        return idf if idf.dtype in _FLOATS and idf.flags.aligned else idf.astype(np.float64)
