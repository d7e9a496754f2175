# %% tags=["parameters"]
parameter_file = "../inputs/assessment.yml"

# %%
# Fit every product, check the fits and forecast the stock.
from relcore import display as show
from relcore import read_assessment, storage
from relcore.storage import Study, figures, findings
from relcore.storage.views import (
    coefficient_table,
    filled,
    lot_table,
    model_table,
    plan_table,
    table,
)

result = storage.assess(read_assessment(parameter_file))
show.title("Storage reliability")
show.opening(result)

# %%
# The handbook's comparison, where there are several products.
if len(result.studies) > 1:
    show.heading(findings.comparison(result), anchor="products")
    show.figure(figures.products_compared(result), findings.comparison_caption(result))
    products = table(result, "products")
    crossing = ["crossing_age", "crossing_age_low", "crossing_age_high"]
    show.table(
        products,
        "The evidence for each product, and what it gives.",
        columns=filled(
            products, "product", "tested", "failed", *crossing, "service_life", "crossing_date"
        )
        if products.frame["requirement"].notna().any()
        else ["product", "tested", "failed", "model", "oldest_tested", "reliability_oldest"],
        source="products",
    )
    if len(result.tables["forecast"].frame):
        now = ["reliability_now", "reliability_bound", "verdict"]
        show.table(
            products,
            "The stock of each product, now and at the forecast's horizon.",
            columns=filled(
                products, "product", "units", *now, "stock_crossing_date", "failed_at_horizon"
            ),
            source="products",
        )


# %%
# One section for each product: its curve, its stock, its lots and its failure modes.
def curve(study: Study) -> None:
    show.heading(findings.heading(study))
    show.text(findings.evidence(study))
    show.figure(figures.against_age(result, study), findings.age_caption(study))
    if study.product.borrowed:
        columns = ["source", "tested", "failed", "weight", "effective_tests", "share"]
        borrowed = table(result, "borrowing", study)
        show.table(borrowed, findings.borrowing(study), columns=columns, source="borrowing")
    if len(result.rows("effects", study)) and not study.product.rests_on_predecessors:
        caption = findings.covariate_caption(result, study)
        show.figure(figures.against_covariates(result, study), caption)


def forecast(study: Study) -> None:
    show.heading(findings.forecast_heading(result, study), 3)
    show.text(findings.forecast(result, study))
    show.figure(figures.forecast_fan(result, study), findings.forecast_caption(result, study))
    years = table(result, "forecast", study)
    columns = ["years", "failed_mean", "failed_low", "failed_high", "newly_failed_mean"]
    show.table(
        years,
        "Failed units by year, and the share of the stock that is older than any unit tested.",
        columns=filled(years, *columns, "reliability", "cost_mean", "extrapolated"),
        source="forecast",
    )


def lots(study: Study) -> None:
    show.heading(findings.lots_heading(study), 3)
    show.bullets(findings.lot_actions(study))
    show.figure(figures.forest(result, study), findings.lots_caption(study))
    rows = lot_table(result, study)
    columns = ["lot", "units", "tested", "failed", "reliability", "reliability_low"]
    show.table(
        rows,
        "Each lot now, and when it ceases to meet the requirement.",
        columns=filled(rows, *columns, "expiry_date", "action"),
        source="lots",
    )


def modes(study: Study) -> None:
    show.heading(findings.modes_heading(study), 3)
    show.text(findings.mode_account(result, study))
    show.figure(
        figures.against_modes(result, study),
        "The chance that each failure mode is sound. A unit needs them all.",
    )
    shares = ["share_at_crossing", "share_at_crossing_low", "share_at_crossing_high"]
    show.table(
        table(result, "modes", study),
        "Each mode's failures in the product's own tests, and its share of the risk.",
        columns=["mode", "failed", *shares],
        source="modes",
    )
    if study.refurbishments:
        rows = table(result, "refurbishment", study)
        columns = [
            "mode",
            "age",
            "cost",
            "life",
            "life_after",
            "saving",
            "saving_low",
            "saving_high",
        ]
        show.table(rows, columns=filled(rows, *columns), source="refurbishment")


for study in result.studies:
    curve(study)
    if study.stock:
        forecast(study)
    if study.lots:
        lots(study)
    if study.product.modes:
        modes(study)

# %%
if result.plan:
    show.heading(findings.sample_heading(result), anchor="sample")
    show.text(findings.sample_account(result))
    sample = table(result, "sample_plan")
    columns = [
        "product",
        "lot",
        "age_from",
        "age_to",
        "units",
        "tests",
        "alarm_at",
        "detection_chance",
    ]
    show.table(
        sample,
        "Most tests go to large lots whose reliability is in doubt. A few tests can seldom detect "
        "a drop in one lot alone.",
        columns=filled(sample, *columns),
        source="sample_plan",
    )

# %% [markdown]
# ## How far the answers can be trusted
#
# Four models are fitted to the same tests, to show how much the choice matters. The fit is then
# checked against the failures seen, and a fit to the earlier tests is scored on the later ones.
# The other models and the scores take all lots and failure modes together.


# %%
def models(study: Study) -> None:
    show.heading(f"{study.name}: how much the choice of model matters", 3)
    show.text(findings.model_choice(study), " ", findings.old_practice(result, study))
    said = model_table(result, study)
    columns = ["model", "aic_gap", "shape", "scale", "reliability", "crossing_age"]
    show.table(
        said,
        "Each model on the same observations. A lower AIC is a better fit.",
        columns=filled(said, *columns, "failed_at_horizon"),
        source="alternatives",
    )
    show.table(
        coefficient_table(result, study),
        findings.coefficient_caption(study),
        source="coefficients",
    )


def further_tests(study: Study) -> None:
    show.heading(f"{study.name}: what further tests would buy", 3)
    plans = plan_table(result, study)
    show.text(findings.test_plan(study))
    show.table(
        plans,
        "The best ages for each number of further tests, and the width of the range after them.",
        columns=filled(plans, "tests", "ages", "narrowing", "range_now", "range_after"),
        source="test_plan",
    )


def checks(study: Study) -> None:
    heading = findings.checks_heading(study)
    show.heading(f"{study.name}: {heading[0].lower()}{heading[1:]}", 3)
    show.text(findings.backtest(study), " ", findings.window(result, study))
    show.figure(figures.fit_checks(result, study), findings.checks_caption(study))
    if study.backtest:
        columns = ["model", "failed", "expected", "log_loss", "brier"]
        scores = table(result, "validation", study)
        show.table(scores, findings.scores_caption(study), columns=columns, source="validation")


for study in result.studies:
    models(study)
    if study.product.rests_on_predecessors:
        show.text(findings.window(result, study))
    elif study.product.own.failed.any():
        checks(study)
    if study.plans and not result.plan:
        further_tests(study)

# %% [markdown]
# ## How it is calculated
#
# Reliability is the chance that a unit would pass a test. It is fitted by maximum likelihood, by
# Firth's penalised likelihood, and by Markov chains, whose draws give every curve, bound and
# forecast. Where a unit's level of a category is not known, its probabilities are averaged over
# the mix of levels. Tests that all passed say nothing of wear-out, so they get a Weibull curve
# whose shape may be anything from 1 to 10.

# %%
show.equation(
    r"R = \frac{1}{1 + \exp\left(-b_0 - \sum_j b_j x_j\right)}",
    "The logistic model. The x are age and the covariates, with any squares and products.",
    anchor="storage-curve",
)
show.equation(
    r"R = \exp\left(-t^{\beta} \exp\left(-b_0 - \sum_j b_j x_j\right)\right)",
    "The Weibull model at age t, with covariates x. Its shape β is minus the coefficient of "
    "log(age), and is 1 in the exponential model.",
    anchor="storage-weibull",
)
show.equation(
    r"R = \Phi\left(b_0 - \frac{\ln t}{\sigma} + \sum_j b_j x_j\right)",
    "The lognormal model, where Φ is the standard normal distribution function.",
    anchor="storage-lognormal",
)
show.equation(
    r"L = \prod_{\text{passes}} \left(\frac{R(t)}{R(s)}\right)^{w} "
    r"\prod_{\text{failures}} \left(\frac{R(s) - R(t)}{R(s)}\right)^{w}",
    "The likelihood of every model: a test at age t follows the unit's last pass at age s, and "
    "R(s) is 1 if there was none. The weight w is 1, or that of a predecessor.",
    anchor="storage-likelihood",
)
show.equation(
    r"t^{*} = \min \{ t : R(t) < R_{\text{required}} \}",
    "The crossing age of a typical unit. The report gives its posterior median and interval.",
    anchor="storage-crossing",
)
show.equation(
    r"F(y) \sim \sum_i \text{Binomial}\left(n_i,\ 1 - \frac{R(a_i + y)}{R(s_i)}\right)",
    "Failed units after y years, from groups of n units of age a, in each posterior draw.",
    anchor="storage-forecast",
)
show.equation(
    r"S(y) = \frac{1}{N} \sum_i n_i \frac{R(a_i + y)}{R(s_i)}",
    "The reliability of a stock of N units after y years. The report gives the mean of its draws.",
    anchor="storage-stock",
)
show.equation(
    r"y^{*} = \min \{ y : B(y) < R_{\text{required}} \}",
    "The years from the report's date to the stock's crossing date, or a lot's expiry. B is the "
    "lower bound of S(y) where a confidence is set or no test has failed, and otherwise its mean. "
    "By the bounds, a requirement is met if the lower passes, not met if the upper fails, and "
    "otherwise not demonstrated.",
    anchor="storage-date",
)
if any(study.lots for study in result.studies):
    show.equation(
        r"b_{0,\text{lot}} = b_0 + u_{\text{lot}}, \quad "
        r"u_{\text{lot}} \sim \text{Normal}(0, \tau^2)",
        "Each lot has its own intercept. The tests estimate τ, and an untested lot draws a new u.",
        anchor="storage-lots",
    )
    show.equation(
        r"p = P\left(\text{Binomial}(n, e/n) \ge f\right)",
        "A lot's p-value, for f failures in n tests where e are expected if lots are alike. "
        "Benjamini and Hochberg's procedure flags the least. A lot is suspended if its upper bound "
        "fails the requirement, or if it is flagged and its lower bound does not pass.",
        anchor="storage-flags",
    )
if any(study.product.modes for study in result.studies):
    show.equation(
        r"R(t) = \prod_m R_m(t - r_m), \quad V = G \, \frac{P}{t^{*}} - c",
        "A unit is its failure modes in series, each last renewed at an age r. Refurbishing at a "
        "cost c gains a time G, and saves V against replacing at a price P.",
        anchor="storage-modes",
    )
if result.plan:
    show.equation(
        r"D = P\left(\text{Binomial}(n, 1 - R + d) \ge k\right)",
        "The chance that n tests detect a drop d. The alarm k is the fewest failures that would be "
        "a surprise, at the stated confidence, with no drop.",
        anchor="storage-detection",
    )
show.table(table(result, "chains"), findings.chains_caption(result), source="chains")

# %% [markdown]
# ## A worked check
#
# The cell below works out the reliability headline again from the fitted curve, one group of
# stored units at a time. The report is not issued if the two disagree.

# %% tags=["worked"]
import numpy as np

headline = next(h for h in result.headlines if h.key.startswith("reliability"))
study = next(s for s in result.studies if headline.basis == f"of {s.name}")
if study.stock is None:
    show.worked(result, headline.key, study.curve.at(study.oldest).mean())
else:
    stock, sound = study.stock, 0.0
    # R in each posterior draw, at each group's age a and at its last pass s.
    at_a = study.curve.of(stock.at, study.forecast_draws, stock.lot, stock.renewed)
    at_s = study.curve.of(
        stock.before.fillna({"age": 0.0}), study.forecast_draws, stock.lot, stock.renewed
    )
    passed = stock.before["age"].notna().to_numpy()
    for i in np.flatnonzero(~stock.known_failed):
        chance = at_a[i : i + 1] / (at_s[i : i + 1] + 1e-300 if passed[i] else 1)
        sound += stock.quantity[i] * np.minimum(chance, 1).mean()
    show.worked(result, headline.key, sound / stock.units)

# %%
show.closing(result)
show.keep(result)
