"""The public names and their signatures are a promise; the docs' examples must run."""

import doctest
import inspect
import re
import shlex

import pytest

import evtcore as evt
from tests.helpers import ROOT
from tests.test_cli import run

MANUAL = (ROOT / "docs/python.md").read_text(encoding="utf-8")


def signatures():
    lines = []
    for name in sorted(evt.__all__):
        member, bare = getattr(evt, name), inspect.Parameter.empty
        if inspect.isfunction(member):
            parameters = [
                p.replace(annotation=bare) for p in inspect.signature(member).parameters.values()
            ]
            name += str(inspect.Signature(parameters))
        lines.append(name)
    return lines


def test_the_public_interface_is_pinned():
    """A line may be added, or gain an optional argument at its end. Nothing else may change."""
    assert (
        signatures()
        == (ROOT / "tests/files/interface.txt").read_text(encoding="utf-8").splitlines()
    )
    assert [name for name in evt.__all__ if f"`{name}`" not in MANUAL] == []


def test_the_python_examples(monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = doctest.DocTestParser().get_doctest(MANUAL, {}, "python.md", None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert (result.failed, result.attempted > 10) == (0, True)


@pytest.mark.parametrize("command", re.findall(r"(?m)^evtcore (.*)", MANUAL))
def test_the_command_examples(command, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    result = run(*(ROOT / word if "/" in word else word for word in shlex.split(command)))
    assert result.exit_code == 0, result.output
