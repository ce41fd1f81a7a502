"""A gauge by its number, with every agency replayed on loopback."""

import sys

from tests.helpers import gev
from tests.replay import USGS_PLACE, replaying, usgs_peaks


def test_a_wrong_number_and_then_a_first_answer(user, own_server):
    with replaying() as agency:
        agency.on("id=USGS-01234567", usgs_peaks(zip(range(1980, 2020), gev(40), strict=True)))
        agency.on("items/USGS-01234567", USGS_PLACE)
        command = sys.executable, "-m", "tests.replay", str(agency.server_port)
        with own_server(command=command):
            user.click("Download by number")
            assert agency.asked == []
            user.type("Station number", "07654321").sees("no such station")
            by_hand = user.main.get_by_role("link", name="Download it by hand")
            assert by_hand.get_attribute("href").endswith("USGS-07654321/")
            user.click("Download by number").type("Station number", "01234567")
            user.sees("01234567 TEST CREEK").sees("100-year")
            user.sees("Downloaded from the US Geological Survey")
