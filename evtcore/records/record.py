"""The Record: a gauge's values, and what its file said about them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from evtcore import wording
from evtcore.arrays import Bools, Floats, Ints
from evtcore.cautions import Caution
from evtcore.errors import EvtError
from evtcore.frozen import given, hands_out_copies
from evtcore.records import bounds, missing_codes, timeline
from evtcore.records.timeline import Kind, Timeline
from evtcore.records.vocabulary import variable_in

Span = tuple[pd.Timestamp, pd.Timestamp]

LONGEST_SEASON = 9  # months; a longer one is a year with a gap


@hands_out_copies("values", "flags", "rejected", "conflicts", "stated")
@dataclass(frozen=True, eq=False)
class Record:
    """`values` is sorted, has no missing value, and is indexed by date, year or position."""

    values: pd.Series = field(repr=False)
    kind: Kind
    name: str = ""
    variable: str = "value"
    unit: str = ""
    notes: tuple[str, ...] = field(default=(), repr=False)
    flags: Mapping[str, pd.Index] = field(default_factory=dict, repr=False)
    water_year: int | None = None
    named_by_start: bool = field(default=False, repr=False)
    # Values that the agency lists but rejects.
    rejected: pd.Series | None = field(default=None, repr=False)
    # What a file of peaks says of itself.
    threshold: float | None = field(default=None, repr=False)
    period: Span | None = field(default=None, repr=False)
    stated_gaps: tuple[Span, ...] = field(default=(), repr=False)
    # Times that the file gives more than once with different values: line, value, kept.
    conflicts: pd.DataFrame | None = field(default=None, repr=False)
    # Cells and lines that hold digits but could not be read.
    unreadable: tuple[str, ...] = field(default=(), repr=False)
    # Guesses of the reader that could move the answer.
    doubts: tuple[Caution, ...] = field(default=(), repr=False)
    # The hour at which a water year, like a day, begins: 9 in the UK.
    day_start: int = field(default=0, repr=False)
    # What the file says of its analysis, in plain lists and dicts: `bounds`, as in `Bounds.plain`;
    # `options` of Bulletin 17C; `highest_since`, pairs of a flood's year and an earlier one;
    # `durations`, the whole of a table of maxima by duration; `place`; and, of a `download`,
    # its source and day.
    stated: Mapping[str, Any] = field(default_factory=dict, repr=False)

    @cached_property
    def dated(self) -> bool:
        return self.kind != "undated" and isinstance(self.values.index, pd.DatetimeIndex)

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline.of(self.values.index)

    @cached_property
    def months(self) -> Ints:
        return self.months_of(self.values.index)

    def months_of(self, times: pd.Index) -> Ints:
        """A date without a time of day stays in its own month."""
        if self.day_start:
            seconds = timeline.seconds(times)
            shifted = seconds - 3600 * self.day_start * (seconds % timeline.DAY > 0)
            times = pd.Index(shifted.astype("datetime64[s]"))
        return timeline.months(times)

    def flagged(self, flag: str) -> Bools:
        return np.asarray(self.values.index.isin(self.flags.get(flag, [])))

    @property
    def step(self) -> str:
        if self.kind == "series":
            return self.timeline.step_name
        names = {"annual": "one a year", "largest": "several a year", "peaks": "separate events"}
        return names.get(self.kind, "no dates")

    @property
    def step_noun(self) -> str:
        """What a run between events is counted in."""
        if self.kind == "peaks":
            return "day"
        nouns = {"monthly": "month", "weekly": "week", "daily": "day", "hourly": "hour"}
        return nouns.get(self.step, "time step")

    @property
    def quantity(self) -> str:
        """What one value is, such as "daily mean flow"."""
        if self.kind != "series" or self.step in self.variable or "-day" in self.variable:
            return self.variable
        return f"{self.step} {self.variable}"

    def amount(self, value: float, digits: int = 5) -> str:
        """A value in words, with the record's unit."""
        return wording.with_unit(wording.number(value, digits), self.unit)

    @cached_property
    def never_negative(self) -> bool:
        """Whether a negative value would be nonsense, as for a flow but not for a level."""
        has_datum = any(word in self.variable for word in ("level", "stage", "surge"))
        return not has_datum and bool(self.values.to_numpy().min() >= 0)

    @cached_property
    def season(self) -> tuple[int, int] | None:
        """The first and last month, of a series that is kept for one season of every year."""
        if (
            self.kind != "series"
            or self.months[-1] - self.months[0] < 24
            or self.timeline.step > 31 * timeline.DAY
        ):
            return None
        seen = np.bincount(self.months % 12, minlength=12) > 0
        firsts = np.flatnonzero(seen & ~np.roll(seen, 1))
        if len(firsts) != 1 or seen.sum() > LONGEST_SEASON:
            return None
        return int(firsts[0]) + 1, int(firsts[0] + seen.sum() - 1) % 12 + 1

    @property
    def _share_of_year(self) -> float:
        """A whole season counts as a year."""
        if self.season is None:
            return 1.0
        years = timeline.water_years(self.months, self.season[0])
        seconds = np.bincount(years - years[0], self.timeline.covered)
        return float(np.quantile(seconds[seconds > 0], 0.75) / timeline.YEAR)

    @property
    def span(self) -> tuple[pd.Timestamp | int, pd.Timestamp | int]:
        return self.period or (self.values.index[0], self.values.index[-1])

    @property
    def gaps(self) -> pd.DataFrame:
        """Stretches without observations: start, end (exclusive) and days."""
        if self.kind == "series":
            return self.timeline.gaps()
        first, last = timeline.seconds(pd.Index(self.span)) if self.stated_gaps else (0, 0)
        limits = [np.clip(timeline.seconds(pd.Index(gap)), first, last) for gap in self.stated_gaps]
        return timeline.gap_table(*np.array(limits, dtype=np.int64).reshape(-1, 2).T)

    @property
    def years(self) -> float | None:
        """Years really observed, gaps left out; None where the values have no dates."""
        if self.kind == "undated":
            return None
        if self.kind == "series":
            return self.timeline.years / self._share_of_year
        if self.kind != "peaks":
            return float(self.values.index[~self.flagged("historical")].nunique())
        first, last = timeline.seconds(pd.Index(self.span))
        days = (last - first) / timeline.DAY - self.gaps["days"].sum()
        if self.period is None:
            # n events span n - 1 waits, so the watch was longer than first to last.
            days *= len(self.values) / max(len(self.values) - 1, 1)
        return float(days / 365.25)


RecordLike: TypeAlias = Record | pd.Series | ArrayLike


def as_record(data: RecordLike, argument: str = "record") -> Record:
    """A Record as it is, or one made of a Series, an array, a list or a table of bounds."""
    if isinstance(data, Record):
        return data
    if bounds.is_table_of_bounds(data):
        values, flags, known = bounds.from_table(data)
        return Record(values, "annual", flags=flags, stated={"bounds": known.plain()})
    if isinstance(data, pd.DataFrame) and data.shape[1] == 1:
        data = data.iloc[:, 0]
    try:
        numbers = _as_floats(data)
    except (TypeError, ValueError):
        raise EvtError(
            f"{argument} must be a record or numbers, not {type(data).__name__}. To open a file, "
            "use read(path)."
        ) from None
    if numbers.ndim != 1:
        raise EvtError(
            f"{argument} must be one column of numbers, but its shape is {numbers.shape}."
        )
    if np.count_nonzero(np.isinf(numbers)):
        raise EvtError("The values include an infinite one. Remove it, or mark it as missing.")
    index = _index_of(data, len(numbers))
    name = getattr(data, "name", None)
    variable = name if isinstance(name, str) and name else "value"
    coded: list[str] = []
    codes = missing_codes.guessed_missing(numbers, variable_in(variable) in ("flow", "rainfall"))
    numbers = missing_codes.without_codes(numbers, codes, True, coded)
    present = ~np.isnan(numbers)
    if isinstance(index, pd.DatetimeIndex) and index.hasnans:
        raise EvtError("Some values have no date. Remove them, or give them their dates.")
    if not (count := np.count_nonzero(present)):
        raise EvtError(f"There are no values in {argument}.")
    values = pd.Series(numbers, index, copy=False)
    notes: tuple[str, ...] = ()
    if count < len(present):
        values = values[present]
        notes = (
            *map(str, coded),
            f"Missing values left out: {(~present).sum():,}.",
        )
    if not index.is_monotonic_increasing:
        values = values.sort_index(kind="stable")
    if isinstance(index, pd.DatetimeIndex) and not values.index.is_unique:
        repeated = values.index[values.index.duplicated()][0]
        raise EvtError(f"The time {repeated} occurs more than once. Keep one value for each time.")
    # Whoever passes numbers reads no notes, so each code is a caution.
    doubts = tuple(Caution("missing_code", str(note)) for note in coded)
    return Record(
        given(values),
        timeline.infer_kind(values.index),
        variable=variable,
        notes=notes,
        doubts=doubts,
    )


def _as_floats(data: Any) -> Floats:
    if type(data) is np.ndarray:  # it has no mask, and making one is slow
        return data.astype(float)
    return np.ma.filled(np.ma.array(data, dtype=float, copy=True), np.nan)


def _index_of(data: object, length: int) -> pd.Index:
    if isinstance(data, pd.Series):
        index = data.index
        if isinstance(index, pd.PeriodIndex):
            index = index.to_timestamp()
        elif index.inferred_type in ("date", "datetime"):
            index = pd.DatetimeIndex(index)
        if isinstance(index, pd.DatetimeIndex):
            return timeline.wall_clock(index).as_unit("s").rename("date")
        whole = length and index.dtype.kind in "iuf" and (index.to_numpy() % 1 == 0).all()
        if whole and (index.name == "year" or 1000 <= index.min() <= index.max() <= 2300):
            return index.astype(np.int64).rename("year")
    return pd.RangeIndex.from_range(range(length), name="position")
