import shutil

import pandas as pd

from evtcore.regional.batch import FILES_FOR_PROCESSES
from pages.ui.navigation import PAGES
from tests.browser.driver import User
from tests.helpers import gev
from tests.test_study import NAME, VERSION_1


def kept_fits(user):
    return user.go("Fit").main.inner_text().split("Kept fits")[1]


def test_a_study_survives_a_reload_and_a_restart(user, own_server, tmp_path):
    saved = tmp_path / "river.highwater"
    index = tmp_path / "index.csv"
    pd.Series(
        gev(61, seed=4).round(1), pd.Index(range(1960, 2021), name="year"), name="wet"
    ).to_csv(index)
    with own_server():
        user.example("Simulated river")
        user.go("Explore").click("Covariates").upload(index).click("Add this covariate")
        user.go("Fit").click("Keep this fit").click("Ladder of trends").choose(
            "Rung", "With wet"
        ).click("Keep this rung")
        user.choose("Estimator", "Bayesian").click("Keep this fit").choose("Sample", "Peaks").click(
            "Keep this fit"
        )
        before = kept_fits(user)
        assert before.count("100-year level") == 4
        assert kept_fits(user.open("explore")) == before
        shutil.copy(user.go("Report").download("Save the study"), saved)
    with own_server():
        user.upload(saved)
        assert kept_fits(user) == before
        saved.write_bytes(saved.read_bytes()[:999])
        assert kept_fits(user.go("Upload").upload(saved).sees("damaged")) == before


def test_two_browsers_never_see_each_others_data(browser, server, user):
    other = User(browser, server).open()
    user.example("Zambezi")
    other.open("fit").sees("needs a record").go("Upload").example("Nile")
    assert "Nile" not in user.open("explore").sees("Zambezi").main.inner_text()
    assert "Zambezi" not in other.open("explore").sees("Nile").main.inner_text()
    other.context.close()


def test_a_shared_server_keeps_nothing_for_the_next_person(user, own_server):
    with own_server("--allow-host", "office.example"):
        user.example("Zambezi").open("fit").sees("needs a record")


def test_a_stations_name_stays_text_on_every_page_and_in_the_report(user, tmp_path):
    user.upload(VERSION_1)
    for title in ("Upload", "Explore", "Threshold", "Fit", "Return levels", "Report"):
        assert title in PAGES.values()
        assert NAME in user.go(title).main.inner_text().replace("\u2060", "")
        assert user.main.locator("b:text-is('x'), img[src=b]").count() == 0
    page = user.context.new_page()
    page.goto(shutil.copy(user.download("Report"), tmp_path / "report.html").as_uri())
    assert page.inner_text("h1") == NAME
    assert page.locator(".js-plotly-plot").count() >= 4


def test_many_files_and_opening_one(user, tmp_path):
    files = [tmp_path / f"gauge{i}.csv" for i in range(FILES_FOR_PROCESSES)]
    for i, file in enumerate(files):
        pd.Series(gev(30, seed=i).round(1), name="flow").to_csv(file, index=False)
    files[3].write_text("")
    user.go("Stations").upload(files).sees("19 stations fitted; 1 failed").settle()
    table = user.page.get_by_test_id("stDataFrame")
    table.scroll_into_view_if_needed()
    box, mouse = table.bounding_box(), user.page.mouse
    # The table is a canvas, whose buttons respond only to a pointer that has hovered.
    mouse.move(box["x"] + 30, box["y"] + 50)
    mouse.move(box["x"] + 35, box["y"] + 52, steps=4)
    user.page.wait_for_timeout(600)
    mouse.down()
    mouse.up()
    user.sees("Explore: gauge")


def test_the_plains_are_pooled(shared, user):
    user.go("Stations").upload(shared / "data/usgs_plains_annual_peaks.csv").sees("stations fitted")
    user.click("Pooled as a region").sees("The growth curve is").sees("COTTONWOOD CREEK")


def test_the_example_region_is_one_region(user):
    user.go("Stations").click("Open an example: twelve simulated rivers").sees("12 stations fitted")
    user.click("Pooled as a region").sees("The 12 sites are").sees("homogeneous")
