import pytest


@pytest.mark.parametrize(
    "name", ["grdc_zambezi_katima_daily.txt", "dws_limpopo_beitbridge_peaks.csv"]
)
def test_from_upload_to_a_ladder_and_a_design_life_level(shared, user, name):
    user.upload(shared / "files" / name)
    if "limpopo" in name:
        user.choose("Your answer", "Level").click("Read it so")
    user.go("Explore").click("Covariates").upload(shared / "files/noaa_soi.txt")
    user.choose("Mean to", "February").sees("Correlation month by month").click(
        "Add this covariate"
    )
    user.go("Fit").click("Ladder of trends").sees("With SOI Oct–Feb")
    user.choose("Rung", "Trend and SOI").click("Keep this rung").go("Return levels")
    user.type("In the year", 2030).click("Design life").sees(
        "in the years 2030 to 2079, design for"
    )
    user.sees("carried beyond the record")


def test_a_proposed_r_and_a_comparison(user):
    user.example("Simulated river").go("Fit").click("Keep this fit").choose("Sample", "r largest")
    user.click("Choosing r").sees("Proposed r:").click("Keep this fit")
    user.click("Which predicts best?").sees("Scored on")
