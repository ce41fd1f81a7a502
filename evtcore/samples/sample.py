"""Samples: the extremes of a record that a model is fitted to."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from evtcore.arrays import Floats
from evtcore.errors import EvtError, require_choice
from evtcore.frozen import hands_out_copies, uncopied
from evtcore.records import timeline
from evtcore.records.record import Record, RecordLike
from evtcore.samples.chronology import Chronology
from evtcore.samples.history import History

Tail = Literal["high", "low"]
NEEDS_YEARS = (
    "These values have no dates, so the number of peaks a year is unknown. Give the length of "
    "the record in years (years=)."
)


def tail_sign(tail: str) -> float:
    """Minima are the maxima of the record times this sign."""
    require_choice("tail", tail, ("high", "low"))
    return 1.0 if tail == "high" else -1.0


@hands_out_copies("values", "settings")
@dataclass(frozen=True, eq=False)
class Sample:
    """`values` are in time order, on the user's scale; `settings` would draw them again."""

    values: pd.Series = field(repr=False)
    tail: Tail
    record: Record = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    settings: Mapping[str, Any] = field(repr=False)

    r: int = field(default=1, kw_only=True)
    history: History | None = field(default=None, repr=False, kw_only=True)
    chronology: Chronology | None = field(default=None, repr=False, kw_only=True)

    @property
    def sign(self) -> float:
        return tail_sign(self.tail)

    @property
    def primary(self) -> pd.Series:
        """The values that the fitted distribution describes: of a year's r largest, the first."""
        return self.values if self.r == 1 else self.values[~self.values.index.duplicated()]

    @cached_property
    def array(self) -> Floats:
        primary: pd.Series = uncopied(self, "values") if self.r == 1 else self.primary
        return primary.to_numpy(dtype=float)

    @property
    def times(self) -> pd.Index:
        """Where each primary value stands in the record."""
        return self.primary.index

    @property
    def extreme(self) -> float:
        """The highest value or, of a low tail, the lowest."""
        return float(self.sign * (self.sign * self.array).max())

    @property
    def cutoff(self) -> float | None:
        """The threshold, short of which a model of this sample says nothing; blocks have none."""
        return None

    @cached_property
    def orders(self) -> Floats:
        """A row for each order and a column for each primary value; NaN where a year has fewer."""
        if self.r == 1:
            return self.array[None]
        table = np.full((self.r, len(self.array)), np.nan)
        order = self.values.groupby(level=0).cumcount().to_numpy()
        table[order, np.cumsum(order == 0) - 1] = self.values
        return table

    @property
    def decimal_years(self) -> Floats:
        """When each value occurred, in years; for values without dates, their position."""
        index = self.primary.index
        if index.dtype.kind in "iu":
            return index.to_numpy(dtype=float)
        return 1970 + timeline.seconds(index) / timeline.YEAR

    @property
    def years(self) -> float:
        """Years of observation behind the values."""
        raise NotImplementedError

    @property
    def years_known(self) -> float:
        """With the years that are known only to have stayed under a level."""
        if self.chronology is not None:
            return len(self.chronology)
        return self.years + (self.history.years if self.history else 0)

    @property
    def is_bounded(self) -> bool:
        """Whether it has a chronology that says more than its values do."""
        return self.chronology is not None and not self.chronology.is_plain

    @property
    def per_year(self) -> float:
        """Blocks or peaks in a year."""
        raise NotImplementedError

    @property
    def label(self) -> str:
        raise NotImplementedError

    def probability(self, rate: Floats) -> Floats:
        """The chance that one value passes a level which is passed `rate` times a year."""
        raise NotImplementedError

    def rate(self, probability: Floats) -> Floats:
        """The inverse of `probability`."""
        raise NotImplementedError


SampleLike: TypeAlias = Sample | RecordLike


@hands_out_copies("table")
@dataclass(frozen=True, eq=False)
class Blocks(Sample):
    """`table` lists every block, kept or not: value, date, coverage, kept and reason."""

    table: pd.DataFrame = field(repr=False)
    block: str = "year"
    year_start: int | None = None
    blocks_per_year: int = 1

    @property
    def times(self) -> pd.Index:
        if not self.record.dated:
            return self.primary.index
        table = self.table
        return pd.Index(table["date"])[table["kept"].to_numpy()]

    @property
    def left_out(self) -> pd.DataFrame:
        return self.table[~self.table["kept"]]

    @property
    def years(self) -> float:
        return len(self.array) / self.blocks_per_year

    @property
    def per_year(self) -> float:
        return self.blocks_per_year

    @property
    def label(self) -> str:
        how_often = "monthly" if self.block == "month" else "annual"
        if self.block == "year" and self.settings.get("season"):
            how_often = "seasonal"
        if self.r > 1:
            return f"the {self.r} {'largest' if self.tail == 'high' else 'lowest'} of each year"
        past = " with history" if self.history else " with bounds" if self.is_bounded else ""
        past += f" of {self.settings['population']}" if "population" in self.settings else ""
        days = re.match(r"\d+-day ", self.record.variable)
        return (
            f"{how_often} "
            f"{days[0] if days else ''}{'maxima' if self.tail == 'high' else 'minima'}{past}"
        )

    def probability(self, rate: Floats) -> Floats:
        return -np.expm1(-rate / self.per_year)

    def rate(self, probability: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return -self.per_year * np.log1p(-probability)


@hands_out_copies("clusters")
@dataclass(frozen=True, eq=False)
class Peaks(Sample):
    """`run` is the run length used, in time steps; `clusters` has a row for each peak."""

    threshold: float
    observed_years: float
    run: int
    clusters: pd.DataFrame = field(repr=False)
    # How much commoner peaks are taken to be than they were.
    frequency: float = field(default=1.0, repr=False)
    # One less the dispersion index of a year's count of peaks: 0 where they come at random, and
    # near 1 on a river with one flood every spring. The count is then binomial, and not Poisson.
    regularity: float = field(default=0.0, repr=False)

    @property
    def cutoff(self) -> float:
        return self.threshold

    @property
    def share(self) -> float:
        """The share of the record's values that pass the threshold."""
        return float(self.clusters["exceedances"].sum() / len(self.record.values))

    @property
    def years(self) -> float:
        return self.observed_years

    @property
    def per_year(self) -> float:
        if np.isnan(self.observed_years):
            raise EvtError(NEEDS_YEARS)
        return self.frequency * len(self.array) / self.observed_years

    @property
    def label(self) -> str:
        side = "peaks above" if self.tail == "high" else "lows below"
        return f"{side} {self.threshold:,.7g}"

    def probability(self, rate: Floats) -> Floats:
        chance = rate / self.per_year
        if self.regularity:
            chance = -np.expm1(-self.regularity * chance) / self.regularity
        # The model says nothing about levels short of its threshold.
        return np.where(chance <= 1 + 1e-12, chance, np.nan)

    def rate(self, probability: Floats) -> Floats:
        if not self.regularity:
            return probability * self.per_year
        with np.errstate(divide="ignore"):
            spared = np.log1p(-np.minimum(self.regularity * probability, 1))
        return -self.per_year / self.regularity * spared
