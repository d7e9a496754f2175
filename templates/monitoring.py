# %% tags=["parameters"]
parameter_file = "../inputs/assessment.yml"

# %%
# Set the alert levels, compare aircraft, bases and serials, and value the fixes.
from collections.abc import Iterable
from typing import Any

from relcore import display as show
from relcore import monitoring, read_assessment
from relcore.monitoring import figures, findings

result = monitoring.assess(read_assessment(parameter_file))
show.title("Alerts, outliers and fixes")
show.opening(result)


def section(
    exhibit: findings.Exhibit | None,
    anchor: str,
    level: int = 2,
    drawn: Iterable = (),
    **options: Any,
) -> None:
    """Show one finding with its figures and table, if the tables allow it."""
    if exhibit:
        show.heading(exhibit.heading, level, anchor=anchor)
        show.text(exhibit.text)
        if exhibit.table:
            show.table(exhibit.table, source=exhibit.source, **options)
        for figure, caption in drawn:
            show.figure(figure, caption)


# %%
section(findings.alerts(result), "alerts", drawn=figures.control_charts(result), full=True)
section(findings.classical(result), "classical", 3, rows=5)

# %%
section(findings.outliers(result), "outliers")
section(findings.serials(result), "serials")
section(findings.troubleshooting(result), "troubleshooting")
show.text(result.missing, small=True)

# %%
section(findings.fixes(result), "fixes", drawn=figures.savings(result))
section(findings.actions_planned(result), "planned", full=True)
section(findings.action_budget(result), "action-budget", 3, total=True, full=True)
section(findings.actions_done(result), "actions", full=True)

# %%
section(findings.guarantees(result), "guarantees")
if len(result.calendar) > 1:
    show.heading("The fleet's rate", anchor="rates")
    show.figure(*figures.fleet_rate(result))
section(findings.subsystem_rates(result), "subsystems", 3)
section(findings.part_rates(result), "parts", 3)

# %% [markdown]
# ## How it is calculated
#
# A rate counts unscheduled removals. A part's is for each unit fitted, and a subsystem's and the
# fleet's are for the whole system. The mean time between unscheduled removals is its inverse.

# %%
show.equation(
    r"r = 1000\, \frac{\sum_t n_t}{\sum_t T_t}",
    "The rate, from n removals in T hours in each period of the window.",
    anchor="removal-rate",
)

# %% [markdown]
# An alert asks whether the window has more removals than the baseline explains. The test allows
# for the doubt in both counts, for the season, and for how far the counts have swung before. With
# many parts, some would pass any fixed level by chance, so the level is set to limit the share of
# alerts that are false. An alert stays open while the rate is above the level that it first passed.

# %%
show.equation(
    r"p = \Pr(X \ge n) \le \frac{k\, q}{m}, \qquad "
    r"\mathrm{E}X = \rho\,(n_0 + D), \qquad \mathrm{Var}X = D\,(1 + \rho)\, \mathrm{E}X",
    "The alert rule. X is negative binomial, n₀ is the baseline's count, ρ the window's hours "
    "times the season over the baseline's, and D the dispersion. Of m tests, the k smallest "
    "p-values pass, for the largest such k, at false discovery rate q.",
    anchor="alert",
)
if set(result.compared) - {"serial"}:
    show.equation(
        r"E_{as} = \sum_t \frac{H_{at}}{H_t}\, n_{st} \times \frac{O_{\mathrm{peers}}}"
        r"{E_{\mathrm{peers}}}",
        "The removals expected of aircraft or base a in subsystem s: its share of the hours H, "
        "at its peers' own ratio of observed to expected. The alert's test then applies.",
        anchor="outlier",
    )
if "serial" in result.compared:
    show.equation(
        r"p = \min\left(\frac{\Pr(K \ge k \mid K \ge 1)}{3/4},\ "
        r"\frac{\Pr(B \le b)}{1/4}\right), \qquad B \sim \mathrm{Beta}(k,\ n - k)",
        "The test of a serial removed k times. K is negative binomial, fitted to the other serials "
        "of its part, and half the chance of exactly k is counted. b is the serial's share of its "
        "part's n lives, each raised to the Weibull shape.",
        anchor="serial",
    )

# %% [markdown]
# A fix is worth the removals above the estimate, so a dear part that meets its estimate is worth
# nothing here. The rate is that of the latest year, or of the time since an alert or a fix. It is
# shrunk toward the part's earlier rate and its estimate, as far as the whole fleet bears that out,
# since the parts that top any list are partly there by luck.

# %%
show.equation(
    r"S = c\, U \max(\lambda - 1/M,\ 0), \qquad S_{\mathrm{action}} = c\, U \lambda\, (1 - f)",
    "The yearly saving, at cost c for a removal, U unit-hours a year, rate λ and estimate M. "
    "An action multiplies the rate by f, and its payback is its cost over its saving.",
    anchor="saving",
)
if "actions" in result.tables:
    show.equation(
        r"f \sim \frac{(n + 1/2) / T}{\lambda_0}\, F(2n + 1,\ 2a)",
        "The factor that an action achieved, from n removals in T unit-hours since, and the shrunk "
        "rate λ₀ before it, of gamma shape a. It worked if f is below 1, and below the whole "
        "fleet's factor, with 95% confidence. It did not if f is above 0.7, and above the promised "
        "factor, with 90% confidence.",
        anchor="verdict",
    )

# %% [markdown]
# ### A worked check
#
# The cell below works out the headlines again from the tables' terms and the public functions.
# The report is not issued if the two disagree.

# %% tags=["worked"]
headlines = {headline.key for headline in result.headlines}
if "removal_rate" in headlines:
    window = result.tables["fleet"].frame.tail(result.settings.window)
    show.worked(result, "removal_rate", 1000 * window.removals.sum() / window.hours.sum())
if "alerts" in headlines:
    rows = result.tables["alerts"].frame.dropna(subset="alert_level")
    odds = rows.season * rows.exposure / rows.baseline_exposure
    freedom = rows.freedom.fillna(float("inf"))
    p = monitoring.excess_p(rows.removals, rows.baseline_removals, odds, rows.dispersion, freedom)
    cutoff = monitoring.discovery_cutoff(p[rows.p.notna()], result.settings.false_discovery_rate)
    raised = rows.p.notna() & (p <= cutoff)
    show.worked(result, "alerts", (raised | (rows.rate > rows.held_level)).sum())
if "best_fixes" in headlines:
    best = result.tables["opportunities"].frame.query("chance_above >= 0.95").head(5)
    rates = best.rate / 1000, best.target_rate / 1000
    savings = monitoring.yearly_saving(*rates, best.yearly_exposure, best.removal_cost)
    show.worked(result, "best_fixes", savings[savings > 0].sum())

# %%
show.closing(result)
show.keep(result)
