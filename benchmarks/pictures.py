"""Retakes the manual's pictures, by doing the guide's worked job in a browser.

It prints what each page says, to check the guide's figures against.
"""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from tests.browser.driver import ROOT, User, launch, serve

WIDTH = 1200


def save(page: Page, name: str, top: float, bottom: float, width: int = WIDTH) -> None:
    page.mouse.move(0, 0)
    page.wait_for_timeout(600)
    shot = page.screenshot(clip={"x": 0, "y": top, "width": width, "height": bottom - top})
    picture = Image.open(io.BytesIO(shot)).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    picture.save(ROOT / "docs" / f"{name}.png", optimize=True)


def save_down_to(user: User, name: str, figure: str) -> None:
    """From the top of the page to the foot of that figure."""
    box = user.main.get_by_label(figure).first.bounding_box()
    assert box, figure
    save(user.page, name, 0, box["y"] + box["height"] + 8)
    print(f"--- {name}", user.main.inner_text(), sep="\n")


def worked_job(user: User, folder: Path) -> None:
    user.open().click("Zambezi at Katima Mulilo")
    save_down_to(user, "first-answer", "Frequency curve")
    user.go("Explore").click("Stable in time?")
    save_down_to(user, "guide-explore", "The record and its extremes")
    user.go("Fit").click("Keep this fit")
    user.choose("Estimator", "Maximum likelihood").click("Keep this fit")
    user.go("Return levels").click("Design life").type("Critical level", 42)
    save_down_to(user, "guide-levels", "Frequency curves")
    user.go("Report").type("Title", "Embankment at Katima Mulilo")
    reason = user.page.get_by_label("Why you adopted this fit")
    reason.fill("Thirty-nine years are too few to trust the limit of 41.2 m that likelihood finds.")
    reason.blur()
    user.settle()
    report = Path(shutil.copy(user.download("Report"), folder / "report.html"))
    page = user.context.new_page()
    page.set_viewport_size({"width": 860, "height": 1400})
    page.goto(report.as_uri())
    box = page.locator("#first").bounding_box()
    assert box
    save(page, "guide-report", 0, box["y"] + box["height"] + 8, 860)


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        serve(folder) as (url, _),
        sync_playwright() as playwright,
    ):
        worked_job(User(launch(playwright), url, (WIDTH, 1600), draw_once=False), Path(folder))


if __name__ == "__main__":
    main()
