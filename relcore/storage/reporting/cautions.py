"""What the reader of one product's results should be warned of."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from relcore.display import numbers as n
from relcore.results import Caution
from relcore.storage.maths.checks import ALL, curve_failures
from relcore.storage.maths.choice import PLAUSIBLE, single_age
from relcore.storage.maths.design import inflation_factors
from relcore.storage.maths.product import FEW_FAILURES
from relcore.storage.maths.sample_plan import SamplePlan
from relcore.storage.maths.sampler import LEAST_EFFECTIVE, R_HAT_LIMIT
from relcore.storage.maths.study import Study
from relcore.storage.maths.terms import AGE
from relcore.storage.reporting import fit_tables, words
from relcore.storage.reporting.answer_tables import extrapolated_shares
from relcore.storage.reporting.headlines import is_vague
from relcore.storage.settings import Surveillance

SURPRISE = 0.01
"""A predictive p-value below this is a misfit."""
INFLATED = 10.0
FEW_LOTS = 5
FAILURES_PER_COEFFICIENT = 5

Found = Iterator[tuple[str, bool]]


def cautions(studies: Sequence[Study]) -> list[Caution]:
    """Those of the products together, and then each one's own."""
    return [*_one_round(studies), *(each for study in studies for each in _of_product(study))]


def short_quota(plan: SamplePlan | None, quota: Surveillance | None) -> Iterator[Caution]:
    """A caution if the stock cannot supply the quota."""
    if quota is None:
        return
    if (tests := plan.tests if plan else 0) < quota.tests:
        used = ", and would use them all up" if quota.destructive and tests else ""
        yield Caution(
            f"The store has only {n.count(tests, 'unit')} to test, against a quota of "
            f"{n.count(quota.tests)}. The sample plan asks for no more{used}.",
            True,
        )


def _one_round(studies: Sequence[Study]) -> Iterator[Caution]:
    stocks = {(tuple(s.stock.age), tuple(s.stock.quantity)) if s.stock else () for s in studies}
    if (
        len(studies) > 1
        and len(stocks) == 1
        and all(stocks)
        and not any(s.product.modes or s.product.borrowed for s in studies)
    ):
        series = float(np.prod([study.assurance.mean for study in studies]))
        yield Caution(
            f"If {n.listing(study.name for study in studies)} are subsystems of one round, it is "
            f"only about {n.percent(series, 0)} reliable. They have the same inventory, but are "
            "judged as separate products. Set `by_mode` to judge the round.",
            any(series < (study.requirement or 0) for study in studies),
        )


def _of_product(study: Study) -> list[Caution]:
    kinds = (
        _verdict,
        _results,
        _lots,
        _modes,
        _curve,
        _levels,
        _terms,
        _chains,
        _model,
        _retests,
        _misfit,
        _extrapolation,
        _covariates,
    )
    return [
        Caution(f"{study.name}: {text}", serious) for kind in kinds for text, serious in kind(study)
    ]


def _verdict(study: Study) -> Found:
    if not study.stock or study.requirement is None:
        return
    found, needed = study.assurance, n.percent(study.requirement)
    if found.verdict == "met" != found.shown:
        bound = (
            "the stock is well past the ages tested"
            if np.isnan(found.lower)
            else f"the lower bound is {n.percent(found.lower)}"
        )
        yield (
            f"{needed} is met on the expected value, but not demonstrated at "
            f"{words.confidence(study)}: {bound}. Set `confidence` to judge by the bound.",
            True,
        )
    if found.verdict == "not met" != found.shown:
        yield (
            f"the expected reliability is below {needed}, but the tests are too few to be sure: it "
            f"may be as high as {n.percent(found.upper)}. Set `confidence` to judge by the bounds.",
            True,
        )
    reach = study.stock.mean_age + found.years * study.settings.ages_per_year
    if study.criterion.by_bound and found.verdict == "met" and study.oldest < reach < np.inf:
        yield (
            f"by {words.time_ahead(study, found.years)} the stock's mean age is past the oldest "
            f"tested, {words.age(study, study.oldest)}, so that date needs surveillance to go on.",
            False,
        )


def _lots(study: Study) -> Found:
    if undated := study.product.undated:
        yield (
            f"with no inventory row and no test dates, the age today of {words.lots(undated, 5)} "
            "is not known. The reliability given is that at the "
            "oldest age tested, and there is no expiry date.",
            False,
        )
    if (
        study.lots
        and (tested := int((study.screening.tested > 0).sum())) < FEW_LOTS
        and not study.product.borrowed
    ):
        yield (
            f"with only {n.count(tested, 'lot')} tested, how much lots differ is largely assumed. "
            "`prior.lot_sd` sets it.",
            False,
        )


def _modes(study: Study) -> Found:
    modes = study.product.modes
    if rare := [mode for mode, seen in modes.items() if seen.lives.failed.sum() < FEW_FAILURES]:
        yield (
            f"there are fewer than {FEW_FAILURES} failures of {n.listing(rare)}, so the ageing "
            "there is poorly known, and widens the forecast.",
            False,
        )
    for work in study.refurbishments:
        if work.late and len(work.modes) == 1 and study.crossing:
            yield (
                f"refurbishing {work.modes[0]} at {words.age(study, work.age)} comes after a "
                f"typical unit has fallen below the requirement, at "
                f"{words.age(study, study.crossing.middle)}. Only the time after it is counted.",
                False,
            )


def _curve(study: Study) -> Found:
    """The curve that is drawn is a typical unit's, which the predictive check does not see."""
    own = study.product.own.to_first_failure()
    if study.product.borrowed or len(own.at.columns) == 1 or own.failed.sum() < FEW_FAILURES:
        return
    seen, expected = own.failed.sum(), curve_failures(study.curve, own).sum()
    if abs(seen - expected) > max(3 * seen**0.5, 0.25 * seen):
        yield (
            f"the curve for a typical unit leaves the observations, so its crossing age may "
            f"mislead. It gives {words.whole(expected)} failures where the tests had "
            f"{n.count(seen)}. The stock's forecast uses each unit's own covariates instead.",
            True,
        )


def _levels(study: Study) -> Found:
    failures = study.product.lives.failed.sum()
    for name, levels in study.typical.levels.items():
        if len(levels) >= FEW_LOTS and 0 < failures < FAILURES_PER_COEFFICIENT * len(levels):
            yield (
                f"{n.count(failures, 'failure')} cannot tell {len(levels)} levels of {name} apart, "
                "so chance will make some look good and others bad. Pool them: take it out of "
                "`terms`, read it as `lot`, and set `lot_effects`.",
                True,
            )


def _results(study: Study) -> Found:
    own, lives = study.product.own, study.product.lives
    constant = study.fit.model.name == "exponential"
    instead = " The forecast assumes a constant failure rate, so it would miss any wear-out."
    tests = n.count(lives.tested.sum(), "test")
    if not lives.failed.any():
        allowance = (
            " The forecast's upper figure allows for wear-out after that age, and its expected "
            "figure is largely assumed."
            if study.fit.model.name == "weibull"
            else " The forecast rests largely on the prior."
        )
        yield (
            f"there are no failures in {tests}, which says nothing of ageing past "
            f"{words.age(study, study.oldest)}.{instead if constant else allowance}",
            True,
        )
    elif lives.failed.sum() == lives.tested.sum():
        yield (
            f"there are no passes in {tests}. Check that 1 means a pass. The maximum likelihood "
            "estimate does not exist, and the curve rests on the prior.",
            True,
        )
    elif len(own) and not own.failed.any():
        yield "its own tests have no failures, so it has no maximum likelihood estimate.", False
    elif lives.failed.sum() < FAILURES_PER_COEFFICIENT * study.fit.model.size:
        yield (
            f"{n.count(study.fit.model.size, 'coefficient')} must be fitted from only "
            f"{n.count(lives.failed.sum(), 'failure')}, so the prior has a say in the answer and "
            "the classical intervals are rough.",
            False,
        )
    if single_age(lives) and study.choice[1] != "no failures":
        unaided = " Other ages rest on the prior alone."
        if AGE in study.fit.model.design.dropped:
            unaided = " The curve and the forecast show no ageing."
        yield (
            f"the tests are at a single age, {words.ages(study, lives.age.min(), study.oldest)}, "
            "so they cannot show how reliability changes with age."
            + (instead if constant else unaided),
            True,
        )


def _terms(study: Study) -> Found:
    product, regression = study.product, study.regression
    if regression and regression.separated:
        yield (
            f"there is separation on {n.listing(regression.separated)}: some tests picked out by "
            "this all passed or all failed, so the size of its effect is not known. The maximum "
            "likelihood estimate does not exist, and the Firth and Bayesian ones depend on their "
            "penalty.",
            not product.borrowed,
        )
    design = study.logistic.model.design
    dropped = dict(design.dropped)
    for label, repeats in dropped.items():
        if repeats:
            yield (
                f"{label} is collinear with {n.listing(repeats)}, so their effects cannot be told "
                f"apart. It is left out, and its effect is counted under {n.listing(repeats)}.",
                True,
            )
    if fixed := [label for label, repeats in dropped.items() if not repeats and label != AGE]:
        yield f"{n.listing(fixed)} is the same in every test, and is left out of the fit.", False
    own = regression.firth.model.design.dropped if regression and product.borrowed else {}
    if extra := [label for label in own if label not in dropped]:
        yield f"its own tests alone cannot estimate {n.listing(extra)}.", False
    factors = inflation_factors(design, product.pool.at, product.pool.counts)
    if close := {label: factor for label, factor in factors.items() if factor > INFLATED}:
        yield (
            f"there is near collinearity in {n.listing(close)} (variance inflation up to "
            f"{n.number(max(close.values()))}). The separate effects are poorly known, though the "
            "curve holds for units like those tested.",
            False,
        )
    if not any(AGE in term.names for term in product.terms) and study.choice[0] == "logistic":
        yield "no term holds age, so the forecast shows no ageing.", True


def _chains(study: Study) -> Found:
    for use, fit in fit_tables.sampled_fits(study).items():
        if fit.chains and not fit.chains.converged:
            yield (
                f"the calculation for the {use} has not settled, so do not rely on it. Its Markov "
                "chains have not converged: R-hat is "
                f"{n.number(fit.chains.r_hat.max(), 4)} (it should be at most {R_HAT_LIMIT}) with "
                f"{n.count(round(fit.chains.least_effective), 'effective draw')} (at least "
                f"{LEAST_EFFECTIVE}). Raise `storage.draws`, or use fewer terms.",
                use.endswith("forecast"),
            )


def _model(study: Study) -> Found:
    name, settings, lives = study.fit.model.name, study.settings, study.product.lives
    used, best = words.MODEL_NAMES[name], study.candidates.best()
    if settings.model not in ("auto", "best", name):
        yield f"the ages tested cannot identify the stated model, so the {used} one is used.", True
    if (
        best
        and not study.product.modes
        and (gap := study.candidates.gap(name)) > 4
        and not single_age(lives)
    ):
        yield (
            f"the {words.MODEL_NAMES[best]} model fits better than the {used} one behind the "
            f"forecast. The gap is {n.number(gap)} in AIC; set `model` to {best} to use it.",
            gap > PLAUSIBLE,
        )
    if name != "logistic" and settings.prior.terms:
        yield (
            "the forecast does not use the beliefs stated about its terms. `storage.prior.terms` "
            f"applies to the logistic fit, not the {used} forecast.",
            True,
        )
    if ((lives.age == 0) & (lives.failed > 0)).any() and lives.age.any():
        yield (
            "some units failed at age zero, which the lifetime models cannot give. They take those "
            f"tests to be at {words.age(study, lives.age[lives.age > 0].min() / 2)}.",
            name != "logistic",
        )
    ages = fit_tables.curve_ages(study)
    mean = study.fit.model.eta(study.typical.at(ages), study.fit.estimate[None])[:, 0]
    if lives.failed.any() and (rising := np.diff(mean) > 1e-9).any():
        span = words.ages(study, ages[:-1][rising].min(), ages[1:][rising].max())
        yield (
            f"the fitted reliability rises with age over {span}. A failed unit does not recover, "
            "so the forecast holds level there, and may be too low.",
            bool(rising[-1]),
        )


def _retests(study: Study) -> Found:
    if not study.product.own.retested:
        return
    fit = "fits" if study.product.modes else f"{words.MODEL_NAMES[study.fit.model.name]} fit"
    yield (
        "serials are retested, so the logistic coefficients give only the chance of passing the "
        "next test, with errors clustered by serial. Curves and forecasts come from the "
        f"interval-censored {fit}.",
        False,
    )
    if study.stock and study.stock.before[AGE].isna().all():
        yield (
            "no unit in the inventory has a known last pass, so each is forecast as if never "
            "tested. If failed units were removed, this overstates the failures in store: give the "
            "inventory a serial or last_pass_date column.",
            True,
        )


def _misfit(study: Study) -> Found:
    if study.checks is not None:
        p_values = study.checks.groupby("by", sort=False)["p_value"].first()
        if missed := [str(by) for by, p in p_values.items() if p < SURPRISE]:
            groups = [by for by in missed if by != ALL]
            where = f"by {n.listing(groups)}" if groups else "in total"
            yield (
                f"the fit does not reproduce the failures seen {where}. A term may be missing, or "
                f"the tests may have changed: the predictive p-value is below {SURPRISE}.",
                True,
            )
    surprises = (
        (
            study.backtest.total if study.backtest else None,
            "a fit to the earlier tests",
            "the later tests",
        ),
        (study.agreement, "its predecessors", "its own tests"),
    )
    for check, source, target in surprises:
        if check is not None and check["p_value"] < SURPRISE:
            yield (
                f"{target} had {n.count(check['failed'], 'failure')}, where {source} predicted "
                f"{words.whole(check['expected'])}. That is more than chance would explain, so the "
                "forecast's range is probably too narrow.",
                True,
            )
    if study.settings.window_years is not None and len(study.product.own) and not study.window:
        cause = "the tests lack dates" if study.recent is None else "the window holds no failure"
        yield f"there is no fit to the last window_years, because {cause}.", False


def _extrapolation(study: Study) -> Found:
    oldest, crossing = words.age(study, study.oldest), study.crossing
    if crossing and study.oldest < crossing.middle and crossing.low < np.inf:
        yield (
            f"the requirement is still met at the oldest age tested, {oldest}, so the age at which "
            "it is crossed is an extrapolation.",
            True,
        )
    if crossing and is_vague(crossing) and crossing.middle < np.inf:
        span = words.ages(study, crossing.low, crossing.high)
        yield f"the tests hardly place its crossing age, which may be {span}.", False
    own = study.product.own
    if study.product.borrowed and (reach := own.age.max(initial=0)) < study.oldest:
        start = (
            f"beyond an age of {words.age(study, reach)}"
            if len(own)
            else "with no tests of its own"
        )
        yield (
            f"{start}, the curve rests on its predecessors. Its range does not allow for a way of "
            "failing that they lack.",
            False,
        )
    horizon = study.settings.horizon_years
    if study.stock and study.outlook and (share := extrapolated_shares(study, horizon)[-1]):
        text = (
            f"in {n.count(horizon, 'year')}, {n.percent(share, 0)} of the stock will be older than "
            f"any unit tested ({oldest}), so that much of the forecast is extrapolation."
        )
        ends = [study.outlook_by_model[name][horizon] for name in study.plausible]
        if len(ends) > 1:
            text += (
                " The models that the tests do not rule out then give "
                f"{words.whole(min(ends))} to {words.whole(max(ends))} failed units."
            )
            if study.product.lots or study.product.modes:
                text += " They take all lots and modes together, so can miss one that ages faster."
        low, high = np.quantile(study.outlook.failed[horizon], [0.025, 0.975])
        apart = any(not low <= end <= high for end in ends)
        yield text, bool(share > 0.5 and apart)
    costed_longer = study.stock and study.stock.priced and study.cost_years > horizon
    if costed_longer and (share := extrapolated_shares(study, study.cost_years)[-1]):
        yield (
            f"the summary's cost is for {n.count(study.cost_years, 'year')}, past the "
            f"forecast's horizon. By then {n.percent(share, 0)} of the stock will be older "
            f"than any unit tested ({oldest}). Raise `horizon_years` to see those years.",
            bool(share > 0.5),
        )


def _covariates(study: Study) -> Found:
    tests, given = study.product.lives, study.product.stock
    for name in (str(name) for name in tests.at if name != AGE):
        column = tests.at[name]
        if given is not None and (unknown := given.at[name].isna().to_numpy()).any():
            if name in given.before:
                unknown = unknown & given.before[name].isna().to_numpy()
            if unknown.any():
                yield (
                    f"{name} is not known for {n.count(given.quantity[unknown].sum(), 'unit')} in "
                    "store, so the typical value of the units tested stands in.",
                    False,
                )
        if name in study.typical.categories:
            new = set() if given is None else set(given.at[name].dropna()) - set(column)
            if new:
                yield (
                    f"no unit with {name} {n.listing(sorted(new))} has been tested, so those in "
                    "store are forecast as the tested mix.",
                    False,
                )
            continue
        if given is not None:
            outside = ((given.at[name] < column.min()) | (given.at[name] > column.max())).to_numpy()
            if given.quantity[outside].sum() > 0.05 * given.units:
                yield (
                    f"{name} is outside the range tested for "
                    f"{n.count(given.quantity[outside].sum(), 'unit')} in store, which is "
                    "extrapolation.",
                    False,
                )
        varies = np.ptp(tests.age) > 0 and np.ptp(column) > 0
        if (
            varies
            and name not in study.typical.rates
            and np.corrcoef(column, tests.age)[0, 1] > 0.5
        ):
            yield (
                f"{name} rises with age in the records, but curves and forecasts hold it fixed. If "
                "it goes on building up in service, list it under storage.accumulating.",
                False,
            )
