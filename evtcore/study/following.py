"""From a recipe to its sample and its fit, on a study's record as it now stands."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from evtcore.analysis import fitting
from evtcore.analysis.mixtures import fit_mixture
from evtcore.errors import EvtError
from evtcore.estimation.design import covariate_names
from evtcore.inference.fit import Fit
from evtcore.samples.blocks import block_extremes
from evtcore.samples.peaks import peaks_over_threshold
from evtcore.samples.populations import split_populations
from evtcore.samples.sample import Sample
from evtcore.study.recipes import Recipe

if TYPE_CHECKING:
    from evtcore.study.study import Study

_CHOSEN_YEARS = "include", "exclude"


def sample(study: "Study", recipe: Recipe) -> Sample:
    if recipe.sample in ("mixture", "parts"):
        return fit(study, recipe).sample
    if recipe.population:
        whole, name = sample(study, replace(recipe, population={})), recipe.population["name"]
        found = study.memo(split_populations, whole, **recipe.split)
        if name not in found:
            raise EvtError(f"The population {name} has no flood left. Split the record again.")
        return found[name]
    record = study.over(recipe.duration)
    if recipe.sample == "peaks":
        return study.memo(peaks_over_threshold, record, **recipe.settings)
    return study.memo(block_extremes, record, **block_settings(study, recipe))


def block_settings(study: "Study", recipe: Recipe) -> dict[str, Any]:
    """Without choices about years that an edit has since removed."""
    settings = dict(recipe.settings)
    if isinstance(settings.get("bounds"), dict):
        settings["bounds"] = study.within_edits(settings["bounds"])
    if study.edits and any(map(settings.get, _CHOSEN_YEARS)):
        cut = {name: value for name, value in settings.items() if name not in _CHOSEN_YEARS}
        every = study.memo(block_extremes, study.over(recipe.duration), **cut)
        present = every.table["value"].dropna().index
        for name in _CHOSEN_YEARS:
            settings[name] = [label for label in settings.get(name, ()) if label in present]
    return settings


def fit(study: "Study", recipe: Recipe) -> Fit:
    if recipe.sample == "parts":
        combine, options = recipe.combiner
        fits = {name: fit(study, each) for name, each in recipe.parts.items()}
        return study.memo(combine, fits, **options)
    if recipe.sample == "mixture":
        return study.memo(fit_mixture, study.over(recipe.duration), **recipe.settings)
    drawn, options = sample(study, recipe), recipe.options
    if names := covariate_names([*options.get("loc", ()), *options.get("scale", ())]):
        options = options | {"covariates": study.yearly_covariates(drawn, names)}
    return study.memo(fitting.fit, drawn, **options)
