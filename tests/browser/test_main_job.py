import pandas as pd
import pytest

from benchmarks.client import Client, open_socket
from pages.ui.navigation import PAGES
from tests.browser.driver import serve


def click_a_threshold(user):
    before = user.page.locator('input[aria-label^="Threshold"]').input_value()
    point = user.page.get_by_label("Shape against the threshold").locator(".point").nth(8)
    point.scroll_into_view_if_needed()
    box = point.bounding_box()
    user.page.mouse.move(box["x"] + 2, box["y"] + 2)
    user.page.wait_for_timeout(200)
    user.page.mouse.click(box["x"] + 3, box["y"] + 3)
    user.sees("Back to automatic").settle()
    assert user.page.locator('input[aria-label^="Threshold"]').input_value() != before


def test_the_zambezi_through_all_five_pages(shared, user):
    user.upload(shared / "files/grdc_zambezi_katima_daily.txt").sees("this is a river's flow")
    user.go("Explore").sees("67 annual maxima").sees("Years start in October")
    click_a_threshold(user.go("Threshold"))
    user.go("Fit").choose("Estimator", "Maximum likelihood").sees(
        "100-year daily mean flow is 7,920 m³/s"
    )
    user.click("Keep this fit").click("Parameters").sees("-0.318")
    user.go("Return levels").click("Interval settings").choose("Method", "profile")
    user.page.keyboard.press("Escape")
    table = pd.read_csv(user.sees("limits, by profile likelihood").download("CSV"), index_col=0)
    assert list(table.loc[100, ["level", "lower", "upper"]]) == pytest.approx(
        [7916, 7363, 9654], abs=0.6
    )


def test_wildcat_creek_with_a_gpd_beside_it(shared, user):
    user.upload(shared / "files/usgs_wildcat_daily.txt").sees("65 annual maxima")
    user.go("Fit").choose("Estimator", "Maximum likelihood").click("Keep this fit")
    user.choose("Sample", "Peaks").click("Keep this fit")
    user.go("Return levels").sees("GPD, peaks above")
    assert pd.read_csv(user.download("CSV"), index_col=0).loc[100, "level"] == pytest.approx(
        22463, abs=1
    )


def test_an_example_with_settings_and_named_fits(user):
    user.example("Simulated river").go("Explore").sees("annual maxima")
    user.choose("Year starts in", "October").choose("Leave years out", "1970").sees(
        "59 annual maxima"
    )
    click_a_threshold(user.go("Threshold"))
    user.type("Threshold", 99999).sees("No value lies above the threshold")
    user.go("Fit").sees("59 annual maxima").click("Keep this fit").type("Name", "Design")
    user.choose("Model", "Gumbel").click("Keep this fit")
    user.page.get_by_role("button", name="Remove").last.click()
    user.settle().go("Return levels").sees("Design").click("How rare is a level?").sees(
        "yearly chance"
    )
    assert "Gumbel" not in user.main.inner_text()


def test_bad_input_loses_nothing(user, tmp_path):
    user.example("Zambezi").go("Fit").click("Keep this fit").type("Name", "Mine").go("Upload")
    cases = {
        "empty.csv": (b"", "empty"),
        "photo.png": (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "picture"),
        "three.csv": (b"flow\n1\n5\n3\n", "Too few values"),
        "constant.csv": (b"flow\n" + b"2.5\n" * 20, "are equal"),
    }
    for name, (data, message) in cases.items():
        (tmp_path / name).write_bytes(data)
        user.upload(tmp_path / name).sees(message).sees("100-year level is 41.8 m")
    user.go("Return levels").sees("Mine")


def test_pasted_cells(user):
    user.click("Paste cells")
    cells = "\n".join(f"{1990 + i}\t{50 + (i * 37) % 41},5" for i in range(25))
    user.page.get_by_label("Cells copied from a spreadsheet").fill(f"Year\tFlow (m3/s)\n{cells}")
    user.click("Read the cells").sees("25 annual maxima").sees("m³/s")


@pytest.mark.parametrize("name", PAGES)
def test_each_page_opens_on_a_cold_server(tmp_path, name):
    with serve(tmp_path, forked=True) as (url, _), open_socket(url) as socket:
        client = Client(socket)
        client.run(name)
    assert (client.title, client.found_page) == (f"{PAGES[name]} · Highwater", True)
    assert client.find("heading")


def test_by_keyboard_alone_to_a_report_that_follows_the_settings(user):
    user.tab_to("Open an example").press("Enter").press("ArrowDown", "Enter").sees("this is rain")
    user.tab_to("Fit").press("Enter").tab_to("Model").press("Control+a", *"Gumb").press("Enter")
    user.sees("Gumbel fitted").tab_to("Keep this fit").press("Enter")
    user.tab_to("Plots").press("ArrowRight", "ArrowRight", "Space").sees("Standard error")
    user.tab_to("Return levels").press("Enter").tab_to("Interval settings").press("Enter")
    user.tab_to("Confidence (%)").press("Control+a", *"90", "Enter").press("Escape")
    answer = user.sees("90% interval").main.get_by_role("heading", level=3).inner_text()
    user.tab_to("Report").press("Enter").sees("Your notes").tab_to("Your notes").tab_to("Report")
    with user.page.expect_download() as started:
        user.press("Enter")
    assert answer.replace("\u2060", "") in started.value.path().read_text(encoding="utf-8")
