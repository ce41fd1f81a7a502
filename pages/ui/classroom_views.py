"""The Classroom's demonstrations, lab and cases. Their settings live in the page's address."""

from functools import lru_cache
from typing import Any

import pandas as pd
import streamlit as st

from evtcore import Fit, simulate, wording
from evtcore.classroom import pitfalls, theory
from evtcore.classroom.cases import CASES
from evtcore.classroom.demo import Choice, Scene, Slider
from evtcore.plots import checks
from pages.ui import navigation, results, session, show

_ALL = theory.DEMOS | pitfalls.DEMOS
DEMOS = {
    name: _ALL[name]
    for name in ("tails", "limits", "centuries", "records", "threshold", "mistakes")
}
ESTIMATORS = {
    "mle": "Likelihood",
    "lmoments": "L-moments",
    **{f"r{r}": f"{r} largest" for r in (2, 3, 5, 10)},
    "peaks": "Peaks",
}
LINKED: dict[str, Any] = {"bind": "query-params"}


def _control(key: str, control: Slider | Choice) -> Any:
    if isinstance(control, Choice):
        options = (
            sorted(control.options)
            if isinstance(control.options[0], int)
            else list(control.options)
        )
        return st.selectbox(
            control.label, options, options.index(control.options[0]), key=key, **LINKED
        )
    return st.slider(*control, key=key, **LINKED)


def _seed(topic: str) -> int:
    """Each topic has its own: a control that moves on the page drops out of the address."""
    return int(
        st.number_input(
            "Seed",
            0,
            10**6,
            1,
            key=f"{topic}_seed",
            help="Another seed draws other random numbers. The page's address carries every "
            "setting.",
            **LINKED,
        )
    )


@lru_cache(maxsize=128)
def _scene(name: str, **settings: Any) -> Scene:
    """Shared by all sessions, as a class asks for the same scene at once."""
    scene = DEMOS[name].draw(**settings)
    large = {"tickfont": {"size": 15}, "title": {"font": {"size": 16}}}
    for figure in scene.figures:
        figure.update_layout(legend={"font": {"size": 16}}, xaxis=large, yaxis=large)
    return scene


def demonstration(name: str) -> None:
    demo = DEMOS[name]
    *cells, last = st.columns([3] * len(demo.controls) + [1.4], gap="medium")
    settings = {}
    for cell, (setting, control) in zip(cells, demo.controls.items(), strict=True):
        with cell:
            settings[setting] = _control(f"{name}_{setting}", control)
    with last:
        scene = _scene(name, **settings, seed=_seed(name) if demo.random else 0)
    show.figures(
        {f"{demo.title}, picture {i}": figure for i, figure in enumerate(scene.figures, 1)},
        len(scene.figures),
    )
    st.markdown(f"##### {show.text(scene.notice)}", anchors=False)
    if scene.table is not None:
        show.table(scene.table, "Misses", scene.table)
    with st.expander("The formula"):
        st.latex(demo.formula)


def _truth(shape: float, from_fit: bool) -> Fit | dict[str, float]:
    study = session.current()
    if from_fit and study is not None:
        return study.fit(next(iter(study.reported().values())))
    return {"loc": 100, "scale": 30, "shape": shape}


def lab() -> None:
    one, two, three = st.columns([1, 1, 2], gap="medium")
    from_fit = session.current() is not None and one.checkbox("Take my current fit as the truth")
    shape = one.slider(
        "True shape (location 100, scale 30)",
        -0.45,
        0.6,
        0.1,
        0.05,
        key="lab_shape",
        disabled=from_fit,
        **LINKED,
    )
    years = two.slider("Years of record", 10, 200, 30, 5, key="lab_years", **LINKED)
    chosen = three.multiselect(
        "Estimators",
        list(ESTIMATORS),
        ["mle", "lmoments", "r3", "peaks"],
        ESTIMATORS.__getitem__,
        key="lab_estimators",
        **LINKED,
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        period = st.selectbox(
            "Return period", [10, 50, 100, 1000], 2, key="lab_period", width=140, **LINKED
        )
        replicates = st.selectbox(
            "Replicates", [200, 1000, 2000], 1, key="lab_replicates", width=140, **LINKED
        )
        with st.container(width=140):
            seed = _seed("lab")
        covered = st.toggle("Measure coverage too (slower)", key="lab_coverage", **LINKED)
    truth = _truth(shape, from_fit)
    asked = truth, years, chosen, period, replicates, covered, seed
    if st.session_state.get("lab", (None,))[0] != asked:
        bar = st.progress(0.0, "Simulating…")
        table = simulate(
            truth,
            years,
            chosen,
            period,
            replicates,
            interval="auto" if covered else None,
            seed=seed,
            progress=lambda share: bar.progress(min(share, 1.0), "Simulating…"),
        )
        st.session_state["lab"] = asked, table.rename(index=ESTIMATORS)
        bar.empty()
    _lab_results(st.session_state["lab"][1], period)


def _lab_results(table: pd.DataFrame, period: int) -> None:
    names = {f"{period}-year level": "level", "Shape": "shape", "Scale": "scale", "Location": "loc"}
    title = show.tabs(list(names), "lab quantity")
    rows = table.xs(names[title], level="quantity")
    mean, truth = rows["true"] + rows["bias"], rows["true"].iloc[0]
    st.markdown(
        f"##### {rows['rmse'].idxmin()}: the least root mean square error. The truth is "
        f"{wording.number(truth)}.",
        anchors=False,
    )
    measures = {
        "bias": "Bias",
        "std_error": "Standard error",
        "rmse": "RMSE",
        "coverage": "Coverage",
    }
    words = {
        label: [
            f"{wording.number(value, 3)} ± {wording.number(error, 1)}"
            for value, error in zip(rows[name], rows[f"{name}_error"], strict=True)
        ]
        for name, label in measures.items()
        if name in rows
    }
    picture, numbers = st.columns([2, 3], gap="medium")
    with picture:
        spread = pd.DataFrame(
            {"level": mean, "lower": mean - rows["std_error"], "upper": mean + rows["std_error"]}
        )
        show.figure(
            checks.intervals(spread, "Mean estimate ± one standard error", truth=truth),
            "Estimates by estimator",
        )
    with numbers:
        show.table(
            table,
            "Simulation",
            pd.DataFrame(words | {"No estimate": rows["failed"]}, rows.index).rename_axis(
                "Estimator"
            ),
        )
        st.caption(
            "± is the Monte Carlo error. In this simulation the model is true for lesser "
            "floods too, which flatters the r largest and peaks."
        )


def _open_case(title: str) -> None:
    study, reading = CASES[title]()
    study.notes = "\n\n".join(reading)
    on_a_case = st.session_state.get("case", (None,))[0] is session.current()
    session.start(study, keep_current=not on_a_case)
    st.session_state["case"] = study, title, reading


def cases() -> None:
    with st.container(horizontal=True):
        for title in CASES:
            st.button(title, on_click=_open_case, args=(title,))
    opened, title, reading = st.session_state.get("case", (None, "", []))
    study = session.current()
    if study is None or study is not opened:
        st.caption(
            "One click loads the study, which you can then follow through every page. The "
            "Upload page can take you back to your own work."
        )
        return
    words, picture = st.columns(2, gap="medium")
    with words:
        st.subheader(title, anchor=False)
        st.markdown("\n".join(f"{i}. {show.text(line)}" for i, line in enumerate(reading, 1)))
        navigation.link("return_levels", "Follow it on the Return levels page")
    fits = {name: study.fit(recipe) for name, recipe in study.reported().items()}
    with picture:
        show.figure(results.frequency_figure(study, fits, mark=100), "The case's frequency curves")
        show.cautions(next(iter(fits.values())).cautions)
