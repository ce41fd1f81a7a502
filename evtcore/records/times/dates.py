"""Cells as dates. Whatever a single cell leaves open is decided from the whole column."""

import datetime
import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from evtcore.arrays import Bools, Floats, Ints
from evtcore.errors import AmbiguousError, EvtError
from evtcore.records import timeline
from evtcore.records.containers.cells import Cells
from evtcore.records.options import Options
from evtcore.records.timeline import DAY
from evtcore.records.vocabulary import month_number

ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_THREE_NUMBERS = r"^ *\d{1,4}[-/.]\d\d?[-/.](?:[1-9]|\d{2,4})[ T]*$"
_CLOCK = re.compile(
    r"(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(z|utc|gmt)?[a-z]*\s*"
    r"(?:([-+])(\d\d?):?(\d\d)?)?",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Times:
    """Each row's time: seconds since 1970 on the local clock, or a year. NaN is unreadable."""

    at: Floats
    yearly: bool = False
    inexact: Bools | None = field(default=None)

    def take(self, rows: Ints) -> "Times":
        return Times(
            self.at[rows], self.yearly, None if self.inexact is None else self.inexact[rows]
        )

    def index(self) -> pd.Index:
        whole = self.at.astype(np.int64)
        if self.yearly:
            return pd.Index(whole, name="year")
        return pd.DatetimeIndex(whole.astype("datetime64[s]"), name="date")


def compose(year: Floats, month: Floats, day: Floats) -> Floats:
    """Seconds since 1970; NaN where there is no such date. A month or day of 0 is the first."""
    valid = (year >= 1) & (year <= 9999) & (month >= 0) & (month <= 12) & (day >= 0) & (day <= 31)
    months = np.where(valid, year * 12 + np.maximum(month, 1) - 1, 0).astype(np.int64)
    at = timeline.month_start(months) + (np.maximum(day, 1) - 1) * float(DAY)
    return np.where(valid & (at < timeline.month_start(months + 1)), at, np.nan)


def of_calendar(year: Floats, month: Floats, day: Floats, notes: list[str]) -> Floats:
    """As `compose`; but a climate model's twelve months of 30 days fill the year's first 360."""
    if not (((month == 2) & (day == 30)).any() and np.nanmax(day) == 30 and len(day) >= 360):
        return compose(year, month, day)
    notes.append("The calendar has 360 days. They were put on the first 360 days of each year.")
    one = np.ones_like(year)
    return compose(year, one, one) + np.where(month <= 12, 30 * (month - 1) + day - 1, np.nan) * DAY


def _unswapped(times: Times, notes: list[str]) -> Times:
    """A spreadsheet of the other order swaps day and month wherever both are 12 or less."""
    known = np.flatnonzero(~np.isnan(times.at))
    if len(known) < 30 or _in_order(times.at[known]):
        return times
    index = pd.DatetimeIndex(times.take(known).index())
    year, month, day = (part.to_numpy(float) for part in (index.year, index.month, index.day))
    swapped = np.where(day <= 12, compose(year, day, month), times.at[known])
    if not _in_order(swapped) or (day <= 12).all():
        return times
    notes.append(
        "Day and month were swapped wherever both are 12 or less, as a spreadsheet does. They "
        "were swapped back, which puts the dates in order."
    )
    at = times.at.copy()
    at[known] = swapped
    return Times(at, False, times.inexact)


def parse_dates(cells: Cells, lines: Ints, options: Options, notes: list[str]) -> Times:
    if cells.take(np.arange(min(len(cells), 20))).matches(r"^\d{8}[/_T-]\d{4}").any():
        cells = cells.replace(r"^(\d{8})[/_T-](\d\d)(\d\d)(\d\d)?", r"\1 \2:\3")
    elif cells.take(np.arange(min(len(cells), 20))).matches(r"\d{4}:\d\d:").any():
        cells = cells.replace(r"(\d{4}):", r"\1 ")
    days, clocks = _split_off_clock(cells)
    spellings, positions = days.distinct
    changes = np.diff(positions, prepend=-1) != 0
    if changes.sum() < 200_000 and not any(re.search(r"\d{3}", text) for text in spellings[:50]):
        # With two-digit years, one spelling can be two days a century apart.
        spellings = [spellings[p] for p in positions[changes]]
        positions = np.cumsum(changes) - 1
    first_line = np.zeros(len(spellings), dtype=int)
    first_line[positions[::-1]] = lines[::-1]
    times = _parse_days(spellings, first_line, options, notes).take(positions)
    return times if clocks is None or times.yearly else add_clock(times, clocks, options, notes)


def _split_off_clock(cells: Cells) -> tuple[Cells, Cells | None]:
    """Days and clock times apart: a long record has few different ones of either to parse."""
    colon = pc.find_substring(cells.text, ":").to_numpy()
    if colon.max() < 2:
        return cells, None
    raw = cells.text.cast(pa.binary())
    days, clocks, order = [], [], []
    for position in np.unique(colon):
        rows = np.flatnonzero(colon == position)
        part = raw if len(rows) == len(raw) else raw.take(rows)
        cut = int(position) - 2 if position >= 2 else 10_000
        days.append(pc.binary_slice(part, 0, cut))
        clocks.append(pc.binary_slice(part, cut, 10_001))
        order.append(rows)
    back = np.argsort(np.concatenate(order), kind="stable")
    try:
        day, clock = (pa.concat_arrays(p).take(back).cast(pa.string()) for p in (days, clocks))
    except pa.ArrowInvalid:  # a cut inside a letter: that is no clock time
        return cells, None
    return Cells(day), Cells(clock)


def add_clock(times: Times, clocks: Cells, options: Options, notes: list[str]) -> Times:
    spellings, positions = clocks.distinct
    parsed = np.array([_parse_clock(spelling) for spelling in spellings])
    local, offset = times.at + parsed[positions, 0], parsed[positions, 1]
    zoned = ~np.isnan(offset) & ~np.isnan(local)
    if not zoned.any():
        if options.timezone:
            notes.append("The file gives no UTC offsets, so its times were taken as local already.")
        return Times(local, False, times.inexact)
    utc = Times((local - offset)[zoned]).index()
    assert isinstance(utc, pd.DatetimeIndex)
    if options.timezone:
        index = timeline.wall_clock(utc.tz_localize("UTC").tz_convert(options.timezone))
        notes.append(f"Times were converted to {options.timezone}.")
    else:
        index = timeline.without_repeats(pd.DatetimeIndex(Times(local[zoned]).index()), utc)
        hours = " and ".join(f"UTC{shift / 3600:+g}" for shift in np.unique(offset[zoned])[:3])
        notes.append(
            f"Days are formed in the file's own offset, {hours}. Name a zone to change it."
        )
    local[zoned] = timeline.seconds(index)
    return Times(local, False, times.inexact)


def _parse_clock(text: str) -> tuple[float, float]:
    """Seconds into the day, and the offset from UTC (NaN if none is given)."""
    found = _CLOCK.search(text)
    if not found:
        return (np.nan if re.search(r"\d", text) else 0.0), np.nan
    hour, minute, second, half, utc, sign, zone_hours, zone_minutes = found.groups()
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    clock = hours * 3600.0 + int(minute) * 60 + round(float(second or 0))
    offset: float = 0.0 if utc else np.nan
    if sign:
        offset = float(sign + "1") * (int(zone_hours) * 3600 + int(zone_minutes or 0) * 60)
    return (clock if clock <= DAY and int(minute) < 60 else np.nan), offset


def _tokens(text: str) -> tuple[float, float, float, str]:
    """Three numbers, and their order as far as the spelling settles it. -1 is a part not given."""
    words = re.findall(r"[0-9]+|[^\W\d_]{3,}", text.removesuffix(".0"))
    digits = [word for word in words if word.isdigit() and len(word) < 15]
    numbers = [float(word) for word in digits]
    # A weekday may come first, and "mar" is also a Tuesday, so the last name wins.
    named = [month for word in words if not word.isdigit() and (month := month_number(word))]
    if named and len(digits) in (1, 2):
        if len(digits) == 1:
            return numbers[0], named[-1], -1, "ymd" if len(digits[0]) > 2 else "Ymd"
        year, day = numbers if len(digits[0]) > 2 else numbers[::-1]
        return year, named[-1], day, "ymd" if max(map(len, digits)) > 2 else "Ymd"
    if len(digits) == 1 and len(digits[0]) in (4, 6, 8):
        packed = digits[0]
        return float(packed[:4]), float(packed[4:6] or 0), float(packed[6:] or -1), "ymd"
    if len(digits) == 2 and max(map(len, digits)) == 4:
        year, second = numbers if len(digits[0]) == 4 else numbers[::-1]
        return year, second, -1, "ymd"
    if len(digits) == 2 and len(digits[0]) == len(digits[1]) == 2:
        return numbers[0], numbers[1], -1, "Y/Y"
    if len(digits) == 3:
        known = "ymd" if len(digits[0]) > 2 else "??y" if len(digits[2]) > 2 else "???"
        return numbers[0], numbers[1], numbers[2], known
    return np.nan, np.nan, np.nan, "ymd"


def _all_tokens(spellings: list[str]) -> tuple[Floats, NDArray[np.str_]]:
    """`_tokens` of each; the usual spelling, three plain numbers, is done for all at once."""
    texts = pa.array(spellings, pa.string())
    plain = pc.match_substring_regex(texts, _THREE_NUMBERS).to_numpy(zero_copy_only=False)
    # Splitting is several times quicker than a pattern's groups.
    texts = pc.ascii_trim(texts.filter(plain), " T")
    texts = pc.replace_substring(pc.replace_substring(texts, "/", "-"), ".", "-")
    numbers = pc.split_pattern(texts, "-").flatten()
    first, _, last = pc.binary_length(numbers).to_numpy().reshape(-1, 3).T > 2
    parts, form = np.empty((len(spellings), 3)), np.full(len(spellings), "ymd")
    parts[plain] = numbers.cast(pa.int32()).to_numpy().reshape(-1, 3)
    form[plain] = np.where(first, "ymd", np.where(last, "??y", "???"))
    for row in np.flatnonzero(~plain):
        token = _tokens(spellings[row])
        parts[row], form[row] = token[:3], token[3]
    return parts, form


def _parse_days(spellings: list[str], lines: Ints, options: Options, notes: list[str]) -> Times:
    parts, form = _all_tokens(spellings)
    year, second, third = parts.T
    readable = ~np.isnan(year)
    split_year = (third == -1) & ((second == year + 1) | (second == (year + 1) % 100))
    # A spreadsheet turns 2000-01 to 2011-12 into the first days of those months.
    turned = (third == 1) & (second == (year + 1) % 100) & (form == "ymd")
    if split_year.any() and (split_year | turned).sum() > 0.8 * readable.sum():
        split_year |= turned
        if (short := split_year & (form == "Y/Y")).any():
            year[short] = full_years((year[short] + 1) % 100, options.year and options.year + 1) - 1
        notes.append(f"A year such as {spellings[split_year.argmax()]} is named after its end.")
        return Times(np.where(split_year, year + 1, np.nan), yearly=True)

    parts[form == "Y/Y"] = np.nan
    if (of_year := (third == -1) & (second > 12)).any() and np.nanmax(second) in (365, 366):
        notes.append(f"Dates such as {spellings[of_year.argmax()]} are a year and its day.")
        return Times(compose(year, np.ones_like(year), np.ones_like(year)) + (second - 1) * DAY)
    open_order = np.isin(form, ("??y", "???"))
    short = np.isin(form, ("Ymd", "???"))

    def read_as(order: str, notes: list[str]) -> Times:
        columns = [order.index(part) for part in "ymd"]
        year, month, day = np.where(open_order[:, None], parts[:, columns], parts).T.copy()
        year[short] = full_years(year[short], options.year)
        inexact = (month == 0) | (day == 0) | ((day < 0) & (day > 0).any())
        return Times(of_calendar(year, month, np.maximum(day, 0), notes), False, inexact)

    orders = ["dmy", "mdy", "ymd"] if (form == "???").any() else ["dmy", "mdy"]
    order = options.date_order or "dmy"
    if open_order.any():
        if not options.date_order:
            order = _decide_order(
                {o: read_as(o, []).at for o in orders}, spellings, lines, open_order
            )
        example = spellings[open_order.argmax()].strip()
        notes.append(f"Dates such as {example} were read {ORDER_NAMES[order]}.")
    times = _unswapped(read_as(order, notes), notes)
    if short.any() and not np.isnan(times.at).all():
        first, last = Times(np.array([np.nanmin(times.at), np.nanmax(times.at)])).index()
        notes.append(f"Two-digit years were taken to run from {first.year} to {last.year}.")
    return times


def full_years(short: Floats, first_year: int | None) -> Floats:
    """Two-digit years in the latest century that is not the future, or from `first_year` on.

    Years in order are followed across the turn of a century, so a long record stays whole.
    """
    if not len(short):
        return short
    in_order = any(np.all((way * np.diff(short)) % 100 < 15) for way in (1, -1))
    today = datetime.date.today().year
    if in_order:
        years = np.unwrap(short, period=100)
        latest = first_year - years.min() + 99 if first_year else today - years.max()
        return years + 100 * np.floor(latest / 100)
    last = first_year + 99 if first_year else today
    return last - (last - short) % 100


def _decide_order(
    readings: dict[str, Floats], spellings: list[str], lines: Ints, open_order: Bools
) -> str:
    failures = {order: np.isnan(at) for order, at in readings.items()}
    best = min(failures, key=lambda order: failures[order].sum())
    other = "mdy" if best == "dmy" else "dmy"
    only_other = failures[best] & ~failures[other]
    only_best = failures[other] & ~failures[best]
    if only_other.any() and best != "ymd":
        one, two = only_best.argmax(), only_other.argmax()
        raise EvtError(
            f"The dates mix two orders: {spellings[one]} on line {lines[one]} is "
            f"{ORDER_NAMES[best]}, but {spellings[two]} on line {lines[two]} is "
            f"{ORDER_NAMES[other]}. A spreadsheet may have swapped some of them: export the "
            "record again."
        )
    possible = [order for order in readings if failures[order].sum() == failures[best].sum()]
    for test in (_in_order, _fills_its_span):
        possible = [o for o in possible if test(readings[o][~failures[o]])] or possible
    example = int(open_order.argmax())
    alike = all(
        np.array_equal(readings[o], readings[possible[0]], equal_nan=True) for o in possible
    )
    if alike or (possible[0] == "dmy" and "." in spellings[example]):  # nobody writes mm.dd.yyyy
        return possible[0]
    example = int((readings[possible[0]] != readings[possible[1]]).argmax())
    raise AmbiguousError(
        f"Dates such as {spellings[example].strip()} on line {lines[example]} could be "
        f"{' or '.join(ORDER_NAMES[order] for order in possible)}. Which are they?",
        "date_order",
        possible,
    )


def _in_order(at: Floats) -> bool:
    """Whether the dates run one way; for so few that chance could do it, there is no telling."""
    waits = np.diff(at)
    return len(at) < 8 or bool(np.all(waits >= 0) or np.all(waits <= 0))


def _fills_its_span(at: Floats) -> bool:
    at = np.unique(at)
    return len(at) < 8 or bool(np.median(np.diff(at)) * len(at) > 0.3 * (at[-1] - at[0]))


def from_serials(serials: Floats, notes: list[str]) -> Times:
    """Days since the end of 1899, as spreadsheets count them, with their 29 February 1900."""
    notes.append("Dates are spreadsheet serial numbers, counted from 1900.")
    days = serials + ((serials > 0) & (serials < 60)) - 25_569
    return Times(np.where(np.abs(days) < 500_000, np.round(days * 1440) * 60, np.nan))
