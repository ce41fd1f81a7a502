import json

import pytest
from click.testing import CliRunner

from evtcore.cli.main import main
from tests.helpers import DATA


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_fit_prints_the_answer():
    assert "The 100-year level is 40.72 m" in run("fit", DATA / "zambezi.csv").output


def test_fit_as_json():
    result = json.loads(
        run("fit", DATA / "eagle_creek.csv", "--threshold", 5, "--period", 50, "--json").output
    )
    assert (result["model"], result["unit"], result["return_levels"][0]["period"]) == (
        "gpd",
        "m³/s",
        50,
    )
    assert "short_record" in {caution["code"] for caution in result["cautions"]}


@pytest.mark.parametrize(
    ("text", "message"), [("", "empty"), ("year,a,b\n2000,5,7\n2001,6,2\n", "--column")]
)
def test_bad_input_is_a_message(tmp_path, text, message):
    (tmp_path / "gauge.csv").write_text(text)
    result = run("fit", tmp_path / "gauge.csv")
    assert (result.exit_code, message in result.output) == (1, True)
