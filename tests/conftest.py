import gc
import json
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
os.environ["HIGHWATER_AUTOSAVE"] = ""  # pages run in this process must not touch the user's work


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Browser tests often wait, so a third process keeps two cores busy. They go to two of the
    three, as each must start a browser; and a file's tests stay together, with their fixtures."""
    browsing = [item for item in items if item.path.parent.name == "browser"]
    groups = {item: f"browser {number % 2}" for number, item in enumerate(browsing)}
    for item in items:
        item.add_marker(pytest.mark.xdist_group(groups.get(item, item.path.stem)))


def pytest_collection_finish():
    gc.freeze()  # or every full collection would search all that was imported


@pytest.fixture(scope="session")
def shared():
    """Other people's records and results, which may not be redistributed."""
    folder = os.environ.get("EVTCORE_REFERENCE_DATA")
    if not folder:
        pytest.skip("EVTCORE_REFERENCE_DATA does not name the folder of reference records")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def reference(shared):
    return json.loads((shared / "data/reference.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def awkward(shared):
    return json.loads((shared / "awkward/expected.json").read_text(encoding="utf-8"))
