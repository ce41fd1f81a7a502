"""Records written in random dialects come back whole; mangled files never crash the reader."""

import contextlib
import csv
import io

import numpy as np
import pandas as pd
import pyarrow.compute as pc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import evtcore as evt
from evtcore.records.containers.cells import DECORATED, Cells
from evtcore.records.times import dates
from tests import test_read_agencies, typed_records
from tests.helpers import DATA

DATE_FORMATS = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%Y%m%d",
    "%d %b %Y",
    "%B %d, %Y",
    "%d-%b-%y",
    "%Y-%m-%dT%H:%M:%S",
]


@settings(max_examples=150)
@given(
    seed=st.integers(0, 10**6),
    date_format=st.sampled_from(DATE_FORMATS),
    step=st.sampled_from(["D", "7D", "ME"]),
    separator=st.sampled_from(",;\t|"),
    marks=st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), ("\u00a0", ",")]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    missing=st.sampled_from(["", "NA", "-9999", "Ice"]),
    extras=st.sets(
        st.sampled_from(["title", "heading", "legend", "blank", "reversed", "quoted", "crlf"])
    ),
)
def test_any_dialect_reads_back(
    seed, date_format, step, separator, marks, encoding, missing, extras
):
    rng = np.random.default_rng(seed)
    dates = pd.date_range(f"{rng.integers(1950, 2010)}-03-09", periods=60, freq=step)
    values = pd.Series(
        (rng.gamma(2, 10 ** rng.uniform(-1, 3), 60) - rng.choice([0, 2])).round(2), dates
    )
    values[rng.random(60) < 0.1] = np.nan
    spell = str.maketrans({",": marks[0], ".": marks[1]})
    rows = [
        [time.strftime(date_format), missing if np.isnan(x) else f"{x:,.2f}".translate(spell)]
        for time, x in values.items()
    ]
    rows = rows[::-1] if "reversed" in extras else rows
    rows[30:30] = [[], ["", ""]] * ("blank" in extras)
    rows[:0] = [["Date", "Débit (m³/s)"]] * ("heading" in extras)
    rows[:0] = [
        ["Rivière Aulne, station 4021"],
        ["Exported", "2024-05-06"],
        ["Area: 120 km²"],
        [],
    ] * ("title" in extras)
    rows += [[], ["Ice = frozen, 3 days or more"]] * ("legend" in extras)
    text = io.StringIO(newline="")
    quoting = csv.QUOTE_ALL if "quoted" in extras else csv.QUOTE_MINIMAL
    ending = "\r\n" if "crlf" in extras else "\n"
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=ending).writerows(rows)
    assert evt.read(text.getvalue().encode(encoding)).values.to_dict() == values.dropna().to_dict()


SOUND_FILES = [
    (DATA / "zambezi.csv").read_bytes(),
    (DATA / "eagle_creek.csv").read_bytes()[:900],
    b"Year Jan Feb Mar Apr\n2001 1.5 2.5 3.5 4.5\n2002 5.5 6.5 7.5 8.5\n",
    b"year,r1,r2,r3\n2001,9,7,4\n2002,8,6,\n2003,12,5,3",
    b"t;q\n13/01/01 10:00+01:00;1,5\n13/01/01 11:00+01:00;2,5\n14/01/01 24:00;3,5",
    *(
        text.encode()
        for name, text in vars(test_read_agencies).items()
        if name.isupper() and isinstance(text, str)
    ),
]
SPLINTERS = [
    b'"',
    b",",
    b";",
    b"\t",
    b"\n",
    b" ",
    b"-",
    b":",
    b"/",
    b".",
    b"0",
    b"9" * 25,
    b"e999",
    b"\xff",
    b"\x00",
    "é".encode(),
    b"",
]


@settings(max_examples=500)
@given(
    st.sampled_from(SOUND_FILES),
    st.lists(
        st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 3, 20, 300]), st.sampled_from(SPLINTERS)),
        min_size=1,
        max_size=6,
    ),
)
def test_a_mangled_file_gives_a_record_or_a_clear_error(data, cuts):
    for where, length, splinter in cuts:
        at = int(where * len(data))
        data = data[:at] + splinter + data[at + length :]
    with contextlib.suppress(evt.EvtError):
        record = evt.read(data)
        assert len(record.values)
        assert np.isfinite(record.values).all()
        assert record.values.index.is_monotonic_increasing
        assert evt.fit(record).cautions is not None


@given(
    st.lists(
        st.from_regex(r" ?[0-9]{1,5}[-/. ][0-9]{1,3}[-/.][0-9]{1,5}[ T]?", fullmatch=True)
        | st.sampled_from(["1.2.0", "3 May 2001", "", "1990"]),
        max_size=20,
    )
)
def test_dates_split_all_at_once_are_those_split_one_by_one(spellings):
    parts, forms = dates._all_tokens(spellings)
    for spelling, numbers, form in zip(spellings, parts, forms, strict=True):
        np.testing.assert_equal((*numbers, str(form)), dates._tokens(spelling))


@pytest.mark.parametrize("first", [0, 50])
def test_no_layout_or_habit_is_misread_without_a_word(first):
    found = {seed: typed_records.outcome(seed) for seed in range(first, first + 50)}
    assert [seed for seed, each in found.items() if each == "misread"] == []
    assert list(found.values()).count("same") >= 45  # asking about everything would be no answer


@pytest.mark.parametrize("seed", [1759, 1899, 2552, 2631, 3339, 3531, 3926])
def test_a_year_written_once_holds_for_rows_with_units_remarks_and_page_breaks(seed):
    assert typed_records.outcome(seed) == "same"


@pytest.mark.parametrize("seed", [1110, 1988, 2408, 2579, 5479])
def test_rows_cut_off_from_their_table_are_not_dropped_without_a_word(seed):
    assert typed_records.outcome(seed) != "misread"


@settings(max_examples=10)
@given(st.lists(st.text("12 .()[]*éÅжя年²°ñx", max_size=6), min_size=20, max_size=60))
def test_a_pattern_with_only_the_cells_own_letters_matches_alike(strings):
    cells = Cells.of([*strings, "12 ж", "3 (é)", "4°"])
    whole = pc.match_substring_regex(cells.text, DECORATED, ignore_case=True)
    assert cells.matches(DECORATED).tolist() == whole.to_pylist()
