from tests.helpers import gev


def test_a_question_then_corrections(user, tmp_path):
    flows = gev(30).round(1)
    flows[7] = 9000
    rows = [f"{1980 + i};{flow};{flow / 50:.2f}" for i, flow in enumerate(flows)]
    (tmp_path / "alder.csv").write_text("\n".join(["Alder Creek", "year;flow;level", *rows]))
    user.upload(tmp_path / "alder.csv").sees("several series").click("Read it so")
    user.sees("far above every other value").click("Raw lines").sees("1987;9000.0")
    user.click("Correct").click("Exclude it").sees("29 annual maxima")
    user.page.get_by_label("Unit", exact=True).fill("L/s")
    user.type("Use from", 1990).sees("20 annual maxima").sees("L/s")
    user.click("Read differently").choose("Series", "level").click("Read again").sees(
        "100-year level"
    )
    user.sees("Go back to alder")
