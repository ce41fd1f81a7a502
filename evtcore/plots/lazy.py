"""A Plotly figure that costs nothing to make, for a server that only passes it on."""

import base64
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.utils import PlotlyJSONEncoder


class LazyFigure(go.Figure):  # type: ignore[misc]
    """Plotly's objects take longer than most fits, so they are built only if they are asked for.

    Until then `to_dict` gives every caller the same dict, which nobody may change.
    """

    def __init__(self, specification: dict[str, Any]) -> None:
        self.__dict__["_unbuilt"] = specification

    def __getattr__(self, name: str) -> Any:
        if "_unbuilt" not in self.__dict__:
            raise AttributeError(name)
        # Validation would take ten times as long again; a test validates every figure.
        super().__init__(self.__dict__.pop("_unbuilt"), _validate=False)
        return getattr(self, name)

    def to_dict(self) -> Any:
        if "_unbuilt" not in self.__dict__:
            return super().to_dict()
        if "_plain" not in self.__dict__:
            self.__dict__["_plain"] = _plain(self._unbuilt)
        return self._plain

    def __reduce__(self) -> tuple[Any, ...]:
        return LazyFigure, (self.to_dict(),)


def _plain(part: Any, name: str = "") -> Any:
    """In JSON's own types. Arrays of floats are packed, as plotly.js takes all but ranges."""
    if isinstance(part, dict):
        return {key: _plain(item, key) for key, item in part.items() if item is not None}
    if isinstance(part, list | tuple):
        return [item if type(item) is str else _plain(item) for item in part]
    if part is None or type(part) in (str, int, float, bool):
        return part
    if not isinstance(part, np.ndarray | np.generic | pd.Index | pd.Series):
        return PlotlyJSONEncoder().default(part)
    values = np.asarray(part)
    if values.dtype.kind == "f" and values.ndim == 1 and len(values) and name != "range":
        return {"dtype": "f8", "bdata": base64.b64encode(values.astype("<f8").tobytes()).decode()}
    if values.dtype.kind == "O":
        return _plain(values.tolist())
    return (values.astype(str) if values.dtype.kind == "M" else values).tolist()
