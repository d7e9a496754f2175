"""A study's fits and checks, as the rows of result tables."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from relcore.display import numbers
from relcore.storage.maths.choice import bounded, single_age
from relcore.storage.maths.curves import WHOLE
from relcore.storage.maths.effects import covariate_effects
from relcore.storage.maths.fitting import CurveFit, tails
from relcore.storage.maths.study import Study

STORED_DRAWS = 200
LOT_SD = "standard deviation between lots"
NEXT_TEST = "passing the next test"

Frames = Iterator[pd.DataFrame]


def coefficients(study: Study) -> Frames:
    meaning = NEXT_TEST if study.product.own.retested else "reliability"
    if regression := study.regression:
        firth = regression.firth.coefficients(study.interval)
        found = firth[["term"]]
        if regression.classical:
            found = regression.classical.coefficients(study.interval)
        yield found.assign(fit="classical", logit_of=meaning)
        yield firth.assign(fit="firth", logit_of=meaning)
    yield study.logistic.coefficients(study.interval).assign(fit="bayes", logit_of=meaning)


def models(study: Study) -> Frames:
    yield study.candidates.table(study.typical, study.fit.model.name)


def curve_ages(study: Study) -> np.ndarray:
    """Round ages, out to the oldest that the forecast needs."""
    settings, end = study.settings, max(study.far_age, study.oldest)
    if study.stock:
        end = max(end, study.stock.age.max() + settings.horizon_years * settings.ages_per_year)
    if study.crossing and study.crossing.middle < 2 * end:
        end = max(end, min(study.crossing.high, 1.25 * study.crossing.middle))
    power = 10.0 ** np.floor(np.log10(end / 120))
    step = next(power * k for k in (1, 2, 2.5, 5, 10) if power * k >= end / 120)
    return np.round(np.arange(np.ceil(end / step) + 1) * step, 10)


def curve(study: Study) -> Frames:
    ages, own, name = curve_ages(study), study.product.own, study.fit.model.name

    def band(label: str, fit: CurveFit | None, at: np.ndarray = ages) -> pd.DataFrame:
        found = study.band(at) if fit is None else study.curve_of(fit).band(at, study.interval)
        model = (fit or study.fit).model.name
        return found.assign(fit=label, age=at, model=model, extrapolated=at > study.oldest)

    regression = None if own.retested else study.regression
    classical = study.candidates.fits.get(name)
    if name == "logistic" and regression:
        classical = regression.classical
    elif study.product.borrowed:
        classical = None
    # A fit to tests at one age says nothing of any other.
    reach = np.unique(own.age) if len(own) and single_age(own) else ages
    if classical and bounded(classical):
        yield band("classical", classical, reach if name == "logistic" else ages)
    elif study.choice[1] == "no failures" and not study.product.pool.retested and len(own):
        # Whatever the wear-out, a pass at a greater age is a pass at this one.
        tested = ages[ages <= own.age.max()]
        passes = (own.age >= tested[:, None]) @ own.tested
        low = tails(study.interval)[0] ** (1 / passes)
        yield band("classical", None, tested).assign(reliability=1.0, low=low, high=1.0)
    if regression:
        seen = reach[reach <= study.oldest] if study.never_failed else reach
        yield band("firth", regression.firth, seen if len(seen) else reach)
    yield band("bayes", None)
    if own.retested:
        yield band("next_test", study.logistic, ages[ages <= own.age.max()])
    if study.window:
        yield band("window", study.window)
    for model in study.rivals:
        yield band(model, study.candidates.curves[model])


def forecast_model(study: Study) -> Frames:
    for mode, fit in study.curve.fits.items():
        found = fit.coefficients(study.interval)
        if fit.lots:
            sd = fit.lots.sd
            found.loc[len(found), ["term", "estimate", "std_error", "low", "high"]] = [
                LOT_SD,
                sd.mean(),
                sd.std(),
                *np.quantile(sd, tails(study.interval)),
            ]
        yield found.assign(model=fit.model.name, mode=mode or None)


def draws(study: Study) -> Frames:
    model = study.fit.model
    own = model.own_units(study.fit.draws(STORED_DRAWS))
    yield pd.DataFrame(
        {
            "model": model.name,
            "draw": np.repeat(np.arange(len(own)) + 1, model.size),
            "term": model.design.labels * len(own),
            "value": own.ravel(),
        }
    )


def sampled_fits(study: Study) -> dict[str, CurveFit]:
    """Every distinct set of chains, by what it is for."""
    fits = {
        "logistic regression": study.logistic,
        "recent tests": study.window,
        "earlier tests": study.backtest and study.backtest.fit,
        "borrowed tests": study.inherited,
    }
    others = {use: fit for use, fit in fits.items() if fit and fit is not study.fit}
    used = {f"{m} forecast".strip(): fit for m, fit in study.curve.fits.items()}
    pooled = {} if study.curve.fits.get(WHOLE) is study.fit else {"pooled curve": study.fit}
    return {**used, **pooled, **others}


def chains(study: Study) -> Frames:
    yield pd.DataFrame(
        {
            "fit": use,
            "model": fit.model.name,
            "sampler": fit.chains.sampler,
            "draws": len(fit.draws()),
            "r_hat": worst if np.isfinite(worst := fit.chains.r_hat.max()) else np.nan,
            "ess": fit.chains.least_effective,
            "converged": fit.chains.converged,
        }
        for use, fit in sampled_fits(study).items()
        if fit.chains
    )


def effects(study: Study) -> Frames:
    product = study.product
    if product.own.retested:
        yield covariate_effects(study.curve_of(study.logistic), product.pool, study.interval)
    elif study.choice[1] != "no failures" and study.fit.model.design.terms:
        yield covariate_effects(study.curve, product.lives, study.interval)


def checks(study: Study) -> Frames:
    if study.checks is not None:
        yield study.checks.assign(group=study.checks["group"].map(_group))


def _group(label: str | tuple[float, float]) -> str:
    if isinstance(label, str):
        return label
    return numbers.count(label[0]) if label[0] == label[1] else numbers.span(*label)


def validation(study: Study) -> Frames:
    if study.backtest:
        yield study.backtest.scores


def calibration(study: Study) -> Frames:
    if study.backtest:
        yield study.backtest.calibration


def window(study: Study) -> Frames:
    if study.window is None or study.recent is None:
        return
    own = study.product.own.to_first_failure()
    age = float(np.average(study.recent.age, weights=study.recent.tested))
    for label, fit, tests in (("all", study.fit, own), ("recent", study.window, study.recent)):
        curve = study.curve if label == "all" else study.curve_of(fit)
        crossing = study.crossing if label == "all" else study.crossing_of(fit)
        median, low, high = crossing.ends() if crossing else (None, None, None)
        yield curve.band(age, study.interval).assign(
            tests_used=label,
            tested=tests.tested.sum(),
            failed=tests.failed.sum(),
            age=age,
            crossing_age=median,
            crossing_age_low=low,
            crossing_age_high=high,
        )


def borrowing(study: Study) -> Frames:
    if not study.product.borrowed:
        return
    sources = {study.name: study.product.own, **study.product.borrowed}
    lives = {name: tests.to_first_failure() for name, tests in sources.items()}
    yield pd.DataFrame(
        {
            "source": name,
            "tested": tests.tested.sum(),
            "failed": tests.failed.sum(),
            "weight": tests.weight[0] if len(tests) else 1.0,
            "effective_tests": tests.counts.sum(),
            "share": study.shares.get(name, 0.0),
        }
        for name, tests in lives.items()
    )
