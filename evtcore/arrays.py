"""Array types shared by every layer."""

from typing import Any

from numpy.typing import NDArray

# NumPy's stubs lose the element type through most operations, so the aliases only document it.
Floats = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[Any]
Numbers = Floats | float
