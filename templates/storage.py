# %% tags=["parameters"]
parameter_file = "../inputs/assessment.yml"

# %%
# Fit every product, check the fits and forecast the stock.
from relcore import display as show
from relcore import read_assessment, storage
from relcore.storage import figures, findings, verdicts
from relcore.storage.chapter_tables import coefficient_table, filled, model_table, plan_table, table
from relcore.storage.maths.study import Study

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
        columns=filled(products, "product", "tested", "failed", "model", *crossing, "crossing_date")
        if products.frame["requirement"].notna().any()
        else ["product", "tested", "failed", "model", "oldest_tested", "reliability_oldest"],
        source="products",
    )
    if len(result.tables["forecast"].frame):
        below = products.frame["stock_already_below"].eq(True).any()
        now = ["reliability_now", *["stock_already_below"] * bool(below)]
        failed = ["failed_at_horizon", "failed_at_horizon_low", "failed_at_horizon_high"]
        show.table(
            products,
            "The stock of each product, now and at the forecast's horizon.",
            columns=filled(products, "product", "units", *now, "stock_crossing_date", *failed),
            source="products",
        )


# %%
# One section for each product: the curve, the forecast, the models and the checks.
def curve(study: Study) -> None:
    show.heading(findings.heading(study))
    show.text(findings.evidence(study))
    show.figure(figures.against_age(result, study), findings.age_caption(study))
    if study.product.borrowed:
        columns = ["source", "tested", "failed", "weight", "effective_tests", "share"]
        borrowed = table(result, "borrowing", study)
        show.table(borrowed, verdicts.borrowing(study), columns=columns, source="borrowing")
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


def models(study: Study) -> None:
    show.heading("How much the choice of model matters", 3)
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
    show.heading("What further tests would buy", 3)
    plans = plan_table(result, study)
    show.text(findings.test_plan(study))
    show.table(
        plans,
        "The best ages for each number of further tests, and the width of the range after them.",
        columns=filled(plans, "tests", "ages", "narrowing", "range_now", "range_after"),
        source="test_plan",
    )


def checks(study: Study) -> None:
    show.heading(verdicts.checks_heading(study), 3)
    show.text(verdicts.backtest(study), " ", verdicts.window(result, study))
    show.figure(figures.fit_checks(result, study), verdicts.checks_caption(study))
    if study.backtest:
        columns = ["model", "failed", "expected", "log_loss", "brier"]
        scores = table(result, "validation", study)
        show.table(scores, verdicts.scores_caption(study), columns=columns, source="validation")


for study in result.studies:
    curve(study)
    if study.stock:
        forecast(study)
    models(study)
    if study.plans:
        further_tests(study)
    if study.product.rests_on_predecessors:
        show.text(verdicts.window(result, study))
    elif study.product.own.failed.any():
        checks(study)

# %%
show.heading("How it is calculated", anchor="method")
show.text(
    "Reliability is the chance that a unit would pass a test. It is fitted by maximum likelihood, "
    "by Firth's penalised likelihood, and by Markov chains, which give the curves and forecasts."
)
show.equation(
    r"R = \frac{1}{1 + \exp\left(-b_0 - \sum_j b_j x_j\right)}",
    "The logistic model. The x are age and the covariates, with any squares and products.",
    anchor="storage-curve",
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
show.table(table(result, "chains"), verdicts.chains_caption(result), source="chains")

# %%
show.closing(result)
show.keep(result)
