"""Recognising a table's layout, and unrolling it into the series that it holds."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from evtcore.arrays import Floats
from evtcore.errors import AmbiguousError, EvtError
from evtcore.records import dates, timeline
from evtcore.records.cells import Cells, Look
from evtcore.records.dates import Times
from evtcore.records.series import Context, Series, by_station, in_columns
from evtcore.records.tables import Table
from evtcore.records.time_columns import (
    find_times,
    whole_numbers,
    years_in,
)
from evtcore.records.timeline import DAY
from evtcore.records.vocabulary import has_role, month_number, plain
from evtcore.wording import MONTHS


def unroll(table: Table, context: Context) -> list[Series]:
    wanted = context.options.layout
    for name, layout in _LAYOUTS.items():
        if wanted in (None, name) and (found := layout(table, context)):
            return found
    if wanted not in (None, "columns"):
        raise EvtError(f"The table does not have the layout {wanted!r}. Leave the layout open.")
    raise EvtError("The table has no column of values: only dates, names or codes were found.")


def _melt(table: Table, columns: list[int], times: list[Floats], yearly: bool = False) -> Series:
    """The columns as one series; blank cells on days that do not exist fall away."""
    series = Series(
        "",
        Cells.joined(table.columns[i] for i in columns),
        np.tile(table.lines, len(columns)),
        Times(np.concatenate(times), yearly),
    )
    assert series.times is not None
    real = ~np.isnan(series.times.at) | (series.cells.plain_numbers > 0)
    real |= np.isnan(series.cells.plain_numbers) & (series.cells.looks == Look.NUMBER)
    rows = np.flatnonzero(real)
    return series.take(rows[np.argsort(series.lines[rows], kind="stable")])


def _month_columns(table: Table) -> dict[int, int]:
    months: dict[int, int] = {}
    for column, name in enumerate(table.names):
        named = [month for word in plain(name).split() if (month := month_number(word))]
        if len(named) == 1 and named[0] not in months.values():
            months[column] = named[0]
    for ordered in (months, dict(reversed(months.items()))):
        if len(months) >= 3 and np.all(np.diff(list(ordered.values())) % 12 == 1):
            return ordered
    if len(months) >= 6:  # such as in alphabetical order
        return dict(sorted(months.items(), key=lambda pair: pair[1]))
    numbered = {i: int(name) for i, name in enumerate(table.names) if re.fullmatch(r"\d\d?", name)}
    return (
        numbered
        if sorted(numbered.values()) == list(range(1, 13)) and not _descends(table, list(numbered))
        else {}
    )


def _day_column(table: Table, months: dict[int, int]) -> Floats | None:
    for column in range(min(months)):
        days = whole_numbers(table.columns[column], 1, 31)
        if days is not None and np.nanmax(days) >= 28 and not has_role(table.names[column], "year"):
            return days
    return None


def _year_by_month(table: Table, context: Context) -> list[Series]:
    months = _month_columns(table)
    if not months or _day_column(table, months) is not None:
        return []
    keys = _without(table, list(months))
    order = list(months.values())
    wraps = np.cumsum(np.diff(order, prepend=order[0]) < 0)
    labels = [years for i in range(len(keys.columns)) if (years := years_in(keys, i)) is not None]
    spelled = [cells for cells in keys.columns if cells.share(Look.DATE) > 0.5]
    if (
        spelled
        and (times := dates.parse_dates(spelled[0], table.lines, context.options, [])).yearly
    ):
        labels = [times.at - 1, times.at]
    if not labels:
        return []
    first, by_start = labels[0], False
    if len(labels) > 1 and np.nanmedian(np.abs(labels[1] - first)) == 1:
        first = np.minimum(first, labels[1])
    elif wraps[-1]:
        by_start = context.options.year == np.nanmin(first)
        first = first if by_start else first - 1
        context.notes.append(
            f"Each row was taken to {'start' if by_start else 'end'} in the year that labels it, "
            f"so the table starts in {MONTHS[order[0] - 1]} {np.nanmin(first):.0f}."
        )
    one = np.ones_like(first)
    at = [
        dates.compose(first + wrap, month * one, one)
        for month, wrap in zip(order, wraps, strict=True)
    ]
    context.notes.append("The table has a row for each year and a column for each month.")
    series = _melt(table, list(months), at)
    series = replace(series, water_year=(order[0], by_start) if wraps[-1] else None)
    return by_station(table, series, set(months))


def _day_by_month(table: Table, context: Context) -> list[Series]:
    months = _month_columns(table)
    days = _day_column(table, months) if months else None
    if days is None:
        return []
    found = (years_in(table, i) for i in range(min(months)))
    years = next((years for years in found if years is not None), None)
    if years is None:
        years = np.full(len(days), float(_year_of(table, context)))
    order = list(months.values())
    wraps = np.cumsum(np.diff(order, prepend=order[0]) < 0)
    if wraps[-1]:
        context.notes.append("The year of the table was taken as the one in which it ends.")
    one = np.ones_like(days)
    at = [
        dates.compose(years + w - wraps[-1], m * one, days)
        for m, w in zip(order, wraps, strict=True)
    ]
    context.notes.append("The table has a row for each day and a column for each month.")
    return [_melt(table, list(months), at)]


def _year_of(table: Table, context: Context) -> int:
    def years(text: str) -> set[int]:
        return set(map(int, re.findall(r"(?<![\d.])(1[6-9]\d\d|20\d\d)(?!\d|\.\d)", text)))

    if context.options.year:
        return context.options.year
    titled = years(" ".join([*table.titles, table.names[0]]))
    named = years(context.file_name)
    nearest = years(" ".join([*table.titles[-1:], table.names[0]]))
    for found in (nearest, titled & named, titled, set() if titled else named):
        if len(found) == 1:
            context.notes.append(
                f"The year, {min(found)}, was taken from the title or the file's name."
            )
            return min(found)
    question = "The table has days and months but no clear year. Which year is it?"
    raise AmbiguousError(question, "year", [str(year) for year in sorted(titled | named)])


def _day_columns(table: Table, context: Context) -> list[Series]:
    groups: dict[tuple[str, str], dict[int, int]] = {}
    for column, name in enumerate(table.names):
        if found := re.fullmatch(r"(\D*)(\d\d?)(\D*)", name):
            groups.setdefault((found[1], found[3]), {})[int(found[2])] = column
    full = {key: days for key, days in groups.items() if sorted(days) == list(range(1, 32))}
    if not full:
        return []
    when = find_times(
        _without(table, [i for d in full.values() for i in d.values()], 1),
        context.options,
        context.notes,
    )
    if when.times is None or when.times.yearly:
        return []
    known = ~np.isnan(when.times.at)
    month = np.full(len(known), np.nan)
    month[known] = timeline.months(Times(when.times.at[known]).index())
    at = [
        dates.compose(month // 12, month % 12 + 1, np.full(len(month), day)) for day in range(1, 32)
    ]
    context.notes.append("The table has a row for each month and a column for each day.")
    coded = [days for key, days in full.items() if has_role(" ".join(key), "code")]
    series = []
    for key, days in full.items():
        if days not in coded:
            columns = [days[day] for day in range(1, 32)]
            melted = _melt(table, columns, at)
            if coded and melted.times is not None:
                row = np.searchsorted(table.lines, melted.lines)
                first = dates.compose(month // 12, month % 12 + 1, np.ones(len(month)))[row]
                day = np.nan_to_num((melted.times.at - first) / DAY).astype(int)
                codes = Cells.joined(table.columns[coded[0][d]] for d in range(1, 32))
                melted = replace(melted, codes=codes.take(day * len(month) + row))
            label = "".join(key).strip(" _.")
            melted = replace(
                melted, label="" if has_role(label, "day") or len(label) < 2 else label
            )
            series += by_station(table, melted, set(columns))
    return series


def _without(table: Table, columns: list[int], keep: int = 0) -> Table:
    others = [i for i in range(len(table.columns)) if i not in columns[keep:]]
    return replace(
        table, names=[table.names[i] for i in others], columns=[table.columns[i] for i in others]
    )


def _side_by_side(table: Table, context: Context) -> list[Series]:
    width = len(table.columns)
    for size in (2, 3):
        if width % size or width < 2 * size:
            continue
        starts = range(0, width, size)
        if not all(_is_key(table, i) and not _is_key(table, i + 1) for i in starts):
            continue
        parts = []
        for start in starts:
            rows = np.flatnonzero(table.columns[start].filled)
            names = [table.names[start + i] or table.names[i] for i in range(size)]
            columns = [table.columns[start + i].take(rows) for i in range(size)]
            parts.append(replace(table, names=names, columns=columns, lines=table.lines[rows]))
        keys = Cells.joined(part.columns[0] for part in parts)
        same = len({re.sub(r"\.\d+$", "", part.names[1]) for part in parts}) == 1
        if not same or len(keys.distinct[0]) < 0.9 * len(keys):
            return [series for part in parts for series in in_columns(part, context)]
        context.notes.append(f"The table's {len(parts)} parts, side by side, were joined.")
        columns = [Cells.joined(part.columns[i] for part in parts) for i in range(size)]
        lines = np.concatenate([part.lines for part in parts])
        return in_columns(replace(parts[0], columns=columns, lines=lines), context)
    return []


def _is_key(table: Table, column: int) -> bool:
    return table.columns[column].share(Look.DATE) > 0.5 or years_in(table, column) is not None


def _descends(table: Table, columns: list[int]) -> bool:
    values = np.array([table.columns[i].replace(",", ".").plain_numbers for i in columns])
    values[values <= -99] = np.nan
    with np.errstate(invalid="ignore"):
        return bool(np.mean(np.diff(values, axis=0) > 0) < 0.02)


def _largest(table: Table, context: Context) -> list[Series]:
    ranked = [
        i for i, name in enumerate(table.names) if re.fullmatch(r"\D*\d\d?(st|nd|rd|th)?\D*", name)
    ]
    ranks = [int(re.sub(r"\D", "", table.names[i])) for i in ranked]
    if ranks != list(range(1, len(ranks) + 1)) or len(ranks) < 2:
        unnamed = not any(table.names) and len(table.names) > 3
        ranked = list(range(1, len(table.names))) if unnamed or context.options.layout else []
    elif any(has_role(table.names[i], "id") for i in ranked):
        return []
    chosen = context.options.column and any(
        context.options.column == table.names[i] for i in ranked
    )
    if not ranked or chosen or not (context.options.layout or _descends(table, ranked)):
        return []
    when = find_times(_without(table, ranked, 1), context.options, context.notes)
    if when.times is None or not when.times.yearly:
        return []
    context.notes.append(
        f"The {len(ranked)} columns were taken as the largest values of each year."
    )
    return [_melt(table, ranked, [when.times.at] * len(ranked), yearly=True)]


_LAYOUTS: dict[str, Callable[[Table, Context], list[Series]]] = {
    "year by month": _year_by_month,
    "day by month": _day_by_month,
    "day columns": _day_columns,
    "side by side": _side_by_side,
    "largest": _largest,
    "columns": in_columns,
}
