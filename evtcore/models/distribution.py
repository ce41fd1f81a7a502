"""A fitted distribution on the user's scale. Minima are turned back here."""

from dataclasses import dataclass

import numpy as np

from evtcore.arrays import Floats, Numbers
from evtcore.models.family import Family


@dataclass(frozen=True, eq=False)
class Distribution:
    """The law of one block extreme or one peak.

    `loc`, `scale` and `shape` describe sign · x, and may be arrays: a column of each is a stack
    of distributions. "Beyond" means above for the high tail and below for the low.
    """

    family: Family
    loc: Numbers
    scale: Numbers
    shape: Numbers
    sign: float = 1.0

    def _standardise(self, x: Numbers) -> Floats:
        return (self.sign * np.asarray(x) - self.loc) / self.scale

    def beyond(self, x: Numbers) -> Floats:
        """The chance of a value beyond x."""
        return self.family.sf(self._standardise(x), self.shape)

    def level(self, p: Numbers) -> Floats:
        """The level that is passed with chance p."""
        return self.sign * (self.loc + self.scale * self.family.isf(p, self.shape))

    def log_density(self, x: Numbers) -> Floats:
        return self.family.logpdf(self._standardise(x), self.shape) - np.log(self.scale)

    def simulate(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        return self.level(rng.random(shape))

    def parameters(self) -> dict[str, Numbers]:
        values = self.family.report(self.loc, self.scale, self.shape, self.sign)
        return dict(zip(self.family.parameters, values, strict=True))
