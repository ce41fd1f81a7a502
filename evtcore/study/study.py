"""A Study: one record, the choices made about it, and its named fits."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, TypeVar

import pandas as pd

from evtcore.diagnostics.threshold_choice import ThresholdChoice, choose_threshold
from evtcore.errors import EvtError, require_choice, require_count, require_kind, require_number
from evtcore.estimation.gauge_priors import ShapePrior
from evtcore.inference import conditions
from evtcore.inference.fit import Fit
from evtcore.inference.periods import USUAL_PERIODS
from evtcore.methods.bulletin17c import Bulletin17C
from evtcore.methods.catalog import METHODS
from evtcore.plots.paper import LEVEL_AXES, PAPERS
from evtcore.records.bounds import Bounds
from evtcore.records.edits import edit
from evtcore.records.quantities import quantity_of
from evtcore.records.record import Record, as_record
from evtcore.samples.covariates import yearly_covariate
from evtcore.samples.durations import over_days
from evtcore.samples.perception import propose_bounds
from evtcore.samples.sample import Blocks, Sample, Tail
from evtcore.study import composing, following
from evtcore.study.conversion import converted
from evtcore.study.cover import checked_cover
from evtcore.study.memo import Memo
from evtcore.study.origin import Origin
from evtcore.study.recipes import Recipe, SampleKind
from evtcore.study.reporting import Reporting

LONGEST_LIFE = 10_000
T = TypeVar("T")


@dataclass(frozen=True)
class Covariate:
    """A series, and the months of it that count."""

    record: Record
    months: tuple[int, int] | None = None
    lag: int = 0


def setting(default: T) -> T:
    """A field that the study file keeps. A file without it gives the default."""
    return field(default_factory=lambda: copy.deepcopy(default), metadata={"default": default})


@dataclass(eq=False)
class Study:
    """One record, the choices made about it, and its named fits.

    Fits are kept as recipes, so that they follow a correction to the record.

    Args:
        original: A record, a Series or an array.

    Example:
        >>> study = evt.Study(record)
        >>> study.keep(study.recipe(model="gumbel"), "Gumbel")
        'Gumbel'
        >>> list(evt.open_study(evt.save_study(study)).recipes)
        ['Gumbel']
    """

    original: Record
    origin: Origin | None = None
    edits: dict[str, Any] = setting({})
    tail: Tail = setting("high")
    blocks: dict[str, Any] = setting({})
    peaks: dict[str, Any] = setting({})
    mixture: dict[str, Any] = setting({})
    duration: dict[str, Any] = setting({})
    bounds: dict[str, Any] = setting({})  # as edited; if empty, those proposed
    use_bounds: bool | None = setting(None)  # in other fits too; by default if the file states them
    part_years: bool = setting(False)  # whether their maxima are then lower bounds
    rating: dict[str, float] = setting({})  # rating_limit and rating_error, for `fit`
    populations: dict[str, Any] = setting({})  # seasons or labels, for `split_populations`
    bulletin17c: dict[str, Any] = setting({})  # its arguments of `fit`
    idf: dict[str, Any] = setting({})  # curves over durations, as `Idf` reads them
    first_answer: dict[str, Any] = setting({"method": "recommended"})  # arguments of `fit`
    quantity: str = setting("")  # as the user named it, for a method that asks
    shape_prior: dict[str, Any] = setting({})  # from neighbouring stations, for `fit`
    shape_prior_for: dict[str, Any] = setting({})  # the extremes that it was set for
    threshold_rule: str = setting("recommended")
    period: float = setting(100)
    periods: list[float] = setting(list(USUAL_PERIODS))
    plotting_position: str = setting("gringorten")
    paper: str = setting("gumbel")  # or "normal" or "log"
    level_axis: str = setting("auto")  # or "linear" or "log"
    critical_level: float | None = setting(None)  # such as a dam's crest, in the record's unit
    critical_tail: str = setting("")  # the extremes that it was set for; if empty, `tail`
    life: int = setting(50)  # years
    accepted_risk: float = setting(0.1)  # over that life
    cover: dict[str, str] = setting({})  # of the report: title, project, author, date and reason
    notes: str = setting("")
    reporting: Reporting = field(default_factory=Reporting)
    covariates: dict[str, Covariate] = field(default_factory=dict)
    recipes: dict[str, Recipe] = field(default_factory=dict)
    changes: list[str] = field(default_factory=list)  # since it was saved
    memo: Memo = field(default_factory=Memo, repr=False)

    def __post_init__(self) -> None:
        self.original = as_record(self.original)
        require_choice("paper", self.paper, PAPERS)
        require_choice("level_axis", self.level_axis, LEVEL_AXES)
        self.first_answer = Recipe(self.usual_sample, {}, self.first_answer).options
        check_questions(self)
        checked_cover(self.cover)
        Bounds.of(self.bounds)
        for name in self.rating:
            require_choice("A key of rating", name, ("rating_limit", "rating_error"))
        for name in self.bulletin17c:
            require_choice("An option of Bulletin 17C", name, [f.name for f in fields(Bulletin17C)])
        if self.shape_prior:
            ShapePrior.of(self.shape_prior)
            self.shape_prior_for = self.shape_prior_for or self._extremes

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if name == "shape_prior" and "memo" in vars(self):  # once every field is there
            self.shape_prior_for = self._extremes if value else {}

    def __copy__(self) -> "Study":
        settings = {
            f.name: copy.copy(getattr(self, f.name))
            for f in fields(self)
            if f.name not in ("original", "origin")
        }
        settings["memo"] = Memo()
        return replace(self, **settings)

    @cached_property
    def record(self) -> Record:
        """The record as read, with the user's edits."""
        return self.memo(edit, self.original, **self.edits)

    def apply_edits(self, edits: dict[str, Any]) -> None:
        self.record = self.memo(edit, self.original, **edits)
        self.edits = edits

    def convert(self, unit: str | None = None, *, datum: float = 0.0) -> None:
        """Convert the record, and every level set so far. If a kept fit cannot follow, nothing is.

        Args:
            unit: As for `convert`.
            datum: Likewise; it is added to the values as they now stand.
        """
        vars(self).update(vars(converted(self, unit, datum)))

    @property
    def series(self) -> Record:
        """The record that samples are now drawn from."""
        return self.over(self.duration)

    def over(self, duration: dict[str, Any]) -> Record:
        return self.memo(over_days, self.record, **duration) if duration else self.record

    def set_history(self, history: dict[str, Any] | None) -> None:
        """Use these historical floods, unless they are refused."""
        recipe = self.recipe("blocks")
        self.sample(replace(recipe, settings=recipe.settings | {"history": history}))
        self.blocks["history"] = history

    def set_bounds(self, bounds: dict[str, Any]) -> None:
        """Use these periods and intervals, unless they are refused. Empty is the proposal."""
        if bounds:
            bounds, recipe = Bounds.of(bounds).plain(), self.recipe("blocks")
            if self.within_edits(bounds) != bounds:
                raise EvtError(
                    "A period or an interval reaches outside the years that the record was cut "
                    "to. Shorten it, or keep more of the record."
                )
            self.sample(replace(recipe, settings=recipe.settings | {"bounds": bounds}))
        self.bounds = bounds

    def within_edits(self, bounds: dict[str, Any]) -> dict[str, Any]:
        """Cut as the record is, or a year whose flood was cut off would pass as a quiet one."""
        span: dict[str, Any] = {name: self.edits.get(name) for name in ("start", "end")}
        if all(time is None for time in span.values()):
            return bounds
        return dict(
            edit(replace(self.original, stated={"bounds": bounds}), **span).stated["bounds"]
        )

    @property
    def usual_sample(self) -> SampleKind:
        """Blocks; but a list of peaks misses the quiet years, so it is taken as peaks."""
        return "peaks" if self.original.kind == "peaks" else "blocks"

    @property
    def suits_peaks(self) -> bool:
        return self.record.kind != "annual" and bool(self.record.years or self.peaks.get("years"))

    @property
    def suits_mixtures(self) -> bool:
        every_value = self.record.kind in ("series", "undated")
        return self.suits_peaks and every_value and self.tail == "high"

    def recipe(self, kind: SampleKind | None = None, **options: Any) -> Recipe:
        """The current settings, with every open choice made.

        Args:
            kind: "blocks", "peaks" or "mixture"; by default peaks for a list of them, else blocks.
            **options: Arguments of `fit`, such as model="gumbel".
        """
        return composing.recipe(self, kind or self.usual_sample, options)

    def exact_blocks(self) -> Blocks:
        """The block extremes as now set, without bounds."""
        blocks = self.sample(composing.exact_blocks(self))
        assert isinstance(blocks, Blocks)
        return blocks

    def proposed_bounds(self, regulated: bool | None = None) -> Bounds:
        return self.memo(propose_bounds, self.exact_blocks(), regulated)

    @property
    def suits_bounds(self) -> bool:
        return self.tail == "high" and self.blocks.get("block") != "month"

    @property
    def counts_bounds(self) -> bool:
        wanted = "bounds" in self.record.stated if self.use_bounds is None else self.use_bounds
        return self.suits_bounds and bool(wanted)

    @property
    def suits_rating(self) -> bool:
        """A mean over days was not read from one point of the rating curve."""
        return self.tail == "high" and not self.duration

    @property
    def rating_in_force(self) -> dict[str, float]:
        return dict(self.rating) if self.suits_rating else {}

    def first_recipe(self) -> Recipe:
        """That of the first answer, which stands until a fit is kept."""
        return self.recipe(**self.with_assumptions(self.first_answer))

    @property
    def _extremes(self) -> dict[str, Any]:
        """The settings that decide whose tail is meant."""
        return {
            "tail": self.tail,
            "duration": dict(self.duration),
            "block": self.blocks.get("block") or "year",
            "season": list(self.blocks.get("season") or ()),
            "quantity": self.quantity or quantity_of(self.record),
        }

    @property
    def shape_prior_in_force(self) -> dict[str, Any]:
        """The neighbours' floods say nothing of droughts, nor of another duration or quantity."""
        applies = self.shape_prior and self.shape_prior_for == self._extremes
        return dict(self.shape_prior) if applies else {}

    def with_assumptions(self, options: dict[str, Any]) -> dict[str, Any]:
        """Arguments of `fit`, with the rating's error, and what else the method asks for."""
        method = METHODS[options["model"]][options["method"]]
        known = {"quantity": self.quantity, "shape_prior": self.shape_prior_in_force}
        asked = {name: value for name, value in known.items() if value and hasattr(method, name)}
        return options | asked | self.rating_in_force

    def populations_recipe(self, **options: Any) -> Recipe:
        """That of a fit to each of `populations`, combined.

        Args:
            **options: Arguments of `fit`, for each population.
        """
        return composing.populations(self, options)

    def average_recipe(self, names: Iterable[str], weights: Any = None) -> Recipe:
        """That of an average of kept fits. It holds their recipes, and so outlasts them.

        Args:
            names: Of kept fits.
            weights: As for `average`.
        """
        parts = {}
        for name in names:
            require_choice("A kept fit", name, self.recipes)
            parts[name] = self.recipes[name]
        return Recipe("parts", {}, {"method": "average", "weights": weights}, parts=parts)

    def proposal(self) -> ThresholdChoice:
        run = self.peaks.get("run")
        return self.memo(
            choose_threshold,
            self.series,
            run="auto" if run is None else run,
            tail=self.tail,
            rule=self.threshold_rule,
        )

    def sample(self, recipe: Recipe) -> Sample:
        return following.sample(self, recipe)

    def block_settings(self, recipe: Recipe) -> dict[str, Any]:
        return following.block_settings(self, recipe)

    def fit(self, recipe: Recipe) -> Fit:
        """The fit that a recipe gives on the record as it now stands.

        Args:
            recipe: One of `recipes`, or a new one from `recipe`.
        """
        require_kind("recipe", recipe, Recipe, "one of study.recipes, or from study.recipe()")
        return following.fit(self, recipe)

    def table_periods(self, definition: str) -> list[float]:
        """Only the mean time between events can be a year or less."""
        return [each for each in self.periods if each > 1 or definition == "ari"] or [self.period]

    def placed(self, fit: Fit) -> Fit:
        """The fit in the year, and at the covariate values, that levels are reported for."""
        return self.memo(conditions.at, fit, self.reporting.point(fit))

    def yearly_covariates(self, sample: Sample, names: Iterable[str]) -> dict[str, pd.Series]:
        chosen = {name: self.covariates[name] for name in names if name in self.covariates}
        return {
            name: self.memo(yearly_covariate, c.record, sample, c.months, c.lag)
            for name, c in chosen.items()
        }

    def kept(self) -> dict[str, Fit | EvtError]:
        """Each kept fit, or why the record as it now stands no longer allows it."""
        found: dict[str, Fit | EvtError] = {}
        for name, recipe in self.recipes.items():
            try:
                found[name] = self.fit(recipe)
            except EvtError as error:
                found[name] = error
        return found

    def reported(self) -> dict[str, Recipe]:
        """The kept fits that work, the answer first; or else the first answer."""
        working = {
            name: self.recipes[name] for name, f in self.kept().items() if isinstance(f, Fit)
        }
        return working or {self.fit(self.first_recipe()).label: self.first_recipe()}

    def keep(self, recipe: Recipe, name: str = "") -> str:
        """Keep a fit in the study, and give the name that it got.

        Args:
            recipe: From `recipe`.
            name: By default one made from the fit. A number is added if it is taken.
        """
        require_kind("recipe", recipe, Recipe, "from study.recipe()")
        require_kind("name", name, str, "text")
        stem = name = " ".join(name.split()) or self.fit(recipe).label
        number = 1
        while name in self.recipes and self.recipes[name] != recipe:
            number += 1
            name = f"{stem} ({number})"
        self.recipes[name] = recipe
        return name

    def rename(self, old: str, new: str) -> None:
        new = " ".join(new.split())
        if not new or (new != old and new in self.recipes):
            raise EvtError("A fit needs a name that no other fit has. Choose another.")
        self.recipes = {
            new if name == old else name: recipe for name, recipe in self.recipes.items()
        }


def check_questions(study: Study) -> None:
    """Refuses settings that ask nothing, and makes plain numbers of the others."""
    if study.critical_level is not None:
        study.critical_level = require_number("critical_level", study.critical_level)
    require_choice("critical_tail", study.critical_tail, ("", "high", "low"))
    study.life = require_count("life", study.life, 1, LONGEST_LIFE)
    study.accepted_risk = require_number("accepted_risk", study.accepted_risk, above=0, below=1)


SETTINGS = {each.name: each.metadata["default"] for each in fields(Study) if each.metadata}
