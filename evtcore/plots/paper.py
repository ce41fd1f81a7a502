"""Probability paper: where a return period lies along the axis, and the ticks that say so."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from evtcore import wording
from evtcore.arrays import Floats
from evtcore.errors import require_choice

PAPERS = {"gumbel": "Gumbel", "normal": "Normal", "log": "Log period"}
LEVEL_AXES = {"auto": "Automatic", "linear": "Linear", "log": "Logarithmic"}
# Each in the order in which they get room on a crowded axis.
_LONG_TICKS = (100, 2, *(m * 10**e for m in (1, 5, 2) for e in range(13) if m * 10**e > 2))
_SHORT_TICKS = {"aep": (1.01, 1.25, 1.1, 1.5, 1.0001), "ari": (1, 0.5, 0.1, 0.2)}
_MOST_TICKS = 16


@dataclass(frozen=True)
class Paper:
    """A Gumbel is straight on Gumbel paper, and a normal on normal paper."""

    kind: str = "gumbel"
    level_axis: str = "auto"
    definition: str = "aep"

    def __post_init__(self) -> None:
        require_choice("paper", self.kind, PAPERS)
        require_choice("level_axis", self.level_axis, LEVEL_AXES)

    def rate(self, periods: ArrayLike) -> Floats:
        """Events a year. Unlike a yearly chance, a period of a year or less has one too."""
        inverse = 1 / np.asarray(periods, float)
        with np.errstate(divide="ignore"):
            return -np.log1p(-inverse) if self.definition == "aep" else inverse

    def place(self, periods: ArrayLike) -> Floats:
        if self.kind == "log":
            return np.log(np.asarray(periods, float))
        rate = self.rate(periods)
        return -np.log(rate) if self.kind == "gumbel" else special.ndtri_exp(-rate)

    def chances(self, periods: ArrayLike) -> list[str]:
        """The yearly chance of each period, in words."""
        return [
            f"{wording.number(100 * chance, 2)}%" if chance < 0.995 else ">99%"
            for chance in (-np.expm1(-self.rate(periods))).tolist()
        ]

    def axes(self, shortest: float, longest: float) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return periods along the bottom, and their yearly chances along the top."""
        left, right = self.place([shortest, longest])
        margin = 0.025 * (right - left)
        placed: dict[float, float] = {}
        for tick in (*_LONG_TICKS, *_SHORT_TICKS[self.definition]):
            at = float(self.place(tick))
            room = min((abs(at - other) for other in placed.values()), default=np.inf)
            if left - margin <= at <= right + margin and room > (right - left) / _MOST_TICKS:
                placed[tick] = at
        ticks = sorted(placed)
        shared = {
            "range": [left - margin, right + margin],
            "tickvals": [placed[tick] for tick in ticks],
            "automargin": True,
            "zeroline": False,
        }
        name = "Return period" if self.definition == "aep" else "Mean time between events"
        periods = {
            "title": {"text": f"{name} (years)"},
            "ticktext": [wording.number(tick, 7) for tick in ticks],
            "showgrid": True,
        }
        chances = {
            "title": {"text": "Yearly chance", "font": {"size": 12}, "standoff": 4},
            "ticktext": self.chances(ticks),
            "overlaying": "x",
            "matches": "x",
            "side": "top",
            "showgrid": False,
        }
        return shared | periods, shared | chances
