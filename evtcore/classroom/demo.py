"""What a demonstration is made of."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

PERIODS = np.geomspace(1.1, 1000, 40)


class Slider(NamedTuple):
    label: str
    least: float
    most: float
    start: float
    step: float


class Choice(NamedTuple):
    label: str
    options: Sequence[str | int]


class Scene(NamedTuple):
    figures: list[go.Figure]
    notice: str
    table: pd.DataFrame | None = None


class Demo(NamedTuple):
    """`draw` takes a value for each control, by name, and a seed."""

    title: str
    question: str
    controls: dict[str, Slider | Choice]
    draw: Callable[..., Scene]
    formula: str
    random: bool = True
