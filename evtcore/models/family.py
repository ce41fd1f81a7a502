"""What every family of distributions provides."""

from abc import ABC, abstractmethod
from typing import Literal

import numpy as np

from evtcore.arrays import Floats, Numbers


class Family(ABC):
    """A location-scale family with at most one shape, given for z = (x - loc) / scale."""

    name: str
    label: str
    sample: Literal["blocks", "peaks"] = "blocks"
    methods: tuple[str, ...]  # the first is the default
    parameters: tuple[str, ...] = ("loc", "scale", "shape")
    has_shape: bool = True

    @abstractmethod
    def sf(self, z: Numbers, shape: Numbers) -> Floats:
        """The chance of a value above z."""

    @abstractmethod
    def isf(self, p: Numbers, shape: Numbers) -> Floats:
        """The z that is passed with chance p."""

    @abstractmethod
    def logpdf(self, z: Numbers, shape: Numbers) -> Floats: ...

    @abstractmethod
    def lmoments(self, shape: Numbers) -> tuple[Floats, Floats]:
        """λ₁ and λ₂ of z."""

    def shape_from_lskew(self, t3: Floats) -> Floats:
        return np.zeros_like(t3)

    def report(self, loc: Numbers, scale: Numbers, shape: Numbers, sign: float) -> list[Numbers]:
        """The values of `parameters` on the user's scale."""
        named = {"loc": sign * loc, "scale": scale, "shape": shape}
        return [named[name] for name in self.parameters]
