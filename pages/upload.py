"""Was my file read rightly? And a first answer."""

import streamlit as st

from evtcore import wording
from evtcore.study.figures import frequency_figure
from pages.ui import controls, loading, navigation, record_views, results, session, show

navigation.enter()
study = session.current()
if study is None:
    st.title("Highwater", anchor=False)
    st.markdown(
        "How high is the 100-year flood, how low the 10-year drought, and how sure can you be? "
        "Bring a gauge record just as your agency or your spreadsheet saved it."
    )
loading.sources()
if study is None:
    st.caption(
        "Daily or finer readings, annual peaks, a plain list of values, or a saved study. Nothing "
        "leaves this server."
    )
    st.stop()

record = study.record
with st.container(horizontal=True, vertical_alignment="bottom", horizontal_alignment="distribute"):
    st.header(show.text(record.name), anchor=False, width="content")
    controls.tail(study)
loading.undo()
for change in study.changes:
    st.warning(show.text(change))
if study.recipes:
    navigation.link(
        "return_levels", f"This study has {wording.count(len(study.recipes), 'kept fit')}"
    )

fit = None
with show.refusals():
    fit = study.fit(study.recipe())
    results.headline(study, fit)
    curve, remarks = st.columns([3, 2], gap="medium")
    with curve:
        show.figure(
            frequency_figure(study, {fit.label: fit}, height=380, mark=study.period),
            "Frequency curve",
        )
    with remarks:
        show.cautions(fit.cautions)
        st.caption(show.text(" ".join(fit.sample.notes)))
        navigation.link("explore", "Check which years count")
        navigation.link("return_levels", "Other periods and levels")

if fit is None or fit.at_bound:
    navigation.link("fit", "Try another model, or a Bayesian fit")

st.subheader("What was read", anchor=False)
record_views.render(study)
