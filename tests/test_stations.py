import io
import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import evtcore as evt
from evtcore.regional import batch, kappa
from tests.helpers import DATA, gev
from tests.test_cli import run

STATIONS = {f"s{i}": gev(20 + 5 * i, 0.1, 100 * (i + 1), 30 * (i + 1), seed=i) for i in range(10)}


@pytest.mark.parametrize(
    "recipe", [{}, {"model": "gumbel"}, {"method": "lmoments"}, {"tail": "low"}]
)
def test_rows_equal_single_fits_and_a_bad_station_stops_nothing(recipe):
    table = evt.batch(STATIONS | {"flat": [2.0] * 20}, **recipe)
    assert "equal" in table.loc["flat", "error"]
    for name in ("s0", "s7"):
        fit = evt.fit(
            evt.block_extremes(STATIONS[name], tail=recipe.get("tail", "high")),
            recipe.get("model"),
            recipe.get("method"),
        )
        columns = ["level", "lower", "upper"]
        assert list(table.loc[name, columns]) == pytest.approx(
            list(evt.return_levels(fit, 100).loc[100, columns]), rel=1e-4
        )
    assert "short" in table.loc["s0", "cautions"]


def test_any_executor_gives_the_same(monkeypatch):
    monkeypatch.setattr(batch, "CHUNK", 4)
    seen, alone = [], evt.batch(STATIONS)
    with ThreadPoolExecutor(2) as threads:
        assert evt.batch(STATIONS, executor=threads, progress=seen.append).equals(alone)
    monkeypatch.setattr(batch, "STATIONS_FOR_PROCESSES", 1)
    assert (evt.batch(STATIONS).equals(alone), seen[-1]) == (True, 1)


def test_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        result = run(
            "batch", DATA / "zambezi.csv", "--json", "--scheduler", cluster.scheduler_address
        )
    assert json.loads(result.stdout)[0]["level"] == pytest.approx(40.717, abs=1e-3)


def test_the_command(tmp_path):
    rows = json.loads(
        run(
            "batch",
            DATA / "zambezi.csv",
            tmp_path / "absent.csv",
            "--json",
            "-o",
            tmp_path / "out.csv",
        ).stdout
    )
    assert (rows[0]["level"], "Cannot open" in rows[1]["error"]) == (
        pytest.approx(40.717, abs=1e-3),
        True,
    )
    assert len(pd.read_csv(tmp_path / "out.csv")) == 2


def test_gauges_side_by_side_or_stacked():
    wide = (
        pd.DataFrame(
            {name: values[:20] for name, values in STATIONS.items()},
            pd.Index(range(1990, 2010), name="year"),
        )
        .add_suffix("x")
        .round(2)
    )
    for table in (wide, wide.rename_axis(columns="site").stack().rename("flow")):
        found = evt.read_stations(io.StringIO(table.to_csv()))
        assert {name: list(record.values) for name, record in found.items()} == wide.to_dict("list")


def test_the_cascades_match_hosking(shared, reference):
    known = reference["regional"]
    sites = pd.read_csv(shared / "data/cascades.csv", index_col="name")
    periods = 1 / (1 - np.array(known["nonexceedance"]))
    region = evt.regional_analysis(sites, "gno", periods, simulations=4000)
    assert list(region.sites["discordancy"]) == pytest.approx(known["discordancy"], abs=0.006)
    assert region.ratios.to_dict() == pytest.approx(known["regional_lmoments"], abs=1e-4)
    assert region.kappa._asdict() == pytest.approx(known["kappa"], abs=2e-4)
    assert list(region.heterogeneity) == pytest.approx(known["H"], abs=0.25)
    assert list(region.z[:4]) == pytest.approx(list(known["Z"].values())[:4], abs=0.25)
    # So large a Z carries the error of 500 simulations' spread, which is 3% of it.
    assert region.z["gpd"] == pytest.approx(known["Z"]["gpa"], rel=0.06)
    for model, name in (("gno", "gno"), ("pearson3", "pe3")):
        assert list(
            evt.regional_analysis(sites, model, periods, simulations=50).growth["level"]
        ) == pytest.approx(known["growth"][name], abs=6e-4)


@pytest.mark.parametrize("ratios", [(0.2, 0.1, 0.12), (0.5, 0.4, 0.2), (0.3, 0.2, 0.2)])
def test_a_kappa_has_the_lmoments_asked(ratios):
    l1, l2, t3, t4 = stats.lmoment(
        kappa.fit_kappa(*ratios).quantile((np.arange(400_000) + 0.5) / 400_000)
    )
    assert (l1, l2, t3, t4) == pytest.approx((1, *ratios), abs=3e-3)


def test_a_true_region_is_pooled_and_a_false_one_is_not():
    region = evt.regional_analysis(STATIONS | {"short": [1, 2, 3]}, "gev")
    truth = stats.genextreme(-0.1, 1, 0.3)
    assert (
        region.growth.loc[100, "lower"]
        < truth.isf(0.01) / truth.mean()
        < region.growth.loc[100, "upper"]
    )
    assert region.heterogeneity["H1"] < 2
    assert region.levels.loc[("s3", 100), "own"] == pytest.approx(
        evt.fit(STATIONS["s3"], method="lmoments").distribution.level(0.01)
    )
    assert (
        evt.regional_analysis(
            STATIONS | {"odd": gev(60, 0.1, 100, 2), "odder": gev(60, 0.1, 100, 3)}
        )
        .cautions[0]
        .code
        == "heterogeneous"
    )


def test_an_unknown_reading_option_is_named():
    with pytest.raises(evt.EvtError, match="no option 'delimiter'"):
        evt.read_stations(b"flow\n1\n2\n", delimiter=";")
