"""Bayesian fits, on the same batched likelihood as all others."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from evtcore.arrays import Floats
from evtcore.errors import EvtError, NoEstimateError, require_choice, require_count, require_number
from evtcore.estimation import samplers
from evtcore.estimation.covariate_fit import coefficient_names, coefficients
from evtcore.estimation.design import Design
from evtcore.estimation.estimator import Estimator
from evtcore.estimation.optimum import inside_support
from evtcore.estimation.priors import Prior, make_prior
from evtcore.estimation.result import Fit
from evtcore.estimation.solution import Solution
from evtcore.models.distribution import Distribution
from evtcore.models.likelihood import LOC, SCALE, SHAPE, local_parameters
from evtcore.models.transform import reduced
from evtcore.samples.sample import Peaks
from evtcore.seeds import generator

# Under a cap, a huge scale is just a uniform distribution, so its prior must end somewhere.
WIDEST_CAPPED_SCALE = 10


@dataclass(frozen=True, eq=False, kw_only=True)
class BayesFit(Fit):
    """`params` and `std_errors` are the means and standard deviations of `posterior`'s draws."""

    posterior: pd.DataFrame = field(repr=False)  # indexed by chain and draw
    laws: Distribution = field(repr=False)  # a column, one for each draw
    theta: Floats = field(repr=False)
    prior: Prior = field(repr=False)
    sampler: str

    @property
    def description(self) -> str:
        how = "independent draws" if self.sampler == "rou" else "MCMC draws"
        return f"{super().description} ({self.prior.label} prior, {len(self.posterior):,} {how})"

    @cached_property
    def mixing(self) -> pd.DataFrame:
        """R-hat and the effective sample size of each parameter."""
        from arviz_stats.base import array_stats

        chains = {name: values.unstack().to_numpy() for name, values in self.posterior.items()}
        rows = {
            name: (float(array_stats.rhat(draws)), float(array_stats.ess(draws)))
            for name, draws in chains.items()
        }
        return pd.DataFrame(rows, ["r_hat", "effective_draws"]).T.rename_axis("parameter")

    def centred(self, design: Design) -> "BayesFit":
        """The same draws, described at another year or covariate value."""
        old = self.estimator.design
        estimator = replace(self.estimator, design=design)
        assert old is not None
        assert self.solution is not None
        shift = old.yearly._replace(columns=((design.centre - old.centre) / old.spread)[None])

        def moved(theta: Floats) -> Floats:
            return np.hstack([*local_parameters(theta, shift), theta[:, 3:]])

        solution = replace(
            self.solution,
            optimum=self.solution.optimum._replace(theta=moved(self.solution.optimum.theta)),
        )
        laws = estimator.laws(solution, theta=moved(self.theta))
        laws = laws if estimator.process else replace(laws, frequency=self.laws.frequency)
        return replace(
            self,
            estimator=estimator,
            solution=solution,
            theta=moved(self.theta),
            laws=laws,
            distribution=estimator.laws(solution).at((0, 0)),
        )


@dataclass(frozen=True, eq=False)
class _Posterior:
    """Its coordinates are the free elements of θ, then any cap; bounded ones as log odds."""

    estimator: Estimator
    solution: Solution
    prior: Prior
    highest_cap: float | None
    # The shape as it is has lighter tails, which independent draws need; as log odds it has no
    # wall.
    plain_shape: bool = False

    def unpack(self, x: Floats) -> tuple[Floats, Floats | None, Floats]:
        """θ, the cap, and the log Jacobian."""
        problem, prior = self.solution.problem, self.prior
        free = np.array(problem.free)
        theta = np.zeros((len(x), len(free)))
        cap = None
        jacobian = np.zeros(len(x))
        theta[:, free] = x[:, : free.sum()]

        def between(low: float, high: float, log_odds: Floats) -> Floats:
            jacobian[:] += special.log_expit(log_odds) + special.log_expit(-log_odds)
            return low + (high - low) * special.expit(log_odds)

        if free[SHAPE] and self.plain_shape:
            jacobian[
                (theta[:, SHAPE] <= prior.lowest) | (theta[:, SHAPE] >= prior.highest)
            ] = -np.inf
        elif free[SHAPE]:
            theta[:, SHAPE] = between(prior.lowest, prior.highest, theta[:, SHAPE])
        if self.highest_cap is not None:
            cap = between(problem.highest_point[0], self.highest_cap, x[:, -1])
        return theta, cap, jacobian

    def start(self) -> Floats:
        problem = self.solution.problem
        theta = np.nan_to_num(self.solution.optimum.theta)
        theta[:, SHAPE], theta[:, 3:] = np.clip(theta[:, SHAPE], -0.3, 0.3), 0
        theta = inside_support(problem, theta)[0]
        if not self.plain_shape:
            theta[SHAPE] = special.logit(
                (theta[SHAPE] - self.prior.lowest) / (self.prior.highest - self.prior.lowest)
            )
        return np.append(theta[np.array(problem.free)], [-2.0] * (self.highest_cap is not None))

    @np.errstate(all="ignore")
    def energy(self, x: Floats) -> Floats:
        theta, cap, log_prior = self.unpack(x)
        problem = self.solution.problem
        if problem.free[SHAPE]:
            log_prior += self.prior.log_shape(theta[:, SHAPE])
        if self.prior.normal:
            values = _prior_scale(self.estimator, self.solution, theta)
            for name, (mean, spread) in self.prior.normal.items():
                log_prior -= ((values[name] - mean) / spread) ** 2 / 2
        energy = problem.repeated(len(x)).nll(theta) - log_prior
        if cap is not None and self.highest_cap is not None:
            scale = np.exp(theta[:, SCALE])
            energy += problem.x.shape[1] * np.log(-np.expm1(-reduced(cap / scale, theta[:, SHAPE])))
            energy[scale > WIDEST_CAPPED_SCALE * self.highest_cap] = np.inf
        return np.where(np.isfinite(energy), energy, np.inf)


def _prior_scale(estimator: Estimator, solution: Solution, theta: Floats) -> dict[str, Floats]:
    """The parameters that a normal prior is stated on."""
    design = estimator.design
    sign = estimator.sample.sign
    free = solution.problem.free
    if design is not None:
        names = coefficient_names(design, estimator.family.parameters)
        values = dict(zip(names, coefficients(design, solution, theta, sign).T, strict=True))
        return {
            "log_scale" if name == "scale" else name: np.log(v) if name == "scale" else v
            for name, v in values.items()
        }
    loc = sign * (solution.centre + solution.spread * theta[:, LOC])
    log_scale = np.log(solution.spread) + theta[:, SCALE]
    named = {"loc": loc, "log_scale": log_scale, "shape": theta[:, SHAPE]}
    return {
        name: values for (name, values), is_free in zip(named.items(), free, strict=True) if is_free
    }


def fit_by_bayes(
    estimator: Estimator,
    prior: Any = "mdi",
    draws: int = 10_000,
    seed: int = 0,
    sampler: str = "auto",
    cap_limit: float | None = None,
) -> BayesFit:
    require_choice("sampler", sampler, ("auto", "rou", "mcmc"))
    draws = require_count("draws", draws, 100, 1_000_000)
    rng = generator(seed)
    solution = estimator.solve(estimator.observed[None], "quick")
    names = list(_prior_scale(estimator, solution, np.zeros((1, len(solution.problem.free)))))
    density = _Posterior(
        estimator,
        solution,
        make_prior(prior, estimator, names, solution.problem.free),
        _highest_cap(estimator, solution, cap_limit),
    )
    frame = samplers.find_frame(density.energy, density.start())
    if np.isinf(density.energy(frame.mode[None])[0]):
        raise NoEstimateError(
            "No parameters were found that both the prior and the data allow. Widen the prior."
        )
    if sampler == "rou" or (sampler == "auto" and estimator.design is None):
        for form in (replace(density, plain_shape=True), density):
            around = samplers.find_frame(form.energy, form.start()) if form.plain_shape else frame
            x = samplers.ratio_of_uniforms(form.energy, around, draws + -draws % 4, rng)
            if x is not None:
                return _result(form, x.reshape(4, -1, x.shape[1]), "rou", rng)
    if sampler == "rou":
        raise EvtError('This posterior is too irregular for independent draws. Use sampler="auto".')
    return _result(density, samplers.markov_chains(density.energy, frame, draws, rng), "mcmc", rng)


def _highest_cap(estimator: Estimator, solution: Solution, limit: float | None) -> float | None:
    if not estimator.family.truncated:
        return None
    if limit is None:
        raise EvtError(
            "Without a physical limit on the cap, such as a dam's crest, its posterior is "
            "improper. Give one (cap_limit=)."
        )
    highest = (
        estimator.sample.sign * require_number("cap_limit", limit) - solution.centre[0]
    ) / solution.spread[0]
    if highest <= solution.problem.highest_point[0]:
        raise EvtError(
            f"The limit on the cap, {limit:g}, must lie beyond the record's own extreme."
        )
    return float(highest)


def _result(
    density: _Posterior, chains: Floats, sampler: str, rng: np.random.Generator
) -> BayesFit:
    estimator = density.estimator
    solution = density.solution
    sample = density.estimator.sample
    x = chains.reshape(-1, chains.shape[2])
    # The typical draw stands for the fit in plots; the mean itself may lie outside the support.
    typical = np.vstack(
        [x.mean(axis=0), x[np.abs((x - x.mean(axis=0)) / x.std(axis=0)).sum(axis=1).argmin()]]
    )
    theta, cap, _ = density.unpack(
        np.vstack([x, typical[int(np.isinf(density.energy(typical))[0])]])
    )
    laws, size = estimator.laws(solution, theta=theta), (len(theta), 1)
    if cap is not None:
        beyond = np.exp(-reduced(cap / np.exp(theta[:, SCALE]), theta[:, SHAPE]))[:, None]
        laws = replace(laws, cap_odds=beyond / (1 - beyond))
    if isinstance(sample, Peaks) and not solution.problem.free[LOC]:
        laws = replace(
            laws,
            frequency=np.vstack(
                [rng.gamma(len(sample.array), 1 / len(sample.array), (len(x), 1)), [1.0]]
            ),
        )
    if estimator.zeros_apart:
        dry = int((sample.array == 0).sum())
        laws = replace(laws, zeros=rng.beta(dry + 0.5, len(sample.array) - dry + 0.5, size))
        laws.zeros[-1] = dry / len(sample.array)  # type: ignore[index]
    if estimator.design is None:
        columns = {name: np.ravel(values) for name, values in laws.parameters().items()}
    else:
        names = coefficient_names(estimator.design, estimator.family.parameters)
        columns = dict(
            zip(names, coefficients(estimator.design, solution, theta, sample.sign).T, strict=True)
        )
    if cap is not None:
        columns["cap"] = sample.sign * (solution.centre + solution.spread * cap)
    index = pd.MultiIndex.from_product(list(map(range, chains.shape[:2])), names=["chain", "draw"])
    posterior = pd.DataFrame({name: values[:-1] for name, values in columns.items()}, index)
    return BayesFit(
        estimator.family.name,
        "bayes",
        sample,
        posterior.mean().to_dict(),
        posterior.std().to_dict(),
        math.nan,
        laws.at((-1, 0)),
        estimator,
        replace(solution, optimum=solution.optimum._replace(theta=theta[-1:])),
        posterior=posterior,
        laws=laws.at(np.s_[:-1]),
        theta=theta[:-1],
        prior=density.prior,
        sampler=sampler,
    )
