"""From a file to a study with its first answer, as one piece of work that a worker can take."""

import contextlib
from dataclasses import replace
from typing import Any

from evtcore.diagnostics.summary import outline, overview
from evtcore.errors import EvtError
from evtcore.inference.levels import return_levels
from evtcore.records.record import Record
from evtcore.records.suspects import suspect_values
from evtcore.study import bounds
from evtcore.study.examples import example_file
from evtcore.study.figures import curve_of, shared_figure
from evtcore.study.memo import Memo
from evtcore.study.origin import Origin
from evtcore.study.study import Study
from evtcore.study.thresholds import scan


def study_of(origin: Origin, title: str = "") -> Study:
    memo = Memo()
    record, read, results = memo(
        first_results, origin.data, origin.file_name, origin.options, title
    )
    memo.adopt(results)
    return Study(record, read, memo=memo)


def first_results(
    data: bytes, file_name: str, options: dict[str, Any], title: str
) -> tuple[Record, Origin, list[tuple[Any, Any]]]:
    """Its arguments are plain, so that a memo knows the same file again."""
    record, origin = Origin(data, file_name, options).read()
    study = Study(replace(record, name=title or record.name))
    with contextlib.suppress(EvtError):  # the page will meet the same refusal, and show it
        for function in (outline, overview, suspect_values):
            study.memo(function, study.record)
        fit = study.fit(study.first_recipe())
        _ = fit.cautions, curve_of(study, fit), bounds.offer(study)
        study.memo(return_levels, fit, [study.period])
        shared_figure(study, {fit.label: fit}, mark=study.period).to_dict()
    return study.original, origin, study.memo.results()


def rehearse() -> None:
    """The usual first steps on an example, so that a crowd does not wait for imports and tables."""
    scan(study_of(Origin(*example_file("simulated_river.csv"))))
