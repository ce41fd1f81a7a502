"""A figure that is only passed on must be the one that Plotly would have sent."""

import base64
import json
import pickle

import numpy as np
import pytest
from plotly.io import to_json

import evtcore as evt
from evtcore.diagnostics.summary import outline
from evtcore.locations import APP_FOLDER
from evtcore.plots.record import series
from evtcore.study.figures import frequency_figure


def sent(figure):
    def unpacked(part):
        if "bdata" not in part:
            return part
        values = np.frombuffer(base64.b64decode(part["bdata"]), part["dtype"])
        return [None if np.isnan(each) else each for each in values.tolist()]

    return json.loads(to_json(figure, validate=False), object_hook=unpacked)


@pytest.fixture(params=["peaks", "years", "curve"])
def figure(request):
    record = evt.read(APP_FOLDER / "data/eagle_creek.csv")
    if request.param == "curve":
        return frequency_figure(evt.Study(record), {"<b>": evt.fit(record)}, mark=100)
    by_peaks = request.param == "peaks"
    sample = evt.peaks_over_threshold(record, 5, 3) if by_peaks else evt.block_extremes(record)
    return series(record, outline(record), sample)


def test_it_is_sent_as_plotly_would_send_it(figure):
    unbuilt, from_a_worker = sent(figure), sent(pickle.loads(pickle.dumps(figure)))
    assert len(figure.data) > 1  # which builds it
    assert unbuilt == from_a_worker == sent(figure)


def test_a_change_reaches_what_is_sent(figure):
    sent(figure)
    assert sent(figure.update_layout(height=123))["layout"]["height"] == 123
