from evtcore.classroom.cases import CASES
from pages.views.classroom.lessons import DEMOS


def test_every_demonstration_responds_and_its_link_carries_it(server, user):
    user.go("Classroom")
    for name, demo in DEMOS.items():
        before = user.choose("Topic", demo.title).sees(demo.question).main.inner_text()
        if name == "limits":
            user.choose("Parent", "Pareto")
        else:
            user.page.get_by_role("slider").last.press("ArrowLeft")
            user.page.wait_for_url(f"**{name}_**")
        assert user.settle().main.inner_text() != before
    notice = user.type("Seed", 7).main.locator("h5").inner_text()
    user.page.wait_for_url("**seed=7**", timeout=10_000)
    link = user.page.url.removeprefix(server + "/")
    user.context.clear_cookies(name="highwater")  # so the link is all that the pupil has
    assert user.open(link).main.locator("h5").inner_text() == notice


def test_the_lab_and_every_case(user):
    user.go("Classroom").choose("Topic", "Simulation lab").sees("least root mean square error")
    user.choose("Replicates", "200").click("Measure coverage too (slower)").sees("Coverage")
    user.choose("Topic", "Worked cases")
    for title in CASES:
        assert user.click(title).main.get_by_role("heading", name=title).count() == 1
    user.go("Return levels").sees("Eagle Creek")


def test_the_papers_own_tables_and_pictures(user):
    user.example("Simulated river").go("Explore").sees("kurtosis")
    user.click("Stable in time?").sees("ADF, daily values")
    user.go("Fit").choose("Estimator", "likelihood").click("Bootstrap").sees("1,000 refits")
    user.go("Classroom").choose("Topic", "Simulation lab").sees("Shape").click("More").click(
        "Gumbel"
    )
    assert not user.page.get_by_text("Shape", exact=True).count()
