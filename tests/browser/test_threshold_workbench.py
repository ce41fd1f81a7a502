import pytest


def test_a_capped_reservoir(user):
    user.example("capped reservoir").go("Threshold").sees("expected quantile discrepancy")
    assert "mean_excess" in user.click("The numbers").download("CSV").read_text(encoding="utf-8")
    user.type("Threshold", 100).click("Is it capped?").sees("The tail is cut off")
    user.type("Critical level", 105.5).sees("105.5 m is passed with a yearly chance")
    user.click("Keep this fit").click("Events").sees("The extremal index is")
    user.go("Return levels").sees("Truncated GPD, peaks above 100")


def test_a_mixtures_threshold_is_adopted(user):
    user.example("Eagle Creek").go("Threshold").click("Mixtures").click("Keep this fit")
    user.page.get_by_role("button", name="Adopt its threshold").click()
    user.sees("your own choice").go("Return levels").sees("Gamma–GPD mixture")


@pytest.mark.parametrize(
    ("name", "words"),
    [("zambezi_victoria_falls_daily.csv", "peaks add little"), ("nrfa_37020.PT", "a year.")],
)
def test_defaults_on_real_records(shared, user, name, words):
    user.upload(shared / "files" / name).go("Threshold").sees(words).sees("Peaks a year")
