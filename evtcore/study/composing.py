"""From a study's settings to a recipe, with every open choice made."""

import inspect
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from evtcore.analysis.fitting import fit
from evtcore.errors import require_choice
from evtcore.methods.bulletin17c import Bulletin17C
from evtcore.samples.perception import NONE, PROPOSED
from evtcore.samples.populations import split_populations
from evtcore.samples.thresholds import peak_pool
from evtcore.study.recipes import USUAL_MODELS, Recipe, SampleKind

if TYPE_CHECKING:
    from evtcore.study.study import Study

Settings = dict[str, Any]
_OPTIONS_OF_FIT = list(inspect.signature(fit).parameters)[1:]


def recipe(study: "Study", kind: SampleKind, options: Settings) -> Recipe:
    require_choice("kind", kind, USUAL_MODELS)
    for name in options:
        require_choice("An option of fit", name, _OPTIONS_OF_FIT)
    if kind == "mixture":
        settings = {**study.mixture, "years": study.peaks.get("years")}
        return Recipe(kind, settings, {}, study.duration)
    options = study.rating_in_force | options
    if kind == "peaks":
        return Recipe(kind, _peaks(study), options, study.duration)
    if needs_bounds := options.get("method") == Bulletin17C.name:
        options = {"model": "log_pearson3", **study.bulletin17c, **options}
    return Recipe(kind, _blocks(study) | _bounds(study, needs_bounds), options, study.duration)


def exact_blocks(study: "Study") -> Recipe:
    return Recipe("blocks", _blocks(study) | _no_bounds(study), {}, study.duration)


def populations(study: "Study", options: Settings) -> Recipe:
    settings = {name: value for name, value in _blocks(study).items() if name != "history"}
    each = Recipe("blocks", settings | _no_bounds(study), options, study.duration)
    split = replace(each, population=study.populations).split
    parts = {
        name: replace(each, population={"name": name, **study.populations})
        for name in study.memo(split_populations, study.sample(each), **split)
    }
    return Recipe("parts", {}, {"method": "populations"}, parts=parts)


def _peaks(study: "Study") -> Settings:
    settings = {
        "years": None,
        "year_start": study.blocks.get("year_start"),
        **study.peaks,
        "tail": study.tail,
    }
    if settings.get("threshold") is None:
        settings |= {"threshold": study.proposal().threshold, "run": study.proposal().run}
    elif settings.get("run") is None:
        settings["run"] = study.memo(peak_pool, study.series, "auto", study.tail).run
    return settings


def _blocks(study: "Study") -> Settings:
    chosen = {name: value for name, value in study.blocks.items() if value or value == 0}
    return {**chosen, "tail": study.tail}


def _bounds(study: "Study", needed: bool) -> Settings:
    if not (needed or study.counts_bounds):
        return _no_bounds(study) if study.suits_bounds else {}
    if study.part_years and study.counts_bounds:
        given = study.bounds or study.proposed_bounds().plain()
        return {"bounds": given | {"part_years": True}}
    return {"bounds": study.bounds or PROPOSED} if study.bounds or not needed else {}


def _no_bounds(study: "Study") -> Settings:
    return {"bounds": NONE} if "bounds" in study.record.stated else {}
