"""Invented stations in each agency's format."""

import pytest

import evtcore as evt
from tests.helpers import read_text

USGS_PEAKS = """#  USGS 01234567 ALDER CREEK
agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\tgage_ht
5s\t15s\t10d\t8s\t33s\t8s
USGS\t01234567\t1890-00-00\t900\t7,Bm\t9.1
USGS\t01234567\t1950-11-02\t300\t2,6\t4.2
USGS\t01234567\t1952-03-09\t200\t\t3.3
"""
USGS_DAILY = """#    USGS 01234567 ALDER CREEK
agency_cd\tsite_no\tdatetime\t1_00065_00003\t1_00065_00003_cd\t2_00060_00003\t2_00060_00003_cd
5s\t15s\t20d\t14n\t10s\t14n\t10s
USGS\t01234567\t2001-01-01\t1.1\tA\t12\tA:e
USGS\t01234567\t2001-01-02\t1.2\tA\tIce\tA
USGS\t01234567\t2001-01-03\t1.3\tA\t15\tA
"""
WATSTORE = """Z01234567                       USGS
N01234567       ALDER CREEK
301234567       1890        9007               9.10
301234567       19501102    3006               4.20
301234567       19520309    200                3.30
"""
GRDC = """# Title: GRDC STATION DATA FILE
# River: ALDER
YYYY-MM-DD;hh:mm; Value
2001-01-01;--:--;  12.500
2001-01-02;--:--;-999.000
2001-01-03;--:--;  15.250
"""
NRFA_AM = """[STATION NUMBER]\n99001\n[END]\n[AM Details]\nYear Type,Water Year,Oct\n[End]
[AM Rejected]\n1951,1951\n[END]\n[AM Values]
02 Nov 1950, 30.5, 1.1\n09 Mar 1952, 20.5, .9\n01 Dec 1952, 25.5, 1.0\n[END]"""
NRFA_PT = """[STATION NUMBER]\n99001\n[END]\n[POT Details]\nRecord Period,01 Jan 1950,01 Jan 1958
Threshold, 20\n[End]\n[POT Gaps]\n01 Jan 1953,01 Jan 1957\n[End]\n[POT Values]
02 Nov 1950, 30.5, 1.1\n09 Dec 1950, 20.5, .9\n01 Dec 1952, 25.5, 1.0\n[End]"""
NRFA_DAILY = """database,id,nrfa\nstation,id,99001\ndataType,parameter,Flow\ndataType,units,m3/s
data,last,2001-01-03\n2001-01-01,1.5\n2001-01-02,,M\n2001-01-03,2.5"""
DWS = """Department of Water and Sanitation,,,\nZ9H001 Alder River,,,\nHydro,,MAX,
Year,Date,Flow (cumec),Code\n1951,19501102,30.5,M\n1952,19520309,20.5,Q\n1953,19521201,25.5,^"""
CANADA = " ID,PARAM,Date,Value,SYM\n" + "".join(
    f"09ZZ001,{param},2001/01/{day},{day / param},B\n" for param in (1, 2) for day in (13, 14, 15)
)
BOM = """Product code,Bureau of Meteorology station number,Year,Month,Day,Rainfall amount \
(millimetres),Period over which rainfall was measured (days),Quality
IDCJAC0009,99001,2001,1,1,4.2,1,Y\nIDCJAC0009,99001,2001,1,2,,,\nIDCJAC0009,99001,2001,1,3,9.6,2,Y"""
ANA = (
    "EstacaoCodigo;NivelConsistencia;Data;"
    + ";".join(f"Vazao{d:02d}" for d in range(1, 32))
    + "".join(
        f"\n99000001;{level};01/{month}/2001" + f";{value},5" * 31
        for level, month, value in ((1, "01", 9), (2, "01", 1), (1, "03", 2))
    )
)
SOI = "".join(
    f"(STAND TAHITI - STAND DARWIN)\n   {title}\n\nYEAR   JAN   FEB   MAR\n"
    + "".join(f"{year}   {value}  -0.5-999.9\n" for year in range(2001, 2006))
    for title, value in (("ANOMALY", 2.5), ("STANDARDIZED DATA", 1.5))
)


@pytest.mark.parametrize(
    ("text", "options", "total", "name", "unit", "flags"),
    [
        (
            USGS_PEAKS,
            {},
            1400,
            "USGS 01234567 ALDER CREEK",
            "ft³/s",
            "estimated historical inexact_date regulated",
        ),
        (USGS_DAILY, {}, 27, "USGS 01234567 ALDER CREEK", "ft³/s", "estimated"),
        (USGS_DAILY, {"column": "stage"}, 3.6, "USGS 01234567 ALDER CREEK", "ft", ""),
        (WATSTORE, {}, 1400, "01234567 ALDER CREEK", "ft³/s", "historical inexact_date regulated"),
        (GRDC, {}, 27.75, "ALDER", "m³/s", ""),
        (NRFA_AM, {}, 56, "99001", "m³/s", ""),
        (NRFA_PT, {}, 76.5, "99001", "m³/s", ""),
        (NRFA_DAILY, {}, 4, "99001", "m³/s", ""),
        (DWS, {}, 76.5, "Z9H001 Alder River", "m³/s", "estimated incomplete"),
        (CANADA, {}, 42, "09ZZ001", "m³/s", "estimated"),
        (CANADA, {"column": "level"}, 21, "09ZZ001", "m", "estimated"),
        (BOM, {}, 13.8, "99001", "mm", "accumulated"),
        (ANA, {}, 124, "99000001", "m³/s", ""),
        (SOI, {"column": "standardized"}, 5, "STANDARDIZED DATA", "", ""),
    ],
)
def test_profiles(text, options, total, name, unit, flags):
    record = read_text(text, **options)
    assert record.values.sum() == pytest.approx(total)
    assert (record.name, record.unit, sorted(record.flags)) == (name, unit, flags.split())


def test_codes_reach_the_sample():
    assert evt.block_extremes(read_text(USGS_PEAKS)).values.to_dict() == {1951: 300, 1952: 200}
    assert evt.block_extremes(read_text(USGS_PEAKS), include=[1890]).values[1890] == 900
    assert list(evt.block_extremes(read_text(DWS)).left_out.index) == [1951]
    assert evt.block_extremes(read_text(NRFA_AM)).values.to_dict() == {1950: 30.5, 1952: 25.5}
    assert evt.block_extremes(read_text(NRFA_AM), include=[1951]).values[1951] == 20.5


def test_a_peak_file_gives_its_threshold_and_its_years():
    assert evt.peaks_over_threshold(read_text(NRFA_PT), 20).years == 4
    with pytest.raises(evt.EvtError, match="only peaks above 20"):
        evt.peaks_over_threshold(read_text(NRFA_PT), 15)


def test_an_unknown_agency_is_understood_from_its_legend():
    record = read_text("year,flow,code\n2001,5,\n2002,1,X\n2003,7,\n\nX = incomplete year")
    assert list(evt.block_extremes(record).left_out.index) == [2002]
