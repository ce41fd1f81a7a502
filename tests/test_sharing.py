"""Results shared between studies, and the worker processes."""

import gc
import os
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

import evtcore as evt
from evtcore.study.memo import Memo
from evtcore.study.opening import first_results, study_of
from evtcore.study.origin import Origin
from evtcore.study.workers import JOBS_IN_LINE, Workers
from pages.ui import crowd
from tests.helpers import DATA

NILE = (DATA / "nile.csv").read_bytes()


def opened(data=NILE, name="mine.csv"):
    return study_of(Origin(data, name))


def answer(study):
    return study.fit(study.recipe(model="gumbel"))


def test_only_the_same_file_under_the_same_name_is_shared():
    mine, same = opened(), opened()
    renamed, changed = opened(name="theirs.csv"), opened(NILE.replace(b"1120", b"1121"))
    assert answer(mine) is answer(same)
    assert answer(renamed).sample.record.name == "theirs"
    assert answer(changed).params != answer(mine).params


def test_an_edit_stays_with_its_study():
    mine, theirs = opened(), opened()
    before = answer(mine)
    theirs.apply_edits({"name": "Secret", "corrections": {1900: 5000}})
    assert answer(theirs).sample.extreme == 5000
    assert answer(mine) is before
    assert (mine.record.name, before.sample.extreme) == ("mine", 1370)


def test_nothing_outlives_the_studies_that_hold_it():
    study = opened(name="passing.csv")
    kept = weakref.ref(answer(study))
    del study
    gc.collect()
    assert kept() is None


def test_work_that_many_ask_for_at_once_is_done_once():
    calls, everyone = [], threading.Barrier(6)

    def work():
        calls.append(threading.Event().wait(0.05))
        raise evt.AmbiguousError("Which?", "column", ["a"])

    def ask(memo):
        everyone.wait(30)
        with pytest.raises(evt.AmbiguousError) as raised:
            memo(work)
        return raised.value.choices

    with ThreadPoolExecutor(6) as pool:
        memos = [Memo() for _ in range(6)]
        assert (list(pool.map(ask, memos)), len(calls)) == ([("a",)] * 6, 1)


def test_work_that_was_interrupted_is_done_again():
    memo, attempts = Memo(), iter([KeyboardInterrupt, None])

    def work():
        if interruption := next(attempts):
            raise interruption
        return 1

    with pytest.raises(KeyboardInterrupt):
        memo(work)
    assert memo(work) == 1


def test_a_worker_gives_the_same_and_its_death_costs_one_retry(tmp_path, monkeypatch):
    monkeypatch.setattr(crowd, "rehearse", os.getpid)
    server = crowd.Server(1)
    monkeypatch.setattr(Memo, "host", server)
    # It leaves a mark at each attempt, and dies at the first so many.
    dying = "open(mark, 'a').write('x') and len(open(mark).read()) <= deaths and stop(1)"
    names = {"mark": str(tmp_path / "mark"), "deaths": 1, "stop": os._exit}
    try:
        assert server.workers.run(eval, dying, names) is False
        assert (tmp_path / "mark").read_text() == "xx"
        ran = []
        monkeypatch.setattr(
            server.workers, "run", lambda *a: ran.append(a[0]) or Workers.run(server.workers, *a)
        )
        sent = opened(name="sent.csv")
        with monkeypatch.context() as patch:
            patch.setattr(Memo, "host", None)  # any work that is left would now fail
            first = sent.fit(sent.first_recipe())
        assert first.params == evt.fit(evt.read(NILE), method="recommended").params
        assert ran == [first_results]
        # A few jobs wait behind their own kind, and none behind another.
        asked = [abs, max, *[abs] * JOBS_IN_LINE]
        taken = [job for job in asked if server.workers.reserve(job, ())]
        assert taken == [abs] * JOBS_IN_LINE
        with pytest.raises(evt.EvtError, match="could not finish"):
            Workers.run(server.workers, eval, dying, names | {"deaths": 9})
        assert (tmp_path / "mark").read_text() == "xxxx"
    finally:
        server.workers.stop()


def test_the_threshold_page_is_worked_out_ahead(monkeypatch):
    server, study = crowd.Server(0), evt.Study(evt.read(DATA / "eagle_creek.csv"))
    server.look_ahead(study)
    server._early.shutdown()
    monkeypatch.setattr(Memo, "host", None)  # any work that is left would now fail
    assert len(crowd.scan(study)) > 10


def test_a_default_that_is_spelt_out_gives_the_same_fit_and_another_value_does_not():
    study = evt.Study(evt.read(DATA / "eagle_creek.csv"))
    first = study.fit(study.first_recipe())
    study.blocks["min_coverage"] = 0.8  # as the Explore page does
    assert study.fit(study.first_recipe()) is first
    study.blocks["min_coverage"] = 0.7
    assert study.fit(study.first_recipe()).sample.settings["min_coverage"] == 0.7
