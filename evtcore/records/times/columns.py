"""Which of a table's columns say when, and what they say."""

import numpy as np
import pyarrow.compute as pc

from evtcore.cautions import GRAVE
from evtcore.errors import EvtError
from evtcore.records import timeline
from evtcore.records.containers.cells import DECORATED, Cells, Look
from evtcore.records.notes import Doubt
from evtcore.records.options import NO_TIME, Options
from evtcore.records.tables.table import Table
from evtcore.records.times import dates
from evtcore.records.times.dates import Times
from evtcore.records.times.parts import (
    When,
    from_parts,
    is_counter,
    whole_numbers,
    with_time_of_day,
)
from evtcore.records.vocabulary import has_role, plain, unit_in, variable_in

CALENDAR_ROLES = ("year", "month", "day", "day_of_year", "hour", "minute", "date")


def find_times(table: Table, options: Options, notes: list[str]) -> When:
    columns = list(range(len(table.columns)))
    if options.time_column == NO_TIME or sum(c.filled.any() for c in table.columns) < 2:
        return When(None, set())
    if options.time_column is not None:
        columns = [i for i in columns if plain(table.label(i)) == plain(options.time_column)]
        if not columns:
            labels = ", ".join(table.label(i) for i in range(len(table.names)))
            raise EvtError(
                f"There is no column {options.time_column!r}. The columns are: {labels}."
            )
    when = _from_date_column(table, columns, options, notes)
    if when is None or (when.times and when.times.yearly):
        when = from_parts(table, columns, options, notes) or when
    when = when or _from_short_packed(table, columns, options, notes)
    when = when or _from_serials(table, columns, options, notes)
    if when is None:
        if options.time_column:
            raise EvtError(f"The column {options.time_column!r} does not hold dates or years.")
        notes += _unread_times(table)
        return When(None, set())
    return with_time_of_day(table, when, options, notes)


def _from_date_column(
    table: Table, columns: list[int], options: Options, notes: list[str]
) -> When | None:
    spelled = [i for i in columns if table.columns[i].share(Look.DATE) > 0.5]
    # A full date is longer than a label such as 1998/99 beside it.
    full = [
        i
        for i in spelled
        if table.columns[i]
        .take(np.arange(min(50, len(table.lines))))
        .matches(r"\w\W+\w+\W+\w")
        .any()
    ]
    packed = [] if full else [i for i in columns if is_packed(table.columns[i], table.names[i])]
    for column in (*full, *packed, *spelled):
        cells = table.columns[column]
        if column in packed:
            cells = cells.replace(r"^(\d{8})(\d\d)$", r"\1 \2:00").replace(
                r"^(\d{8})(\d\d)(\d\d)(\d\d)?$", r"\1 \2:\3"
            )
        times = dates.parse_dates(cells, table.lines, options, notes)
        if len(full) > 1:
            notes.append(f"Of the columns with dates, {table.label(column)!r} was used.")
        return When(times, {column})
    return None


def is_packed(cells: Cells, name: str) -> bool:
    if cells.share(Look.NUMBER) < 0.9 or not (cells.plain_numbers >= 1e5).any():
        return False
    if variable_in(name) or unit_in(name):
        return False
    head = cells.take(np.flatnonzero(cells.filled)[:2000])
    day = r"([0-2]\d|3[01])(\d\d){0,3}"
    packed = head.matches(rf"^(1\d|2[0-2])\d\d(0\d|1[0-2])({day})?(\.0)?$").mean() > 0.95
    return bool(packed and len(head.distinct[0]) > 1 and not has_role(name, "id"))


def _from_short_packed(
    table: Table, columns: list[int], options: Options, notes: list[str]
) -> When | None:
    """980101 or 01011998, whose leading zeros a spreadsheet may have dropped."""
    for column in columns:
        name, cells = table.names[column], table.columns[column]
        named = has_role(name, "date") or options.time_column
        if not (named or (column == 0 and not name)) or variable_in(name):
            continue
        for width, rule in ((6, r"^(\d\d)(\d\d)(\d\d)$"), (8, r"^(\d\d)(\d\d)(\d{4})$")):
            if not cells.matches(rule).any() or cells.matches(rf"^\d{{3,{width}}}$").mean() < 0.95:
                continue
            parted = Cells(pc.utf8_lpad(cells.text, width, "0")).replace(rule, r"\1/\2/\3")
            day, month = r"(0[1-9]|[12]\d|3[01])", r"(0[1-9]|1[0-2])"
            valid = parted.matches(rf"^({day}/{month}/\d+|{month}/{day}/\d+|\d\d/{month}/{day})$")
            if valid.mean() > 0.95 and len(cells.distinct[0]) > 0.5 * len(cells):
                return When(dates.parse_dates(parted, table.lines, options, notes), {column})
    return None


def _unread_times(table: Table) -> list[str]:
    """A doubt for a column that seems to say when, in a way that was not understood."""
    for column, (name, cells) in enumerate(zip(table.names[:4], table.columns, strict=False)):
        named = any(has_role(name, role) for role in ("date", "year")) and not is_counter(cells)
        stamps = cells.share(Look.TEXT) > 0.5 and cells.matches(r"\d\d.*\d\d").mean() > 0.8
        stamps = (
            stamps
            and len(cells.distinct[0]) > 0.5 * len(cells)
            and not cells.matches(DECORATED).all()
        )
        if cells.filled.any() and column < len(table.columns) - 1 and (named or stamps):
            example = cells[int(cells.filled.argmax())]
            message = (
                f"The column {table.label(column)!r} seems to hold times, such as {example!r}, but "
                "they were not understood, and the values were taken as undated. Write dates "
                "like 2001-03-25, or years like 2001."
            )
            return [Doubt("times_not_read", message, GRAVE)]
    return []


def _from_serials(
    table: Table, columns: list[int], options: Options, notes: list[str]
) -> When | None:
    for column in columns:
        name, cells = table.names[column], table.columns[column]
        if cells.share(Look.NUMBER) < 0.9 or variable_in(name) or unit_in(name):
            continue
        numbers = cells.replace(",", ".").plain_numbers
        present = numbers[~np.isnan(numbers)]
        if len(present) < 2 or is_counter(cells):
            continue
        waits = np.diff(present)
        in_order = np.all(waits >= 0) or np.all(waits <= 0)
        named = has_role(name, "date") or has_role(name, "year") or options.time_column
        if named and present.min() > 1000 and present.max() < 2300 and np.ptp(present) > 1:
            notes.append("Dates are decimal years.")
            year, one = np.floor(numbers), np.ones_like(numbers)
            start = dates.compose(year, one, one)
            end = dates.compose(year + 1, one, one)
            return When(
                Times(np.round((start + (numbers - year) * (end - start)) / 60) * 60), {column}
            )
        steady = np.mean(np.abs(waits - np.median(waits)) <= 0.12 * abs(np.median(waits))) > 0.8
        likely = column == 0 and not name and steady and in_order and present.min() > 3000
        if (
            likely or (named and (in_order or plain(name) != "data"))
        ) and 366 < present.max() < 80_000:
            return When(dates.from_serials(numbers, notes), {column})
        if named and in_order and 1e8 < present.max() < 5e9:
            notes.append("Dates are seconds since 1970, in UTC.")
            return When(Times(np.round(numbers)), {column})
        if named and in_order and 1e11 < np.abs(present).max() < 5e12:
            notes.append("Dates are milliseconds since 1970, in UTC.")
            return When(Times(np.round(numbers / 1000)), {column})
    return None


def stated_water_year(table: Table, times: Times | None) -> tuple[int, bool] | None:
    """The first month of the file's own water years, and whether they are named by their start."""
    if times is None or times.yearly:
        return None
    known = ~np.isnan(times.at)
    for column, name in enumerate(table.names):
        if has_role(name, "year") and plain(name).startswith(("water", "hydro", "wy")):
            labels = whole_numbers(table.columns[column], 1000, 2300)
            if labels is None:
                continue
            months = timeline.months(Times(times.at[known]).index())
            for start in timeline.USUAL_STARTS:
                for by_start in (False, True):
                    if (
                        np.mean(timeline.water_years(months, start, by_start) == labels[known])
                        > 0.98
                    ):
                        return start, by_start
    return None
