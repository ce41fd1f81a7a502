"""What agencies' formats mean beyond their table: station, unit, water year and codes."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from evtcore import wording
from evtcore.arrays import Bools
from evtcore.errors import EvtError
from evtcore.records import timeline
from evtcore.records.cells import Cells
from evtcore.records.dates import parse_dates
from evtcore.records.options import Options
from evtcore.records.record import Record, Span
from evtcore.records.vocabulary import month_number, unit_in

USGS_PEAK_CODES = {
    "2": "estimated", "3": "regulated", "4": "censored", "5": "regulated", "6": "regulated",
    "7": "historical", "8": "censored", "O": "historical",
    "A": "inexact_date", "B": "inexact_date", "Bd": "inexact_date", "Bm": "inexact_date",
}  # fmt: skip


@dataclass(frozen=True)
class Agency:
    """Patterns are searched in the start of the file, or in the name of a series."""

    title: str = ""
    signature: str = ""
    station: tuple[str, ...] = ()  # the groups of each pattern are joined
    columns: Mapping[str, tuple[str, str]] = field(default_factory=dict)  # name: variable, unit
    default: str = ""  # the series to take where there are several
    ignore: str = ""  # columns that hold no readings
    water_year: int | None = None
    date_order: str | None = None
    kind: timeline.Kind | None = None
    codes: Mapping[str, str] = field(default_factory=lambda: {"e": "estimated", "E": "estimated"})
    code_column: str = ""  # where its name does not say so
    code_pattern: str = r"[^\s,:;]+"
    prepare: Callable[[Cells], Cells] | None = None  # rewrites lines as a table, one for one
    finish: Callable[[Record, str], Record] | None = None

    def station_in(self, head: str) -> str:
        found = [re.search(pattern, head, re.MULTILINE) for pattern in self.station]
        words = " ".join(group for match in found if match for group in match.groups() if group)
        return " ".join(words.split())

    def meaning(self, name: str) -> tuple[str, str] | None:
        found = (pair for pattern, pair in self.columns.items() if re.search(pattern, name))
        return next(found, None)


def _watstore_table(lines: Cells) -> Cells:
    """Cards of type 3 have fixed columns, so a code can touch its peak: 500007 is 50000, code 7."""
    rows = []
    for line in lines.text.to_pylist():
        card = line.ljust(60)
        date = f"{card[16:20]}-{card[20:22].strip() or 0}-{card[22:24].strip() or 0}"
        fields = (card[1:16], date, card[24:31], card[31:43], card[43:51])
        rows.append("\t".join(fields) if line.startswith("3") else "")
    if rows[0]:
        rows.insert(0, "")
    return Cells.of(["site_no\tpeak_dt\tpeak_va\tpeak_cd\tgage_ht", *rows[1:]])


def _nrfa_table(lines: Cells) -> Cells:
    rows, inside = [], False
    for line in lines.text.to_pylist():
        opens = bool(re.match(r"\W*\[(AM|POT) Values\]", line, re.IGNORECASE))
        inside = opens or (inside and "[" not in line)
        rows.append("date,flow,stage" if opens else line if inside else "")
    return Cells.of(rows)


def _section(text: str, name: str) -> list[list[str]]:
    found = re.search(rf"\[{name}\](.*?)\[end\]", text, re.IGNORECASE | re.DOTALL)
    rows = found[1].splitlines() if found else []
    return [[cell.strip() for cell in row.split(",")] for row in rows if row.strip(" ,")]


def _span(cells: list[str]) -> Span:
    times = parse_dates(Cells.of([*cells, "", ""][:2]), np.arange(2), Options(date_order="dmy"), [])
    if np.isnan(times.at).any() or times.yearly or times.at[1] < times.at[0]:
        raise EvtError(f"The file's period or gap {','.join(cells)!r} is not a pair of dates.")
    first, last = times.index()
    return first, last


def _nrfa_details(record: Record, text: str) -> Record:
    changes: dict[str, Any] = {"named_by_start": True}
    notes = []
    try:
        for label, *cells in _section(text, "(?:AM|POT) Details"):
            if label.lower() == "year type":
                changes["water_year"] = month_number(cells[-1]) or 1
            elif label.lower() == "threshold":
                changes["threshold"] = float(cells[0])
            elif label.lower() == "record period":
                changes["period"] = _span(cells)
        spans = [(int(row[0]), int(row[1])) for row in _section(text, "AM Rejected")]
    except (ValueError, IndexError) as error:
        raise EvtError(f"The details at the top of this NRFA file are damaged: {error}") from None
    if gaps := tuple(_span(row) for row in _section(text, "POT Gaps")):
        changes["stated_gaps"] = gaps
        notes.append(
            f"The file lists {wording.count(len(gaps), 'gap')}, left out of the time observed."
        )
    if spans and record.dated:
        years = timeline.water_years(record.months, changes.get("water_year", 10), True)
        rejected = np.any([(years >= first) & (years <= last) for first, last in spans], axis=0)
        changes |= {"values": record.values[~rejected], "rejected": record.values[rejected]}
        listed = wording.listing(a if a == b else f"{a}–{b}" for a, b in spans)
        notes.append(f"The NRFA rejects the water years starting in {listed}; they are set aside.")
    return replace(record, notes=(*record.notes, *notes), **changes)


def _nrfa_series(record: Record, text: str) -> Record:
    stated = dict(re.findall(r"dataType\W+(parameter|units|measurementType)\W+([\w/]+)", text))
    mean = "mean " if stated.get("measurementType") == "Mean" else ""
    variable = mean + stated.get("parameter", "value").lower()
    unit = stated.get("units", "")
    return replace(record, variable=variable, unit=unit_in(unit) or unit, named_by_start=True)


def _wsc_single_parameter(record: Record, text: str) -> Record:
    """A file of one parameter has no series named after it."""
    if record.variable.startswith("mean "):
        return record
    level = re.search(r"(?m)^\W*\d\d[A-Z]{2}\d{3}\W+2\W", text)
    return replace(
        record, variable="mean level" if level else "mean flow", unit="m" if level else "m³/s"
    )


def _ana_checked_rows(lines: Cells) -> Cells:
    """Where a month is given both raw (level 1) and checked (level 2), only the checked counts."""
    rows = lines.text.to_pylist()
    keys = [re.match(r"\W*(\d+)\W+([12])\W+([\d/-]+)", row) for row in rows]
    checked = {(key[1], key[3]) for key in keys if key and key[2] == "2"}
    raw = [bool(key and key[2] == "1" and (key[1], key[3]) in checked) for key in keys]
    return Cells.of("" if drop else row for row, drop in zip(rows, raw, strict=True))


_USGS_STATION = (r"^\W*#\s+(USGS \d{8,15} [^\t\n]*?)[\s,;\"]*$",)
_USGS_PEAKS = Agency(
    "USGS annual peaks",
    r"peak_va|usgs_code",
    _USGS_STATION,
    {"peak": ("peak flow", "ft³/s"), "gage_ht": ("peak stage", "ft")},
    default=r"peak_(va|cfs)",
    ignore=r"year_last_pk|_tm$",
    water_year=10,
    kind="annual",
    codes=USGS_PEAK_CODES,
    code_pattern=r"B[dm]|\w",
)
_NRFA = Agency(
    "NRFA annual maxima",
    r"(?i)\[AM (Values|Details)\]",
    (r"\[STATION NUMBER\]\W*(\d+)",),
    {"flow": ("peak flow", "m³/s"), "stage": ("peak stage", "m")},
    default="flow",
    water_year=10,
    kind="annual",
    prepare=_nrfa_table,
    finish=_nrfa_details,
)
AGENCIES = (
    _USGS_PEAKS,
    replace(
        _USGS_PEAKS,
        title="USGS WATSTORE peak cards",
        signature=r"(?m)^3[\d ]{15}\d{4}[\d ]{4}[\d ]{7}",
        station=(r"^N(\d+) +(.*)$",),
        prepare=_watstore_table,
    ),
    Agency(
        "USGS time series",
        r"agency_cd\W+site_no",
        _USGS_STATION,
        {
            "00060_00003": ("mean flow", "ft³/s"),
            "00060": ("flow", "ft³/s"),
            "00065": ("stage", "ft"),
            "00045": ("rainfall", "in"),
        },
        default=r"00060(_00003)?$",
        water_year=10,
    ),
    _NRFA,
    replace(
        _NRFA,
        title="NRFA peaks over a threshold",
        signature=r"(?i)\[POT (Values|Details)\]",
        kind="peaks",
    ),
    Agency(
        "NRFA time series",
        r"(?i)database\W+id\W+nrfa",
        (r"^\W*station\W+id\W+(\w+)", r"^\W*station\W+name\W+([^\"\n]*?)[,;\s\"]*$"),
        water_year=10,
        finish=_nrfa_series,
    ),
    Agency(
        "GRDC",
        r"GRDC STATION|YYYY-MM-DD\W+hh:mm",
        (r"^# River: +(.*)", r"^# Station: +(.*)"),
        {"": ("mean flow", "m³/s")},
        default=r"Original|Value",
    ),
    Agency(
        "South Africa's DWS",
        r"Department of Water (and|Affairs)|POS\. +1-8",
        (r"^\W*([A-Z]\d[A-Z]\d{3}\b[^,;\t\n\"]*)",),
        {
            "(?i)MAX.*flow": ("peak flow", "m³/s"),
            "(?i)MAX.*level": ("peak level", "m"),
            "(?i)discharge|avg|f/r": ("mean flow", "m³/s"),
        },
        water_year=10,
        codes={
            "M": "incomplete",
            "#": "incomplete",
            "E": "estimated",
            "^": "estimated",
            "A": "censored",
            "+": "censored",
        },
        code_pattern=r"\d+|\S",
    ),
    Agency(
        "Water Survey of Canada",
        r"ID\W+PARAM\W+(Date|YEAR)",
        (r"^\W*(\d\d[A-Z]{2}\d{3})\W",),
        {"PARAM 2": ("mean level", "m"), "PARAM 1": ("mean flow", "m³/s")},
        default="PARAM 1",
        ignore="^PARAM$",
        finish=_wsc_single_parameter,
        codes={"E": "estimated", "B": "estimated", "A": "incomplete"},
    ),
    Agency(
        "Australia's Bureau of Meteorology",
        r"Bureau of Meteorology station",
        (r"^\W*IDC\w+\W+(\d+)",),
        ignore="Period over|Days of accum",
        code_column="Period over",
        code_pattern=r"^(?!1$)\d",
        codes=dict.fromkeys("123456789", "accumulated"),
    ),
    Agency(
        "Brazil's ANA",
        r"EstacaoCodigo\W+NivelConsistencia",
        (r"^\W*(\d{7,8})\W+[12]\W",),
        {"Vazao": ("mean flow", "m³/s"), "Cota": ("level", "cm"), "Chuva": ("rainfall", "mm")},
        codes={"2": "estimated", "3": "estimated"},
        prepare=_ana_checked_rows,
        date_order="dmy",
    ),
    Agency(
        "NOAA's Southern Oscillation Index",
        r"STAND TAHITI",
        (),
        {"": ("SOI", "")},
    ),
)


def recognise(head: str) -> Agency:
    return next((agency for agency in AGENCIES if re.search(agency.signature, head)), Agency())


def flags_from_codes(agency: Agency, codes: Cells, legend: str) -> dict[str, Bools]:
    """Which rows carry each flag. For an unknown agency, a legend such as "M ... Missing" does."""
    meanings = dict(agency.codes)
    if not agency.title:
        words = {
            "missing|incomplete": "incomplete",
            "estimat": "estimated",
            "regulat": "regulated",
            "histor": "historical",
        }
        entries = re.findall(r"(?m)^[#\s\"]*(\S{1,2}) *(?:\.\.\.|[=:-]) *(.+)", legend)
        entries += [(code, code) for code in codes.distinct[0][:100] if len(code) > 4]
        for code, text in entries:
            for pattern, flag in words.items():
                if re.search(pattern, text.lower()):
                    meanings[code] = flag
    spellings, positions = codes.distinct
    found = [
        {meanings.get(code) for code in re.findall(agency.code_pattern, text)} for text in spellings
    ]
    return {
        flag: np.array([flag in flags for flags in found])[positions]
        for flag in set(meanings.values())
    }
