# %% tags=["parameters"]
parameter_file = "../inputs/assessment.yml"

# %%
from relcore import components, read_assessment
from relcore import display as show
from relcore.components import figures, findings, views

result = components.assess(read_assessment(parameter_file))
tables = result.tables
show.title("Part reliability and cost")
show.opening(result)

# %%
if "gap_by_part" in tables:
    passage = findings.gap(result)
    show.heading(passage.heading, anchor="gap")
    show.text(passage.text)
    alt = f"A waterfall chart from the engineering estimate to ours. {passage.text}"
    show.figure(figures.gap(result), passage.caption, alt=alt)

# %%
passage = findings.drivers(result)
show.heading(passage.heading, anchor="drivers")
if passage.caption:
    columns = views.filled(tables["drivers"], without="cumulative_share")
    show.table(tables["drivers"], passage.caption, columns=columns, rows=10, source="drivers")
if "subsystems" in tables:
    caption = findings.subsystems(result)
    show.figure(figures.subsystems(result), caption, alt=f"A bar chart. {caption}")
if "cost_classes" in tables:
    caption = f"{tables['cost_classes'].title}. {findings.largest(result, 'cost_classes')}"
    columns = views.filled(tables["cost_classes"])
    show.table(tables["cost_classes"], caption, columns=columns, source="cost_classes")
if "cost_elements" in tables:
    caption = findings.whole_cost(result)
    show.table(tables["cost_elements"], caption, source="cost_elements", total=True)

# %%
passage = findings.flagged(result)
show.heading(passage.heading, anchor="flags")
show.text(passage.text)
for key, caption, chance in (
    ("above_estimate", "", "above_p"),
    ("worsening", passage.caption, "worsening_p"),
    ("conflicts", "", "conflict_p"),
):
    if key in tables and len(tables[key].frame):
        columns = views.filled(tables[key], without=chance)
        show.table(tables[key], caption, columns=columns, source=key)

# %%
if "changeovers" in tables:
    passage = findings.changeovers(result)
    show.heading(passage.heading, anchor="changeovers")
    show.text(passage.text)
    columns = ["part", "replaces", "failures_old", "failures_new", "ratio", "ratio_low"]
    columns = views.filled(tables["changeovers"], among=[*columns, "ratio_high", "verdict"])
    show.table(tables["changeovers"], passage.caption, columns=columns, source="changeovers")

# %%
if "spend" in tables:
    passage = findings.spend(result)
    show.heading(passage.heading, anchor="spend")
    show.text(passage.text)
    alt = f"Bars of each period's spend, and of the causes of its difference. {passage.heading}."
    show.figure(figures.spend(result), passage.caption, alt=alt)
    columns = ["period", "actual", "expected", "hours", "rate", "price", "mix"]
    show.table(tables["spend"], columns=columns, source="spend")
    repriced = views.repriced(result)
    caption = "The parts whose invoices differ most from the list, at base-year prices."
    if len(repriced.frame):
        columns = views.filled(repriced, without="credibility")
        show.table(repriced, caption, columns=columns, rows=10, source="invoices")

# %%
if result.outlook:
    passage = findings.budget(result)
    show.heading(passage.heading, anchor="outlook")
    show.text(passage.text)
    columns = views.budget_columns(result)
    show.table(tables["budget"], columns=columns, source="budget", total=True, full=True)
    if passage.caption:
        alt = f"A rising curve of confidence against budget. {passage.heading}."
        show.figure(figures.budget(result), passage.caption, alt=alt)
    if "budget_subsystems" in tables:
        columns = views.subsystem_columns(result)
        show.table(tables["budget_subsystems"], columns=columns, source="budget_subsystems")
    if "cost_risk" in tables:
        show.table(tables["cost_risk"], source="cost_risk")

# %%
if result.tested_years:
    passage = findings.years_ahead(result)
    show.heading(passage.heading, anchor="years-ahead")
    show.text(passage.text)
    alt = f"Each past year's forecast, interval and outcome. {passage.heading}."
    show.figure(figures.years_ahead(result), passage.caption, alt=alt)
    columns = ["label", "years", "error", "bias", "coverage"]
    show.table(tables["backtest_years"], columns=columns, source="backtest_years")

# %%
if result.spares:
    passage = findings.spares(result)
    show.heading(passage.heading, anchor="spares")
    show.text(passage.text)
    alt = f"A rising curve of availability against spend. {passage.heading}."
    show.figure(figures.spares_curve(result), passage.caption, alt=alt)
    purchases = views.purchases(result)
    if len(purchases.frame):
        columns = ["part", "name", "pipeline", "on_hand", "buy", "spend", "expected_backorders"]
        columns = views.filled(purchases, among=columns)
        show.table(purchases, "What to buy, dearest first.", columns=columns, source="spares")

# %%
if "trend" in tables:
    passage = findings.trend(result)
    show.heading(passage.heading, anchor="trend")
    show.text(passage.text)
    show.figure(figures.trend(result), passage.caption, alt=f"A line chart. {passage.heading}.")

# %%
passage = findings.forest(result)
show.heading(passage.heading, anchor="lots")
show.text(passage.text)
alt = "A forest plot of the top drivers' MTBF, Bayesian and observed, with their failure counts."
show.figure(figures.forest(result), passage.caption, alt=alt)
alt = "The prior, likelihood and posterior of MTBF, in a panel for each part."
show.figure(figures.updates(result), findings.updates(result), alt=alt)

# %%
show.heading("Every part", anchor="parts")
show.table(
    views.parts(result),
    "Each part's MTBF and its interval. The download adds priors and traditional estimates.",
    columns=views.part_columns(result),
    source="parts",
)
forecast = views.likeliest(result)
columns = ["part", "name", "hours", "failures_mean", "failures_low", "failures_high"]
show.table(
    forecast,
    "The parts that should fail most often. The download has every part's forecast.",
    columns=views.filled(forecast, among=columns),
    rows=10,
    source="forecast",
)

# %%
if result.scores:
    passage = findings.backtest(result)
    show.heading(passage.heading, anchor="backtest")
    show.text(passage.text)
    columns = ["label", "log_loss", "coverage", "total_log_loss", "total_coverage", "holds"]
    show.table(tables["backtest"], passage.caption, columns=columns, source="backtest")
    show.figure(
        figures.calibration(result),
        "Sound intervals follow the diagonal; those below it are too narrow. "
        "There is one fleet total a period, so the right panel is the rougher.",
        alt="Two calibration plots of coverage against interval, with a line for each estimator.",
    )
    if len(tables["backtest_totals"].frame):
        caption = findings.fleet_totals(result)
        alt = f"Each period's forecast interval and outcome. {caption}"
        show.figure(figures.fleet_totals(result), caption, alt=alt)

# %%
show.heading("What would change the answer", anchor="sensitivity")
if "reasons" in tables:
    passage = findings.reasons(result)
    show.heading(passage.heading, 3)
    show.text(passage.text)
    show.table(tables["reasons"], passage.caption, source="reasons")
passage = findings.sensitivity(result)
show.heading(passage.heading, 3)
show.text(passage.text)
show.table(tables["sensitivity"], source="sensitivity")
show.table(tables["estimators"], columns=["label", "updated"], source="estimators")

# %%
show.heading("How it is calculated", anchor="method")

# %% [markdown]
# MTBF is the mean time between failures, or between removals. A part's failures are taken to come
# at random, at a rate that is not known exactly. The engineering estimate gives a first, wide
# belief about that rate, called the prior, and the fleet's record then narrows it. A part with many
# failures ends near its own record, and one with few stays near the prior. The removal cost per
# hour adds up every part's mean rate times the cost of its removal.

# %%
show.equation(
    r"\lambda \sim \mathrm{Gamma}(\alpha_0 + n,\ \beta_0 + qT), \qquad \alpha_0 = 2 + 1/p^2",
    "The update, after n failures in T hours with q units fitted, for a spread p. "
    "β₀ is m(α₀ − 1) when the prior matches the estimate m of the mean MTBF.",
    anchor="update",
)
show.equation(
    r"C = \sum_{i} q_i\, c_i \sum_{l} s_{il}\, \frac{\alpha_{il}}{\beta_{il}}",
    "The removal cost per hour: c is the cost of a removal, and s a lot's share of the hours. "
    "Where no cost is known, c is 1,000 and this is the removal rate.",
    anchor="cost-per-hour",
)
if lines := findings.fitted(result):
    show.text("Here the prior is fitted to the whole fleet, in place of the stated one:")
    show.bullets(lines)
if "pooled_shape" in result.summary:
    show.equation(
        r"\lambda_i \sim \mathrm{Gamma}(a,\ a / \mu_i), \qquad "
        r"\mu_i = \frac{b\, b_{s(i)}}{m_i} \left(\frac{c_i}{\bar{c}}\right)^{k}",
        "The pooled prior. Its shape a, the fleet's factor b on the estimates m, each subsystem's "
        "factor and the power k of cost are those that make the counts most probable. A part with "
        "no estimate takes the fleet's average for m.",
        anchor="pooled",
    )
if "discount" in result.summary:
    show.equation(
        r"\alpha = \alpha_0 + \sum_t w_t n_t, \qquad \beta = \beta_0 + q \sum_t w_t f_t T_t",
        "The adaptive update: w is a past period's weight, and f the fleet's level then against "
        "today's. Both are in trend.csv.",
        anchor="adaptive",
    )
    show.equation(
        r"\ln f_t = \ell_t + \varepsilon_t, \qquad \ell_t = \ell_{t-1} + u_{t-1} + \eta_t, \qquad "
        r"u_t = \phi\, u_{t-1} + \zeta_t",
        "The fleet's level f, which multiplies every rate: a random walk with a fading slope u, "
        "seen through noise. The sizes of ε, η and ζ are weighed by how well each has forecast.",
        anchor="level",
    )
if "spend" in tables:
    show.equation(
        r"c_i = Z_i \bar{x}_i + (1 - Z_i)\, c_i^{\mathrm{list}}, \qquad "
        r"Z_i = \frac{t_i}{t_i + s / n_i}",
        "A removal's cost, from n invoices of mean x̄. The invoices' relative variance is s, and "
        "that of true costs about the listed ones is t. Each term but t is in invoices.csv.",
        anchor="invoices",
    )
    show.equation(
        r"S = H \times \frac{N}{H} \times \sum_i \frac{N_i}{N}\, p_i",
        "Spend is hours times the rate of removals times the mean, over their mix, of their "
        "prices. Each one's part in the difference is averaged over every order of changing them.",
        anchor="spend-causes",
    )
if "changeovers" in tables:
    show.equation(
        r"\frac{\lambda_{\mathrm{new}}}{\lambda_{\mathrm{old}}} = \frac{B}{1 - B} \cdot "
        r"\frac{T_{\mathrm{old}}}{T_{\mathrm{new}}}, \qquad B \sim \mathrm{Beta}"
        r"(n_{\mathrm{new}} / D + 1/2,\ n_{\mathrm{old}} / D + 1/2)",
        "A changeover's ratio of rates. T is the unit-hours really fitted, and D the scatter "
        "between periods over that of chance.",
        anchor="rate-ratio",
    )
if result.outlook:
    show.equation(
        r"B = p \sum_y (1 + r)^{y - y_0} \sum_i c_i N_{iy}, \qquad "
        r"N_{iy} \sim \mathrm{Poisson}(q_i s_{iy} \lambda_{iy} g_y H_y)",
        "The budget, for H planned hours of which a part runs the share s, inflation r, a factor p "
        "on prices and rates that are g times today's. Its percentiles are simulated, with each "
        "rate carried from year to year.",
        anchor="budget",
    )
if result.outlook and result.outlook.path.fitted:
    show.equation(
        r"g_y = k\, S \exp\left[u \left(t_0 + \frac{0.9^{t_y} - 1}{\ln 0.9}\right)\right], \qquad "
        r"k = 1 - w + w\, \frac{F_{\mathrm{last}}}{F_{\mathrm{trend}}}, \qquad "
        r"w = Z \left(0.1 + \frac{0.9}{1 + (E_{\mathrm{last}} / E_{\mathrm{trend}})^2}\right)",
        "The trend: u is the history's slope, which fades over the t years ahead, t₀ the time by "
        "which today's estimate trails it, and S the correction for the season. F is next year's "
        "total by the trend or at last year's rate, and E sums each one's past squared errors. "
        "Z is near 1 unless a year has only a few removals.",
        anchor="trend-factor",
    )
if "cost_elements" in tables:
    show.equation(
        r"W = C + \sum_e o_e, \qquad o_e \sim \mathrm{Triangular}"
        r"(\mathrm{low},\ \mathrm{likely},\ \mathrm{high})",
        "The whole cost per hour adds each other element o to the removals. An element's mean is "
        "that of its three values, and the elements are drawn with a common correlation.",
        anchor="whole-cost",
    )
if result.spares:
    show.equation(
        r"A = \prod_i \left(1 - \frac{\mathrm{E}[\max(X_i - S_i,\ 0)]}{F q_i}\right)^{q_i}",
        "Supply availability of a fleet of F, with S spares and X units away for repair.",
        anchor="availability",
    )

# %%
if "gap_by_part" in tables:
    passage = findings.bridge(result)
    show.heading("What each step of the method adds", 3, anchor="bridge")
    show.text(passage.text)
    alt = f"A waterfall chart of the method's steps. {passage.text}"
    show.figure(figures.bridge(result), passage.caption, alt=alt)

# %% [markdown]
# The next cell redoes the first headline from each part's hours, failures and cost, using only the
# public mathematics. The report is not issued unless the two agree.

# %% tags=["worked"]
rows = tables["workings"].frame
if "spread" in rows:  # The prior is the stated one.
    prior = components.prior_from_estimate(
        rows["prior_mtbf"], spread=rows["spread"], matches=result.settings.prior.matches
    )
else:
    prior = components.FailureRate(rows["prior_alpha"], rows["prior_beta"])
posterior = prior.update(
    exposure=rows["quantity"] * rows.get("weighted_hours", rows["hours"]),
    failures=rows.get("weighted_failures", rows["failures"]),
)
terms = rows["quantity"] * rows["lot_share"] * rows.get("cost", 1000) * posterior.rate_mean
show.worked(result, result.headlines[0].key, terms.sum())

# %%
show.closing(result)
show.keep(result)
