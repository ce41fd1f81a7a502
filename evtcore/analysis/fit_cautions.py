"""Cautions that a fit's own numbers call for."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import special

from evtcore import wording
from evtcore.analysis.sample_cautions import sample_cautions
from evtcore.cautions import GRAVE, MINOR, NOTABLE, Caution, gravest_first
from evtcore.errors import NoEstimateError
from evtcore.estimation.bayes import BayesFit
from evtcore.estimation.point_estimate import estimate
from evtcore.estimation.result import Fit
from evtcore.inference.levels import return_levels
from evtcore.inference.periods import yearly_rate


def assess(fit: Fit) -> tuple[Caution, ...]:
    design = fit.estimator.design
    found = [
        *_shape(fit),
        *_method(fit),
        *sample_cautions(fit.sample, bool(design and design.in_time)),
    ]
    if isinstance(fit, BayesFit):
        found += _posterior(fit)
    if design is None:
        found += [*_against_lmoments(fit), *_extremes(fit)]
    elif design.dropped:
        found.append(
            Caution(
                "no_covariate",
                f"Years without a covariate are left out: {wording.ranges(design.dropped)}.",
            )
        )
    return gravest_first(found)


def _amount(fit: Fit, value: float, digits: int = 5) -> str:
    return wording.with_unit(wording.number(value, digits), fit.sample.record.unit)


def _shape(fit: Fit) -> Iterator[Caution]:
    shape = fit.params.get("shape", 0.0)
    if fit.at_bound:
        yield Caution(
            "shape_at_bound",
            "The likelihood has no interior maximum: this is a boundary fit with the shape held at "
            "-1, which puts the limit at the most extreme value seen. Do not trust it beyond "
            "the record.",
            GRAVE,
        )
    elif fit.method == "mle" and fit.solution is not None and fit.solution.shape[0] <= -0.5:
        yield Caution(
            "short_tail",
            f"The shape is {fit.solution.shape[0]:.2f}, at or below -0.5: the tail ends abruptly. "
            "Standard errors and symmetric intervals do not hold there, so they are withheld.",
        )
    elif shape > 0.5 and fit.model != "gno" and not np.any(fit.distribution.cap_odds):
        yield Caution(
            "heavy_tail",
            f"The shape is {shape:.2f}, above 0.5: a tail so heavy that its "
            f"{'mean' if shape >= 1 else 'variance'} is infinite. Rare levels rest on a few values "
            "and may be far too extreme.",
            GRAVE if shape >= 0.8 else NOTABLE,
        )


def _against_lmoments(fit: Fit) -> Iterator[Caution]:
    if (
        fit.method != "mle"
        or fit.model not in ("gev", "gpd", "weibull", "point_process")
        or fit.sample.history
        or fit.sample.r > 1
    ):
        return
    sample = fit.sample
    chance = fit.sample.probability(yearly_rate(100))[0]
    other = float(
        replace(fit.estimator, method="lmoments").refit(sample.array[None]).level(chance)[0, 0]
    )
    own = float(fit.distribution.level(chance))
    middle = float(np.median(sample.array))
    # Heights above the median, so that the gauge's datum plays no part.
    if abs(own - other) > 0.4 * max(abs(own - middle), abs(other - middle)):
        yield Caution(
            "methods_disagree",
            f"Estimators disagree: the 100-year level is {_amount(fit, own, 3)} by likelihood, but "
            f"{_amount(fit, other, 3)} by L-moments. The record does not settle it.",
            GRAVE,
        )


def _extremes(fit: Fit) -> Iterator[Caution]:
    sample, law = fit.sample, fit.distribution
    record_value = sample.extreme
    chance = float(law.beyond(record_value))
    if fit.at_bound or fit.method == "bayes":  # every draw allows the data
        return
    mildest = sample.sign * np.nanmin(
        np.where(
            (sample.array == 0) & fit.estimator.zeros_apart, np.nan, sample.sign * sample.array
        )
    )
    if np.isinf(law.log_density(mildest)):
        yield Caution(
            "limit_inside_data",
            "The fit has a limit on its mild side too, and it calls the observed "
            f"{_amount(fit, mildest)} impossible.",
        )
    if chance <= 0:
        yield Caution(
            "limit_inside_data",
            f"The fitted limit, {_amount(fit, float(law.level(0.0)))}, lies inside the data: the "
            f"model calls the observed {_amount(fit, record_value)} impossible.",
            GRAVE,
        )
    elif (any_so_extreme := -np.expm1(fit.n * np.log1p(-min(chance, 0.5)))) < 0.02:
        yield Caution(
            "implausible_record",
            f"The fit finds the record value, {_amount(fit, record_value)}, implausible: it gives "
            f"a record of this length a chance of {wording.percent(any_so_extreme)} to hold one "
            "so extreme. Check the value, or try a heavier tail.",
            GRAVE if any_so_extreme < 0.002 else NOTABLE,
        )


def _method(fit: Fit) -> Iterator[Caution]:
    if fit.model == "log_pearson3":
        yield Caution(
            "not_bulletin_17c",
            "This is not the full Bulletin 17C procedure: it has no regional skew, no test "
            "for low outliers and no expected moments.",
            MINOR,
        )
    law = fit.distribution
    if law.family.truncated and fit.n * law.cap_odds / (1 + law.cap_odds) < 2:
        yield Caution(
            "no_truncation",
            "The record shows no clear cap (the test of truncation does not reject at 5%), "
            "so a fitted cap may be chance, and rare levels too mild. Prefer the plain GPD.",
            GRAVE,
        )
    if fit.sample.r > 1 and fit.estimator.design is None:
        yield from _against_annual(fit)
    if fit.estimator.zeros_apart:
        dry = int((fit.sample.array == 0).sum())
        yield Caution(
            "zeros",
            f"{dry} of the {fit.n} values are zero. The model is fitted to the others, and a "
            f"zero is given its own chance of {wording.percent(dry / fit.n)}.",
        )
    if history := fit.sample.history:
        gauged = int((fit.sample.array >= history.threshold).sum())
        if (
            special.bdtr(
                len(history.floods),
                len(history.floods) + gauged,
                history.years / (history.years + fit.n),
            )
            < 0.025
        ):
            yield Caution(
                "history_incomplete",
                f"The perception level was reached in {gauged} of {fit.n} gauged years but "
                f"only {len(history.floods)} of {history.years} historical ones. Floods are "
                "probably missing: raise the level, or shorten the period.",
            )
        yield Caution(
            "history",
            f"It is assumed that from {history.first_year} to {history.last_year} no flood "
            f"but the {len(history.floods)} listed reached "
            f"{_amount(fit, history.threshold)}, and that the river has not changed since.",
            MINOR,
        )


def _against_annual(fit: Fit) -> Iterator[Caution]:
    annual = replace(fit.estimator, sample=replace(fit.sample, values=fit.sample.primary, r=1))
    level = float(annual.refit(annual.observed[None]).level(0.01)[0, 0])
    row = return_levels(fit, 100).iloc[0]
    if level < row["lower"] or level > row["upper"]:
        yield Caution(
            "orders_disagree",
            f"The annual extremes alone give a 100-year level of {_amount(fit, level, 3)}, "
            "outside this fit's interval. The lesser floods behave differently: use a smaller r.",
            GRAVE,
        )


def _posterior(fit: BayesFit) -> Iterator[Caution]:
    if fit.sampler == "mcmc":
        r_hat = fit.mixing["r_hat"].max()
        effective = fit.mixing["effective_draws"].min()
        if r_hat > 1.02 or effective < 400:
            yield Caution(
                "not_mixed",
                f"The chains have not mixed well (R-hat {r_hat:.2f}, {effective:,.0f} "
                "effective draws), so the limits are rough. Use more draws, a firmer prior "
                "or a simpler model.",
                GRAVE if r_hat > 1.1 else NOTABLE,
            )
    # The geophysical prior is close to this normal.
    beliefs = {"shape": (0.1, 0.122)} if fit.prior.label == "geophysical" else fit.prior.normal
    if not beliefs:
        return
    try:
        alone = estimate(fit.estimator)
    except NoEstimateError:
        return
    said = {name: (value, alone.std_errors[name]) for name, value in alone.params.items()}
    if "scale" in said:
        said["log_scale"] = np.log(said["scale"][0]), said["scale"][1] / said["scale"][0]
    for name in sorted(beliefs.keys() & said.keys()):
        (mean, spread), (value, error) = beliefs[name], said[name]
        if abs(value - mean) > 2.33 * np.hypot(
            spread, 0.15 if name == "shape" and np.isnan(error) else error
        ):
            yield Caution(
                "prior_conflict",
                f"The data contradict the prior: alone they put the {name} at "
                f"{wording.number(value, 3)}, while the prior expects about "
                f"{wording.number(mean, 3)}. The answer is a compromise that neither supports.",
                GRAVE,
            )
