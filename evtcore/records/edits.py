"""A user's corrections to a record. Each leaves a note."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from evtcore import wording
from evtcore.errors import EvtError, require_number
from evtcore.records import timeline
from evtcore.records.record import Record, as_record


def edit(
    record: Record,
    corrections: Mapping[Any, float | None] | None = None,
    *,
    start: Any = None,
    end: Any = None,
    name: str | None = None,
    variable: str | None = None,
    unit: str | None = None,
) -> Record:
    """A copy of the record with values corrected, its period cut, or its description changed.

    `corrections` maps a date, year or position to its right value, or to None to exclude it.
    `start` and `end` are included, whole: end="1990" keeps all of 1990. No unit is converted.
    """
    record = as_record(record)
    values, notes = record.values, list(record.notes)
    changes: dict[str, Any] = {"name": name, "variable": variable, "unit": unit}
    changes = {field: text for field, text in changes.items() if text is not None}
    for time, value in (corrections or {}).items():
        values = _corrected(values, parse_time(record, time), value, notes)
    if start is not None or end is not None:
        first = record.span[0] if start is None else max(parse_time(record, start), record.span[0])
        last = record.span[1] if end is None else min(parse_time(record, end, True), record.span[1])
        values = values[(values.index >= first) & (values.index <= last)]
        if record.period is not None:
            changes["period"] = first, last
        if record.rejected is not None:
            changes["rejected"] = record.rejected.loc[first:last]
        notes.append(
            f"The user kept only {timeline.label(first).split()[0]} to "
            f"{timeline.label(last).split()[0]}."
        )
    if values.empty:
        raise EvtError("No value would be left. Choose a wider period.")
    return replace(record, values=values, notes=tuple(notes), **changes)


def parse_time(record: Record, time: Any, last_moment: bool = False) -> Any:
    """A date, year or position of the record's own kind."""
    try:
        if not record.dated:
            return int(time)
        text = timeline.label(time).strip()
        moment = np.datetime64(text.replace(" ", "T"))
        if np.isnat(moment) or not text[:4].isdigit() or (text[:5].isdigit() and len(text) > 4):
            raise ValueError
        if last_moment:
            unit: Any = np.datetime_data(moment.dtype)
            following = moment + np.timedelta64(1, unit)
            moment = following.astype("datetime64[s]") - np.timedelta64(1, "s")
        return pd.Timestamp(moment.astype("datetime64[s]"))
    except (TypeError, ValueError, OverflowError):
        example = timeline.label(record.values.index[0])
        raise EvtError(f"{time!r} is not a time of this record. Write it like {example}.") from None


def _corrected(values: pd.Series, time: Any, value: float | None, notes: list[str]) -> pd.Series:
    label = timeline.label(time)
    rows = np.flatnonzero(values.index == time)
    if value is not None:
        value = require_number(f"The value for {label}", value)
    if not len(rows):
        if value is None:
            raise EvtError(f"The record has no value at {label} to exclude.")
        notes.append(f"The user added {wording.number(value, 10)} at {label}.")
        added = pd.Series(
            [value], pd.Index([time], dtype=values.index.dtype, name=values.index.name)
        )
        return pd.concat([values, added]).sort_index(kind="stable")
    row = rows[values.iloc[rows].argmax()]  # of a year's several values, the largest
    old = wording.number(values.iloc[row], 10)
    if value is None:
        notes.append(f"The user excluded {old} at {label}.")
        return values[np.arange(len(values)) != row]
    notes.append(f"The user corrected {old} at {label} to {wording.number(value, 10)}.")
    values = values.copy()
    values.iloc[row] = value
    return values
