# %% tags=["parameters"]
parameter_file = "../inputs/assessment.yml"

# %%
from relcore import display as show
from relcore import growth, read_assessment
from relcore.growth import figures, findings

result = growth.assess(read_assessment(parameter_file))
tables = result.tables
show.title("Reliability growth")
show.opening(result)
if caption := findings.plan_and_test(result):
    show.figure(figures.plan_and_test(result), caption)

# %%
# Are we on the plan?
if result.has("planning_terms"):
    show.heading(findings.against_plan(result))
    show.text(findings.potential(result))
if result.has("planned_phases"):
    show.table(tables["planned_phases"], source="planned_phases")

# %%
# Tracking on test.
if result.test:
    show.heading(findings.tracking(result))
if result.fit:
    show.text(findings.projection(result))
    show.figure(
        figures.duane(result),
        f"The Duane plot. {findings.goodness_of_fit(result)}",
        alt="MTBF against cumulative test hours on logarithmic axes, observed and fitted.",
    )
    show.table(tables["tracking"], findings.fit_table(result), source="tracking")
elif result.has("phases"):
    caption = "Each phase has its own estimate, and the latest governs."
    show.table(
        tables["phases"], caption, columns=findings.filled(result, "phases"), source="phases"
    )
elif result.has("test_failures"):
    columns = ["hours", "failures", "cumulative_mtbf"]
    show.table(tables["test_failures"], columns=columns, source="test_failures")
if result.has("trials"):
    show.heading(findings.trials(result))
    if result.has("trials", rows=2):
        show.figure(figures.trials(result), "Reliability by configuration, observed and estimated.")
    show.table(tables["trials"], columns=findings.filled(result, "trials"), source="trials")

# %%
# What will the MTBF be once the pending fixes are in?
if result.delayed_modes:
    show.heading(findings.pending_fixes(result))
    show.text(findings.new_modes(result))
    show.figure(figures.fixes(result), findings.best_fixes(result))
    columns = ["mode", "mode_class", "failures", "fix_effectiveness", "share", "mtbf_gain"]
    caption = (
        "The modes, by what their fix is worth. A BD mode's fix is pending, a BC mode's is in, and "
        "an A mode will not be fixed."
    )
    show.table(tables["modes"], caption, columns=columns, source="modes")

# %%
# How long is the test that proves it?
if result.has("demonstration"):
    show.heading(findings.demonstration(result))
    show.figure(figures.operating_characteristic(result), findings.demonstration_risks(result))

# %%
# Where the design stands, from the concerns.
if result.outlook:
    measures = findings.by_stage(result, "measures")
    show.heading(findings.standing(result))
    show.figure(
        figures.stages(result),
        findings.stages(result),
        alt=f"Reliability against operating hours. {findings.measure(result, 'reliability')}",
    )
    for name in ("reliability", "time_to_first_failure"):
        columns = findings.measure_columns(result, name)
        show.table(measures, findings.measure(result, name), columns=columns, source="measures")
    show.text(findings.intervals(result))
if result.has("comparison"):
    show.heading(findings.comparison(result))
    show.text(findings.comparison_basis(result))
    show.table(tables["comparison"], source="comparison")

# %%
# The plan, and what other sums would buy.
if result.has("activities"):
    show.heading(findings.plan(result))
    show.text(findings.proof(result))
    for key in findings.plan_keys(result):
        caption = findings.plan_table(result, key)
        show.table(tables[key], caption, columns=findings.filled(result, key), source=key)
if result.has("frontier", rows=2):
    show.figure(
        figures.frontier(result),
        findings.frontier(result),
        alt="The best forecast that each cost can buy, rising in steps, with the plan marked.",
    )

# %%
# The value of each activity's information.
if result.has("activities"):
    show.heading("What each activity is worth", 3)
    columns = findings.worth_columns(result)
    show.table(tables["activities"], findings.worth(result), columns=columns, source="activities")
if result.outlook and findings.efficacy(result):
    show.figure(
        figures.efficacy(result),
        findings.efficacy(result),
        alt="A grid of concerns against activities, darker where the fault is more likely exposed.",
    )

# %%
# The concerns, and what has been learned of each.
if result.has("concerns"):
    show.heading(findings.risks(result))
    show.figure(
        figures.ranked(result),
        findings.riskiest(result),
        alt="Bars of the riskiest concerns' chances of causing a failure.",
    )
    if findings.updates(result):
        show.figure(
            figures.updates(result),
            findings.updates(result),
            alt="The prior and the current probability of the concerns that have moved most.",
        )
    show.table(
        tables["concerns"],
        "Each concern's probability of being a fault, riskiest first.",
        columns=["concern", "class", "status", "prior", "current", "forecast", "risk"],
        source="concerns",
    )

# %%
# The history, review by review.
if result.has("history", rows=2):
    show.heading(findings.history(result))
    if tables["history"].frame["date"].notna().any():
        show.figure(
            figures.history(result),
            "The estimate as it stood after each review. It counts only the concerns raised by "
            "then, and falls while an exposed fault awaits its fix.",
            alt="Reliability against the date, in steps.",
        )
    columns = ["date", "events", "faults", "reliability"]
    show.table(
        tables["history"], columns=findings.filled(result, "history", columns), source="history"
    )

# %%
# How many failures, and when.
if result.outlook:
    show.heading(findings.failures(result))
    show.figure(
        figures.fault_numbers(result),
        findings.faults(result),
        alt="The probability of each number of faults in the design.",
    )
    counts = [
        name + end for name in ("failures", "failures_in_life") for end in ("", "_low", "_high")
    ]
    show.table(
        measures, "Expected failures of one unit.", columns=["stage", *counts], source="measures"
    )
    times = findings.by_stage(result, "failure_times")
    show.table(times, findings.failure_times(result), source="failure_times")
    by_class = findings.by_stage(result, "class_failure_times", "current")
    columns = ["class", "event", "chance_in_life", "median", "low", "high"]
    caption = "The same within each class, for the design as it is."
    show.table(by_class, caption, columns=columns, source="class_failure_times")

# %%
# Checks on the judgements and the heritage behind the figures.
if result.has("experts"):
    show.heading(findings.experts(result))
    caption = "Reliability if one expert is believed, with the pool where they gave no view."
    show.table(tables["experts"], caption, source="experts")
    if result.has("disagreement"):
        show.figure(
            figures.expert_ranges(result),
            findings.disagreement(result),
            alt="Each expert's probability, and the pool, for the most disputed concerns.",
        )
if result.outlook:
    show.heading("How long a real fault takes to show")
    show.figure(
        figures.class_curves(result),
        findings.classes(result),
        alt="For each class, the chance that a fault has shown against operating hours.",
    )
    fits = [name + end for name in ("scale", "shape") for end in ("", "_low", "_high")]
    columns = findings.filled(result, "classes", ["class", "basis", *fits])
    show.table(tables["classes"], "Each class's Weibull curve.", columns=columns, source="classes")

# %% [markdown]
# ## How it is calculated
#
# Growth is judged from two kinds of evidence, and a report may have either or both. Engineers'
# concerns are probabilities that each test or analysis updates. A growth test's failures give an
# MTBF, the mean time between failures, which is set against the plan and projected to when the
# pending fixes are in. Only the formulas that this edition uses are shown.

# %%
if result.outlook:
    show.text(
        "After Walls and Quigley, concern ",
        show.math("i"),
        " is a real fault with probability ",
        show.math("p_i"),
        ", and a real fault of its class shows by time ",
        show.math("t"),
        " with probability ",
        show.math("F_i(t)"),
        ". A class with a prior on its number of faults averages over that number instead.",
    )
    show.equation(
        r"R(t) = \prod_i \left(1 - p_i F_i(t)\right), \qquad F_i(t) = 1 - e^{-(t/\eta_i)^{k_i}}",
        "Reliability, with the Weibull scale η and shape k of each concern's class.",
        anchor="reliability",
    )
    show.equation(
        r"T_1 = \int_0^L R(t)\,dt",
        "Mean time to first failure. It is counted over the service life L, because a design "
        "with no faults never fails.",
        anchor="first-failure",
    )
    show.equation(
        r"p_i \to \frac{p_i (1 - q_{ij})}{1 - p_i q_{ij}}",
        "The update when activity j, of efficacy q, does not expose the fault. One that is "
        "exposed has probability 1 until it is fixed, and then 1 − e, where e is the fix's "
        "effectiveness.",
        anchor="update",
    )
    show.equation(
        r"p_i \to p_i \left(u_i + (1 - u_i)(1 - e_i)\right), \qquad "
        r"u_i = \prod_{j \in \text{plan}} (1 - q_{ij})",
        "The forecast, where u is the chance that the whole plan misses the fault.",
        anchor="forecast",
    )
if result.settings.test_updates_concerns:
    show.equation(
        r"p_i \to \frac{p_i (1 - F_i(t))}{1 - p_i F_i(t)}",
        "The update for a concern not seen in t test hours. With several prototypes, 1 − F is the "
        "product of theirs.",
    )

# %%
if result.has("planning_terms"):
    show.equation(
        r"M(t) = \frac{M_I}{1 - s \, kt / (1 + kt)}, \quad k = \frac{g}{(s - g) T}, \quad "
        r"g = 1 - \frac{M_I}{M_G}, \quad M_{GP} = \frac{M_I}{1 - s}",
        "The PM2 planning curve from the initial MTBF to the goal in T hours, and its growth "
        "potential. s is the management strategy times the fix effectiveness.",
        anchor="planning-curve",
    )
    columns = findings.filled(result, "planning_terms")
    show.table(tables["planning_terms"], columns=columns, source="planning_terms")
if result.settings.test_units:
    show.equation(
        r"t \to \sum_u \min(t, T_u)",
        "A failure at t hours on its prototype's own clock is placed at the hours that all had run "
        "by then. T is each one's hours in all.",
    )
if result.has("phases"):
    show.equation(
        r"M = \frac{T}{n}, \qquad M_{\text{lower}} = \frac{2T}{\chi^2_{c}(2n + 2)}",
        "The MTBF of a phase with n failures in T hours, and its lower bound at confidence c. If a "
        "failure ended it, there are 2n degrees of freedom.",
        anchor="constant-rate",
    )
elif result.test:
    show.equation(
        r"E[N(t)] = \lambda t^{\beta}, \qquad \text{MTBF}(t) = \frac{t^{1-\beta}}{\lambda \beta}",
        "Crow-AMSAA: failures by cumulative test hours t, and the instantaneous MTBF. λ and β are "
        "fitted by maximum likelihood.",
        anchor="crow-amsaa",
    )
if result.has("projection"):
    show.equation(
        r"M_P = \frac{T}{N \beta - \sum_i d_i N_i + \bar{d} M \beta'}, \qquad "
        r"\beta' = \frac{M - 1}{\sum_i \ln (T / X_i)}",
        "The latest phase's projection. Each of M modes with a delayed fix has effectiveness "
        "d, its own N failures, and the first at X. The first term alone gives the demonstrated "
        "MTBF, and the first two the growth potential. β is 1 unless fixes went in during the "
        "phase; then it is as β′, over all failures.",
        anchor="projection",
    )
    show.table(tables["projection"], source="projection")
if result.summary["trials_beta"]:
    show.equation(
        r"R_i = 1 - \lambda \, \frac{T_i^{\beta} - T_{i-1}^{\beta}}{N_i}",
        "The reliability of configuration i, with N trials of its own and T so far. λ and β are "
        "fitted by maximum likelihood, and the bounds are those of the likelihood ratio.",
        anchor="trials",
    )
elif result.has("trials"):
    show.equation(
        r"R = 1 - \frac{k}{n}, \qquad "
        r"\sum_{j \le k} \binom{n}{j} (1 - R_L)^j R_L^{n-j} = 1 - c",
        "The reliability after k failures in n trials, and its lower bound at confidence c.",
        anchor="binomial",
    )
if result.has("demonstration"):
    show.equation(
        r"P(X \le r \mid \text{required}) \le 1 - c, \qquad P(X \le r \mid \text{design}) \ge a",
        "The demonstration is the shortest test, allowing r failures, that has confidence c and "
        "acceptance a. X is Poisson with mean hours ÷ MTBF, or binomial in trials.",
        anchor="demonstration",
    )
    columns = findings.filled(result, "demonstration")
    show.table(tables["demonstration"], columns=columns, source="demonstration")

# %% [markdown]
# ## A worked check
#
# The cell below works out headlines again from this edition's inputs, with the public functions
# and the formulas above. The report is not issued if they disagree.

# %% tags=["worked"]
import numpy as np
from scipy import integrate, stats

keys = {headline.key for headline in result.headlines if headline.value is not None}
test, settings, level = result.test, result.settings, result.summary["bound_confidence"]

if result.outlook:
    terms = tables["reliability_terms"].frame
    design = result.design.faults["current"], terms["scale"], terms["shape"]
if "reliability_current" in keys:
    reliability = growth.concern_reliability(result.summary["hours"], *design)
    show.worked(result, "reliability_current", float(reliability))
elif "time_to_first_failure" in keys:
    hours = result.summary["service_life"] * np.geomspace(1e-15, 1, 5000)
    area = integrate.trapezoid(growth.concern_reliability(hours, *design), hours)
    show.worked(result, "time_to_first_failure", area, tolerance=1e-3)

if result.fit:
    mtbf = growth.crow_amsaa(test.hours, failures=test.failures, end=test.end).mtbf
elif result.has("phases"):
    last = tables["phases"].frame.iloc[-1]
    run, failed = last["end"] - last["start"], last["failures"]
    mtbf = run / (failed * last["beta"]) if failed else 2 * run / stats.chi2.ppf(level, 2)
for key in sorted(keys & {"tracking_mtbf", "mtbf_against_plan"}):
    show.worked(result, key, mtbf)

if "projected_mtbf" in keys and result.summary["projected_mtbf"]:
    rows = test.rows[test.rows["hours"] > last["start"]]
    fixes = growth.project_fixes(rows.assign(hours=rows["hours"] - last["start"]), run)
    show.worked(result, "projected_mtbf", fixes.projected.value)

if "planned_potential_mtbf" in keys:
    plan = settings.planning_curve
    removable = plan.management_strategy * plan.fix_effectiveness
    show.worked(result, "planned_potential_mtbf", plan.initial_mtbf / (1 - removable))

if "trials_reliability" in keys:
    trials = tables["trials"].frame
    found = growth.one_shot_growth(trials["trials"], trials["failures"], confidence=level)
    latest = found.reliability
    show.worked(
        result, "trials_reliability", latest.value if latest.failures else latest.lower_bound
    )

if asked := settings.demonstration:
    risks = {"confidence": asked.confidence or level, "acceptance": asked.acceptance}
if "demonstration_hours" in keys:
    shortest = growth.demonstration_hours(asked.mtbf, asked.design_mtbf, **risks)
    show.worked(result, "demonstration_hours", shortest.length)
if "demonstration_trials" in keys:
    shortest = growth.demonstration_trials(asked.reliability, asked.design_reliability, **risks)
    show.worked(result, "demonstration_trials", shortest.length)

# %%
show.closing(result)
show.keep(result)
