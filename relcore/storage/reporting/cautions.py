"""What the reader of one product's results should be warned of."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from relcore.display import numbers as n
from relcore.results import Caution
from relcore.storage.maths.checks import ALL
from relcore.storage.maths.choice import PLAUSIBLE, single_age
from relcore.storage.maths.design import inflation_factors
from relcore.storage.maths.sampler import LEAST_EFFECTIVE, R_HAT_LIMIT
from relcore.storage.maths.study import Study
from relcore.storage.maths.terms import AGE
from relcore.storage.reporting import fit_tables, words
from relcore.storage.reporting.answer_tables import extrapolated_shares

SURPRISE = 0.01
"""A predictive p-value below this is a misfit."""
INFLATED = 10.0
FAILURES_PER_COEFFICIENT = 5

Found = Iterator[tuple[str, bool]]


def cautions(study: Study) -> list[Caution]:
    kinds = (_results, _terms, _chains, _model, _retests, _misfit, _extrapolation, _covariates)
    return [
        Caution(f"{study.name}: {text}", serious) for kind in kinds for text, serious in kind(study)
    ]


def _results(study: Study) -> Found:
    own, lives = study.product.own, study.product.lives
    constant = study.fit.model.name == "exponential"
    instead = " The forecast assumes a constant failure rate, so it would miss any wear-out."
    tests = n.count(lives.tested.sum(), "test")
    if not lives.failed.any():
        yield (
            f"there are no failures in {tests}, so no ageing can be seen and the maximum "
            "likelihood estimate does not exist."
            + (instead if constant else " The forecast rests largely on the prior."),
            True,
        )
    elif lives.failed.sum() == lives.tested.sum():
        yield (
            f"there are no passes in {tests}, so the maximum likelihood estimate does not exist "
            "and the curve rests on the prior. Check that 1 means a pass.",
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
    if single_age(lives):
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
            "this all passed or all failed, so the maximum likelihood estimate does not exist. Use "
            "the Firth and Bayesian fits, whose size for this effect depends on their penalty.",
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
                f"the Markov chains for the {use} have not converged: R-hat is "
                f"{n.number(fit.chains.r_hat.max(), 4)} (it should be at most {R_HAT_LIMIT}) with "
                f"{n.count(round(fit.chains.least_effective), 'effective draw')} (at least "
                f"{LEAST_EFFECTIVE}). Do not rely on that fit: raise storage.draws, or use fewer "
                "terms.",
                fit is study.fit,
            )


def _model(study: Study) -> Found:
    name, settings, lives = study.fit.model.name, study.settings, study.product.lives
    used, best = words.MODEL_NAMES[name], study.candidates.best()
    if settings.model not in ("auto", "best", name):
        yield f"the ages tested cannot identify the stated model, so the {used} one is used.", True
    if best and (gap := study.candidates.gap(name)) > 4 and not single_age(lives):
        yield (
            f"the {words.MODEL_NAMES[best]} model fits better than the {used} one behind the "
            f"forecast, by {n.number(gap)} in AIC. Setting storage.model to {best} would use it.",
            gap > PLAUSIBLE,
        )
    if name != "logistic" and settings.prior.terms:
        yield f"storage.prior.terms applies to the logistic fit, not the {used} forecast.", True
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
    yield (
        "serials are retested, so the logistic coefficients give only the chance of passing the "
        "next test, with errors clustered by serial. Curves and forecasts come from the "
        f"interval-censored {words.MODEL_NAMES[study.fit.model.name]} fit.",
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
                f"the fit does not reproduce the failures seen {where} (posterior predictive "
                f"p-value below {SURPRISE}). A term may be missing, or the tests may have changed.",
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
