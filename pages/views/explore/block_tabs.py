"""The views of a block sample on the Explore page."""

import contextlib
import re

import pandas as pd
import streamlit as st

from evtcore import Blocks, EvtError, Record, wording
from evtcore.diagnostics import shapes, stability, summary
from evtcore.plots import checks
from evtcore.plots import record as plots
from evtcore.plots.style import value_title
from evtcore.samples.blocks import propose_history
from evtcore.study.study import Study
from pages.ui import session, show
from pages.views.explore import covariates


def overview(study: Study, blocks: Blocks) -> None:
    record = blocks.record
    groups: dict[str, Blocks | Record] = {wording.sentence_case(blocks.label): blocks}
    if record.kind not in ("annual", "undated"):
        groups["All values"] = record
    pictures, numbers = st.columns([3, 2], gap="medium")
    with pictures:
        for name, group in groups.items():
            if group.values.nunique() < 3:
                continue
            bars, curve = study.memo(summary.shape_of, group)
            show.figure(
                study.memo(plots.distribution, bars, curve, value_title(record), name),
                f"Histogram: {name}",
            )
    with numbers:
        statistics = pd.DataFrame(
            {name: study.memo(summary.describe, group) for name, group in groups.items()}
        )
        show.table(statistics.rename_axis("statistic"), "Summary statistics")


def _blocks_table(rows: pd.DataFrame, name: str) -> None:
    words = rows.reset_index().rename(columns=str.title)
    if "Coverage" in words:
        words["Observed"] = words.pop("Coverage").map(lambda share: f"{int(100 * share + 1e-7)}%")
    show.table(rows, name, words)


def table(study: Study, blocks: Blocks) -> None:
    if len(blocks.left_out):
        show.finding("Left out")
        _blocks_table(blocks.left_out.drop(columns="kept"), "Blocks left out")
    show.finding("Kept")
    _blocks_table(
        blocks.table[blocks.table["kept"]].drop(columns=["kept", "reason"]), "Blocks kept"
    )


def seasons(study: Study, blocks: Blocks) -> None:
    boxes = study.memo(summary.monthly_boxes, blocks.record, blocks.year_start or 1)
    show.figure(plots.monthly(blocks.record, boxes), "Values by month")
    show.numbers(boxes, "Values by month")


def stable(study: Study, blocks: Blocks) -> None:
    with st.spinner("Testing…"):
        tests = study.memo(stability.stability_tests, blocks)
    undated = "The values have no dates, so this holds only if the file is in time order."
    show.answer(stability.verdict(tests), undated if blocks.record.kind == "undated" else "")
    if blocks.record.kind == "series":
        with contextlib.suppress(EvtError):  # monthly, or full of gaps
            tests = pd.concat([tests, study.memo(stability.daily_unit_root, blocks.record)])
    show.tests(tests, "Stability tests")
    show.figure(checks.correlations(stability.autocorrelation(blocks)), "Autocorrelation")


def quantile_plots(study: Study, blocks: Blocks) -> None:
    st.caption(
        "The straighter the points, the better that distribution describes the sample. "
        "Weibull and Pareto plots need positive values."
    )
    figures = {}
    for name, points in shapes.qq_tables(blocks).items():
        axis = value_title(blocks.record)
        axis = "Logarithm of the value" if name in ("Weibull", "Pareto") else axis
        figures[f"{name} QQ plot"] = checks.straight_line(points, f"{name} quantile", axis, name)
    show.figures(figures, 3)


def history(study: Study, blocks: Blocks) -> None:
    st.caption(
        "Great floods from before the gauge sharpen rare levels, if you know that no other "
        "flood of their period reached a certain level."
    )
    current = study.blocks.get("history")
    proposed = propose_history(blocks)
    first = int(blocks.values.index.min())
    given = (
        current
        or proposed
        or {
            "first_year": first - 50,
            "last_year": first - 1,
            "threshold": blocks.values.max(),
            "floods": {},
        }
    )
    if proposed and not current:
        st.info(
            "These are the peaks that the file marks as historical. The period should start "
            "when such floods began to be noted, usually before the first of them."
        )
    with st.form(session.key("history")):
        with st.container(horizontal=True):
            entered = {
                "first_year": st.number_input("From the year", -10_000, 9999, given["first_year"]),
                "last_year": st.number_input("To the year", -10_000, 9999, given["last_year"]),
                "threshold": st.number_input(
                    "Perception level",
                    value=float(given["threshold"]),
                    format="%g",
                    help="Any flood above this level would have been noted.",
                ),
            }
        floods = "; ".join(f"{year}: {value:.10g}" for year, value in given["floods"].items())
        typed = st.text_input(
            "Floods that passed it", floods, placeholder="1897: 25000; 1919: 21000"
        )
        if st.form_submit_button("Use these floods", type="primary"):
            study.set_history(entered | {"floods": _parse_floods(typed)})
            st.rerun()
    if current and st.button("Stop using historical floods"):
        study.set_history(None)
        st.rerun()


def _parse_floods(typed: str) -> dict[int, float]:
    pairs = [
        re.fullmatch(r"\s*(-?\d+)\s*[: ]\s*(-?\d+\.?\d*)\s*", part)
        for part in typed.split(";")
        if part.strip()
    ]
    if not all(pairs):
        raise EvtError(
            "Write the floods as year: value, parted by semicolons, and without thousands marks."
        )
    return {int(pair[1]): float(pair[2]) for pair in pairs if pair}


def render(study: Study, blocks: Blocks) -> None:
    views = {
        "Summary": overview,
        "Blocks": table,
        "Seasons": seasons,
        "Stable in time?": stable,
        "QQ plots": quantile_plots,
        "Covariates": covariates.render,
        "Historical floods": history,
    }
    if blocks.record.kind != "series":
        del views["Seasons"]
    if blocks.tail == "low" or blocks.block == "month" or blocks.record.kind == "undated":
        del views["Historical floods"]
    if blocks.block == "month" or blocks.record.kind == "undated":
        del views["Covariates"]
    with show.refusals():
        views[show.tabs(list(views), session.key("explore view"))](study, blocks)
