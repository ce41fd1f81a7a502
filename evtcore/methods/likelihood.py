"""Maximum likelihood for the extreme value models."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from evtcore import works
from evtcore.arrays import Floats
from evtcore.cautions import GRAVE, Caution
from evtcore.errors import NoEstimateError
from evtcore.estimation.covariate_fit import coefficient_names, coefficients
from evtcore.estimation.design import Design
from evtcore.estimation.moments import Parameters
from evtcore.estimation.optimum import Effort, Status
from evtcore.estimation.solution import Solution, solve_maxima
from evtcore.estimation.specification import Specification
from evtcore.inference.fit import Fit, Method
from evtcore.inference.intervals.base import LevelInterval, ParameterInterval
from evtcore.inference.intervals.bootstrap import Bootstrap
from evtcore.inference.intervals.delta import Delta
from evtcore.inference.intervals.expected import ExpectedInformation
from evtcore.inference.intervals.profile import Profile
from evtcore.inference.intervals.resampling import Resampling
from evtcore.inference.intervals.rstar import RStar
from evtcore.inference.intervals.threshold import ThresholdBootstrap
from evtcore.inference.limits import Interval, level_limits, rstar_limits
from evtcore.inference.periods import yearly_rate
from evtcore.methods import solving
from evtcore.methods.estimates import dry_years_decide, refitted, reported
from evtcore.methods.lmoments import LMoments
from evtcore.models.distribution import Distribution
from evtcore.models.family import Family
from evtcore.models.likelihood import Slopes
from evtcore.samples.sample import Peaks, Sample

# Below this size the likelihood can have two interior maxima.
SMALL_SAMPLE = 30


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LikelihoodFit(Fit):
    solution: Solution

    @property
    def at_bound(self) -> bool:
        return not self.solution.interior[0]

    def under(self, slopes: Slopes) -> Distribution:
        return solving.distributions(self.specification, self.solution, slopes).at(0)


def solution_of(fit: Fit) -> Solution:
    assert isinstance(fit, LikelihoodFit)
    return fit.solution


class ByLikelihood(Method):
    """The name that every likelihood's maximum goes by."""

    name = "mle"
    label = "maximum likelihood"
    title = "Maximum likelihood"
    by_likelihood = True

    def references(self, fit: Fit) -> Iterable[str]:
        return [works.COLES]


class MaximumLikelihood(ByLikelihood):
    def refusal(self, family: Family, sample: Sample, varying: Collection[str] = ()) -> str | None:
        if family.truncated:
            return "A cap has a likelihood of its own."
        return solving.refusal(family, sample, varying)

    def solve(self, spec: Specification) -> Solution:
        effort: Effort = "thorough" if len(spec.sample.array) < SMALL_SAMPLE else "usual"
        solution = solving.solve(spec, spec.observed, effort)
        if solution.optimum.status[0] == Status.NONE.value:
            raise NoEstimateError(_why_none(spec))
        return solution

    def fit(self, spec: Specification) -> Fit:
        solution = self.solve(spec)
        distribution = spec.with_zeros(solving.distributions(spec, solution), spec.observed).at(
            (0, 0)
        )
        if spec.design is not None:
            if np.isnan(distribution.scale):
                raise NoEstimateError(
                    f"The model gives no peaks at all {spec.design.condition}. Stay nearer to the "
                    "record."
                )
            params, errors = _coefficients(spec, spec.design, solution)
        else:
            if spec.family.includes_rate:
                solution = solution.with_count(spec.sample.per_year)
            errors = {}
            if solution.regular[0]:
                errors = solution.standard_errors(spec.family, solution.covariance()[0])
            params, errors = reported(spec, distribution, errors)
        nll = float(solution.nll[0])
        if spec.zeros_apart:
            dry, wet = (spec.observed == 0).sum(), (spec.observed != 0).sum()
            nll -= float(dry * np.log(distribution.zeros) + wet * np.log1p(-distribution.zeros))
        return LikelihoodFit(
            specification=spec,
            fitted_by=self,
            params=params,
            std_errors=errors,
            nll=nll,
            distribution=distribution,
            solution=solution,
        )

    def estimate(self, spec: Specification, effort: Effort, rows: Floats) -> Parameters:
        found = solving.solve(spec, rows, effort)
        return found.loc, found.scale, found.shape

    def refit(
        self, fit: Fit, rows: Floats, slopes: Slopes | None, exposure: Floats | None
    ) -> Distribution:
        spec = fit.specification
        # Among hundreds of simulations, a rare shallow optimum is not worth ten times the work.
        effort: Effort = "quick" if len(rows) > 150 and exposure is None else "usual"
        if spec.design is None:
            return refitted(spec, partial(self.estimate, spec, effort), rows)
        return solving.distributions(spec, solving.solve(spec, rows, effort, exposure), slopes)

    def intervals(self, fit: Fit) -> tuple[LevelInterval, ...]:
        solution = solution_of(fit)
        analytic = RStar(solution), Profile(solution), Delta(solution)
        if fit.design is not None:
            # Resampled years would lose their covariates, and simulated peaks keep their dates.
            return analytic if fit.family.includes_rate else (*analytic, Bootstrap())
        if fit.sample.is_bounded:  # r* needs each value's derivative, and years are not alike
            return *analytic[1:], Bootstrap()
        if dry_years_decide(fit):
            return Bootstrap(), Resampling()
        if isinstance(fit.sample, Peaks) and fit.family.has_shape:
            return *analytic, Bootstrap(), Resampling(), ThresholdBootstrap(RStar(solution))
        return *analytic, Bootstrap(), Resampling()

    def parameter_intervals(self, fit: Fit) -> tuple[ParameterInterval, ...]:
        solution = solution_of(fit)
        analytic: tuple[ParameterInterval, ...] = Profile(solution), Delta(solution)
        if fit.design is not None:
            return analytic
        if fit.sample.is_bounded:
            return *analytic, Bootstrap()
        if np.ndim(solution.problem.bounds) == 0:  # a plain sample, whose information is known
            analytic = *analytic, ExpectedInformation(solution)
        return *analytic, Bootstrap(), Resampling()

    def cautions(self, fit: Fit) -> Iterator[Caution]:
        shape = solution_of(fit).shape[0]
        if fit.at_bound:
            yield Caution(
                "shape_at_bound",
                "The likelihood has no interior maximum: this is a boundary fit with the shape "
                "held at -1, which puts the limit at the most extreme value seen. Do not trust it "
                "beyond the record.",
                GRAVE,
            )
        elif shape <= -0.5:
            yield Caution(
                "short_tail",
                f"The shape is {shape:.2f}, at or below -0.5: the tail ends abruptly. Standard "
                "errors and symmetric intervals do not hold there, so they are withheld.",
            )
        yield from self.second_opinion(fit)

    def second_opinion(self, fit: Fit) -> Iterator[Caution]:
        sample, spec = fit.sample, fit.specification
        if fit.design or not fit.family.has_shape or LMoments().refusal(fit.family, sample):
            return
        chance = sample.probability(yearly_rate(100))[0]
        other = float(LMoments().distributions(spec, spec.observed).level(chance)[0, 0])
        own, middle = float(fit.level(chance)), float(np.median(sample.array))
        # Heights above the median, so that the gauge's datum plays no part.
        if abs(own - other) > 0.4 * max(abs(own - middle), abs(other - middle)):
            yield Caution(
                "methods_disagree",
                # A difference, since each level is shown elsewhere with its own interval's digits.
                "Estimators disagree: L-moments put the 100-year level about "
                f"{sample.record.amount(abs(own - other), 2)} "
                f"{'lower' if other < own else 'higher'} than likelihood does. The record does "
                "not settle it.",
                GRAVE,
            )

    def limits_at_once(self, fits: Sequence[Fit], rate: Floats) -> dict[int, Interval]:
        plain = {position: fit for position, fit in enumerate(fits) if _is_plain(fit)}
        if not plain:
            return {}
        maxima = np.full((len(plain), max(fit.n for fit in plain.values())), np.nan)
        for values, fit in zip(maxima, plain.values(), strict=True):
            values[: fit.n] = fit.sample.array
        h = np.log([[fit.sample.per_year] for fit in plain.values()] / rate)
        limits = level_limits(solve_maxima(maxima, fits[0].family.has_shape), h, rstar_limits, 0.95)
        return dict(zip(plain, map(Interval, *limits), strict=True))


def _is_plain(fit: Fit) -> bool:
    """Whether it is a regular fit to maxima alone."""
    sample = fit.sample
    maxima_alone = sample.tail == "high" and sample.r == 1 and sample.cutoff is None
    more = sample.history or sample.is_bounded or fit.zeros_apart or fit.design or fit.allowance
    return maxima_alone and not more and fit.n >= 20 and bool(solution_of(fit).regular[0])


def _coefficients(
    spec: Specification, design: Design, solution: Solution
) -> tuple[dict[str, float], dict[str, float]]:
    """The intercepts and slopes, and their standard errors."""
    sign, theta = spec.sample.sign, solution.optimum.theta
    names = coefficient_names(design, spec.family.parameters)
    stepped = coefficients(design, solution, theta + 1e-20j * np.eye(theta.shape[1]), sign)
    jacobian = stepped.imag.T * 1e20
    covariance = np.where(solution.regular[0], solution.covariance()[0], np.nan)
    errors = np.sqrt(np.vecdot(jacobian @ covariance, jacobian))
    values = coefficients(design, solution, theta, sign)[0]
    return dict(zip(names, values.tolist(), strict=True)), dict(
        zip(names, errors.tolist(), strict=True)
    )


def _why_none(spec: Specification) -> str:
    sample = spec.sample
    if spec.design is not None:
        return (
            f"No maximum-likelihood estimate exists with {spec.design.label}, "
            f"{spec.design.condition}: the shape runs to a bound, or the scale to zero. "
            "Use fewer terms, or a model without a shape."
        )
    maxima = sample.sign * sample.array
    ties = int((maxima == maxima.min()).sum())
    end = "smallest" if sample.tail == "high" else "largest"
    cause = f" The {end} value is tied {ties} times, which can cause this." if ties > 1 else ""
    other = "" if LMoments().refusal(spec.family, sample) else ", and so do L-moments"
    return (
        f"No maximum-likelihood estimate of the {spec.family.label} exists for these "
        f"{len(maxima)} values: the likelihood keeps rising as the shape grows.{cause} The "
        f"recommended method always answers{other}."
    )
