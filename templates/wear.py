# %% tags=["parameters"]
parameter_file = "../inputs/assessment.yml"

# %%
# Fit every part's lives, price each life limit and forecast the units in service.
from relcore import display as show
from relcore import read_assessment, wear
from relcore.wear import figures, findings

assessment = read_assessment(parameter_file)
result = wear.assess(assessment)
fits, limits, forecast = (result.tables[key] for key in ("fits", "limits", "forecast"))
fitted = result.summary["parts_fitted"]
show.title("Wear-out and life limits")
show.opening(result)

# %% [markdown]
# ## Which parts age
#
# Each part's lives are fitted by a Weibull distribution. A shape above 1 means that old units fail
# more often than young ones, and a shape below 1 that young ones do. B10 is the age by which a
# tenth have failed. Units that still work count too, since failures alone make lives look short.

# %%
if fitted:
    show.text(findings.screening(result))
if fitted > 1:
    show.figure(
        figures.shapes(result),
        "The shapes with the strongest evidence, and their intervals. At 1, age does not matter.",
    )
estimates = ["shape", "shape_low", "shape_high", "b10"]
if len(fits.frame) == 1:
    estimates += ["b10_low", "b10_high", "scale"]
show.table(
    fits,
    "Each part's lives and what they show. The download has every bound.",
    columns=findings.columns(fits, result, "units", "failures", "pattern", *estimates),
    source="fits",
)
for parts in findings.plotted_parts(result):
    show.figure(
        figures.probability_plots(result, parts),
        "The share failed by each age. The points assume no model, and follow the line where the "
        "Weibull fits; the steeper the line, the faster the wear.",
    )

# %% [markdown]
# ## Whether a life limit pays
#
# A limit trades failures for planned removals, and throws away the life left in each unit. One is
# recommended only where wear-out is shown, the limit is within the ages seen, and it saves at least
# 2% of the present cost with an interval that excludes a loss. Safety is not priced.

# %%
show.bullets(findings.limits(result))
if parts := findings.costed_parts(result):
    show.figure(
        figures.cost_curves(result, parts),
        "The long-run cost of each limit, against running every unit to failure.",
    )
if len(limits.frame):
    wanted = ["verdict", "current_limit", "limit", "cost_rate_now", "cost_rate", "yearly_saving"]
    show.table(
        limits,
        "The limit with the least cost on each fitted curve, and whether to adopt it.",
        columns=findings.columns(limits, result, *wanted),
        source="limits",
    )

# %%
if len(forecast.frame):
    show.heading("What is coming", anchor="forecast")
    show.text(findings.forecast(result))
    wanted = ["in_service", "failures_mean", "failures_low", "failures_high", "failures_plug_in"]
    show.table(
        forecast,
        "Failures among the units in service. The expected count and its interval allow for the "
        "doubt in the fit; the count on the fitted curve does not.",
        columns=findings.columns(
            forecast, result, *wanted, "failures_constant", "failures_allowed"
        ),
        source="forecast",
    )

# %% [markdown]
# ## How it is calculated
#
# The shape and scale are those of greatest likelihood. Their bounds come from the posterior under
# a prior chosen so that its intervals hold even with a handful of failures. The same posterior
# gives the range of each saving and each forecast.

# %%
show.equation(
    r"R(t) = \exp\left(-\left(\frac{t}{\eta}\right)^{\beta}\right), \quad "
    r"B_{10} = \eta \, (-\ln 0.9)^{1/\beta}",
    "The share of units that reach age t, for a shape β and a scale η.",
    anchor="wear-curve",
)
show.equation(
    r"L = \prod_{\text{failures}} \frac{f(t)}{R(a)} \prod_{\text{others}} \frac{R(t)}{R(a)}",
    "The likelihood. A unit is watched from age a to age t, and f is the density of lives. In a "
    "removal log, a is t less the hours that the aircraft has flown since the log began, or 0.",
    anchor="wear-likelihood",
)
show.equation(
    r"k = \max \left\{ i : p_{(i)} \le \frac{i \, q}{m} \right\}",
    "Of m parts in order of their p-values for a shape of 1, the first k are flagged, where q is "
    "the false discovery rate. A flagged part wears out if its shape's interval is above 1.",
    anchor="wear-flags",
)
show.equation(
    r"C(T) = \frac{c_p R(T) + c_f (1 - R(T))}{\int_0^T R(t) \, dt}",
    "The cost for each unit of age under a limit T, from the costs of a planned removal and of a "
    "failure. The best limit makes it least.",
    anchor="wear-cost",
)
show.equation(
    r"S = \sum_{\text{recommended}} H \left(C(T_{\text{now}}) - C(T_{\text{best}})\right)",
    "The yearly saving, where H is a part's use in a year. With no limit now, that T is infinite.",
    anchor="wear-saving",
)
show.equation(
    r"N = \frac{1}{D} \sum_{d=1}^{D} \sum_i n_i \left(1 - \frac{R_d(a_i + h)}{R_d(a_i)}\right)",
    "The failures expected as groups of n units of age a gain h more, averaged over D equally "
    "likely curves from the posterior. The interval adds the chance in which units fail.",
    anchor="wear-forecast",
)
if fitted:
    show.text(findings.fit_check(result))

# %% [markdown]
# ## A worked check
#
# The cell below refits this edition's lives with the public functions, and works out a headline
# again. The report is not issued if the two disagree.

# %% tags=["worked"]
from scipy.stats import false_discovery_control

keys = [headline.key for headline in result.headlines]
lives = result.lives[result.lives["part"].isin(fits.frame.dropna(subset="shape")["part"])]
if keys:
    refit = wear.fit_weibull(
        lives["age"], lives["failed"], quantity=lives["quantity"], entry_age=lives["entry_age"],
        part=lives["part"], interval=assessment.interval, min_failures=2,
    )  # fmt: skip
if "b10" in keys:
    show.worked(result, "b10", refit["b10"].item())
if "parts_wearing_out" in keys:
    flagged = false_discovery_control(refit["p_value"]) <= assessment.wear.false_discovery_rate
    show.worked(result, "parts_wearing_out", (flagged & (refit["shape_low"] > 1)).sum())
if "yearly_saving" in keys:
    chosen = limits.frame.set_index("part").query("recommended")
    curve = refit.loc[chosen.index]
    terms = curve["shape"], curve["scale"], chosen["planned_cost"], chosen["failure_cost"]
    now = wear.cost_rate(chosen["current_limit"].fillna(float("inf")), *terms)
    best = wear.cost_rate(wear.best_limit(*terms), *terms)
    show.worked(result, "yearly_saving", (chosen["yearly_exposure"] * (now - best)).sum())

# %%
show.closing(result)
show.keep(result)
