# %% tags=["parameters"]
parameter_file = "../inputs/assessment.yml"

# %%
# Solve the logic exactly, and carry every block's uncertainty through it.
from relcore import display as show
from relcore import read_assessment, uncertainty
from relcore.uncertainty import figures, findings

result = uncertainty.assess(read_assessment(parameter_file))
analysis, settings, tables = result.analysis, result.settings, result.tables
show.title(findings.title(settings))
show.opening(result)

# %%
# The distribution of the probability of failure, over what is not known about each block.
show.heading(findings.distribution(analysis), anchor="distribution")

# %% [markdown]
# A block's figure may come from this programme's own records, or be borrowed from another vehicle,
# another industry, a prediction or a judgement. The less its source applies, the wider its error
# factor: the 95th percentile divided by the median. The result carries all of those spreads.

# %%
if analysis.drivers:
    show.figure(
        figures.distribution(result),
        findings.percentiles(analysis),
        alt="Histogram of the probability of failure, with its percentiles and mean marked.",
    )
show.text(findings.requirement(analysis, settings))
if analysis.drivers:
    show.table(
        tables["distribution"],
        "The probability of failure. A Monte Carlo error is one standard error; 0 means exact.",
        source="distribution",
    )
if "record" in tables:
    show.table(tables["record"], findings.record(result), source="record")

# %%
# The same mission, flown in each later year with the stock as it will then be.
if "by_year" in tables:
    show.heading(findings.by_year(result), anchor="by-year")
    show.figure(
        figures.by_year(result),
        "Mission reliability if no stored unit is replaced."
        + " The requirement is lost where the lower bound crosses it." * bool(settings.requirement),
    )
    wanted = ["years", "reliability", "reliability_bound", "requirement_chance", "verdict"]
    show.table(
        tables["by_year"],
        "The mission in each year.",
        columns=[name for name in wanted if name in tables["by_year"].columns],
        source="by_year",
    )

# %%
# Where the risk lies: by end state, by phase and by subsystem.
spread = ["p05", "p95", "driver", "share"] if analysis.drivers else []
if "end_states" in tables:
    show.heading(findings.end_states(result), anchor="end-states")
    show.figure(*figures.logic(result))
    if analysis.drivers:
        show.figure(figures.outcomes(result), "The mean and range of the likeliest end states.")
    show.table(
        tables["end_states"],
        "Each end state." + " A driver's share is of that state's variance." * bool(spread),
        columns=["end_state", "in_headline", "mean", "one_in", *spread],
        source="end_states",
    )
if "phases" in tables:
    show.heading(findings.phases(result), anchor="phases")
    show.figure(figures.outcomes(result), "The chance that the mission first fails in each phase.")
    show.table(
        tables["phases"],
        "The phases add up to the mission. A failure counts in the first phase that it fails.",
        columns=["phase", "hours", "mean", "of_risk", "cumulative", *spread[:3]],
        source="phases",
    )
if "subsystems" in tables:
    show.heading(findings.subsystems(result), anchor="subsystems")
    show.table(
        tables["subsystems"],
        "Each subsystem, with every block at its mean. Its share is the part of the risk that goes "
        "if it cannot fail, so shares need not sum to 100%.",
        source="subsystems",
    )

# %%
# Each block, or its group, is fixed at its median in turn, on the same samples.
if analysis.drivers:
    show.heading(findings.drivers(analysis), anchor="drivers")
    show.figure(
        figures.tornado(result),
        f"{findings.bounds(analysis)} A block that is known is fixed at its median.",
        alt="Bars of the change in the lower and the upper bound when each block is known.",
    )
    show.table(
        tables["drivers"],
        f"{findings.shares(analysis)} Shares leave out interactions, so need not sum to 100%.",
        columns=["driver", "blocks", "data_now", "share", "share_error", "p05_ratio", "p95_ratio"],
        rows=10,
        source="drivers",
    )

# %%
# The model again, with only the class of one block's or group's source changed.
if analysis.better_data:
    show.heading(findings.better_data(analysis), anchor="better-data")
    show.figure(
        figures.better_data(result),
        f"{findings.best_step(analysis)} Each column is a class of source, with its own error "
        "factor in brackets; a cell is empty where the data is already as good.",
        alt="Grid of the model's error factor for each leading block and each better class.",
    )
if analysis.plan and analysis.plan.steps:
    show.table(
        tables["plan"],
        f"{findings.plan(analysis, settings)} Each row includes the steps above it.",
        source="plan",
    )
else:
    show.text(findings.plan(analysis, settings))

# %%
# The named reruns use the same draws as the model itself.
if analysis.reruns:
    show.heading("Before and after each rerun", anchor="reruns")
    show.figure(
        figures.before_and_after(result),
        findings.reruns(analysis),
        alt="Range of the probability of failure as it stands and in each rerun.",
    )
    show.table(
        tables["reruns"],
        "The probability of failure in each case.",
        columns=[name for name in tables["reruns"].columns if not name.endswith("_error")],
        source="reruns",
    )

# %%
# The logic, and the exact importance of each event with every block at its mean.
show.heading(findings.risk(analysis), anchor="risk")
if not settings.end_state:
    for figure, caption in figures.logic_by_phase(result):
        show.figure(figure, caption)
if len(analysis.risk):
    show.table(
        tables["risk_importance"],
        "The leading events. Fussell-Vesely is the part of the risk that goes if the event cannot "
        "happen; the two worths are how many times the risk rises if it is certain, and falls if "
        "it is impossible.",
        columns=[name for name in tables["risk_importance"].columns if name != "block"],
        rows=10,
        source="risk_importance",
    )
if analysis.cut_sets:
    show.table(tables["cut_sets"], findings.cut_sets(analysis), rows=10, source="cut_sets")

# %%
# Where the data comes from, and each block as used.
if "links" in tables:
    show.heading(findings.links(result), anchor="links")
    show.table(
        tables["links"],
        "Each linked block takes the other method's whole posterior, not a curve fitted to it.",
        columns=["block", "linked_to", "quantity", "mean", "error_factor", "evidence"],
        source="links",
    )
if analysis.model.blocks:
    show.heading(findings.pedigree(analysis), anchor="pedigree")
    show.figure(
        figures.pedigree(result),
        "The blocks by class of source, with each class's error factor in brackets, and the part "
        "of the result's variance that each class gives.",
        alt="Bars of the number of blocks and the share of variance in each class of source.",
    )
    show.table(
        tables["blocks"],
        "Each block as used, after conversion to the mission's environment and any updating.",
        columns=["block", "pedigree", "quantity", "mean", "median", "error_factor"],
        source="blocks",
    )
if "sources" in tables:
    show.table(tables["sources"], "The blocks that have several sources.", source="sources")
if "updates" in tables:
    show.table(
        tables["updates"],
        "The blocks with a record of their own. Agreement is the source's chance of a count as "
        "extreme as the one seen.",
        source="updates",
    )

# %% [markdown]
# ## How it is calculated
#
# Each block first gets a distribution. A borrowed rate, or probability on demand, is lognormal,
# with the error factor of its class of source, after NASA's heuristic for the applicability of data
# (Al Hassan and others). It is converted to the mission's environment, and updated with the
# block's own failures. A linked block takes its distribution from another chapter.
#
# Every block is then sampled many times, and the system's probability of failure is worked out
# exactly for each sample. The figures above are the mean and the percentiles of those results.

# %%
show.equation(
    r"\mathrm{EF} = \frac{x_{95}}{x_{50}} = e^{1.645\,\sigma}, \qquad "
    r"\bar{x} = x_{50}\, e^{\sigma^2 / 2}",
    "The error factor, of a block or (the first form only) of the result, and a block's mean.",
    anchor="error-factor",
)
show.equation(
    r"\bar{\lambda}' = c\,\bar{\lambda}, \qquad "
    r"(\ln \mathrm{EF}')^2 = (\ln \mathrm{EF})^2 + (\ln \mathrm{EF}_c)^2",
    "Converting to the mission's environment multiplies the mean and widens the spread.",
    anchor="conversion",
)
show.equation(
    r"\pi(\lambda \mid f, T) \propto \pi(\lambda)\, \lambda^{f} e^{-\lambda T}",
    "A block's own f failures in T hours update it. For a probability θ and n demands, the "
    "likelihood is binomial. Blocks that share one rate add their records.",
    anchor="block-update",
)
if "sources" in tables:
    show.equation(
        r"\pi(\lambda) = \sum_s w_s\, \pi_s(\lambda)",
        "Several sources make a mixture, with the weights w.",
        anchor="mixture",
    )
if settings.common_cause or result.assessed.inputs.structure.model.shares:
    show.equation(
        r"Q_k = \frac{s_k\, Q}{\binom{m - 1}{k - 1}}",
        "In a common-cause group of m, the chance that one cause fails just k given members. Q is "
        "a member's total, and s is the part of it that takes k: β for all, in the beta model.",
        anchor="common-cause",
    )
show.equation(
    r"p = 1 - e^{-\lambda t}, \qquad P = p\,P_1 + (1 - p)\,P_0, \qquad "
    r"\bar{P} = \mathrm{E}[P]",
    "A block's probability of failure in t hours, and the system's: P₁ and P₀ are the system's "
    "with the block failed and working, and are expanded in turn. The mean is over the blocks' "
    "distributions.",
    anchor="probability-of-failure",
)
show.text(
    "That expansion, held as a binary decision diagram, is exact for every sample, with repeated "
    "blocks and negations. ",
    findings.engine(analysis),
)
if settings.end_state:
    show.equation(
        r"P = \sum_{\text{paths}} \Pr(F_1 \cap F_2 \cap \dots) \prod_j x_j",
        "An end state. Each path to it collects formulas F, successes included, and expressions x.",
        anchor="end-state",
    )
if settings.phases:
    show.equation(
        r"p_j = 1 - e^{-c_j \lambda t_j}, \qquad "
        r"P_j = \Pr(F_j \cap \bar{F}_1 \cap \dots \cap \bar{F}_{j-1})",
        "A working block fails in phase j with a chance set by its hours t and its environment's "
        "factor c, and stays failed. F is the failure of a phase's logic by its end.",
        anchor="phase",
    )
if settings.record:
    show.equation(
        r"w \propto P^{f} (1 - P)^{n - f}, \qquad "
        r"N_{\mathrm{eff}} = \frac{(\sum w)^2}{\sum w^2}",
        "The system's own f failures in n missions give each sample the weight w.",
        anchor="flight-record",
    )
show.equation(
    r"S_i = \frac{\mathrm{Var}\left(\mathrm{E}[\ln P \mid x_i]\right)}{\mathrm{Var}(\ln P)}",
    "A block's or group's share of the variance.",
    anchor="share-of-variance",
)
if settings.requirement:
    show.equation(
        r"C = \Pr(P \le P_{\mathrm{max}})",
        "The chance of meeting the requirement is the share of samples that meet it.",
        anchor="requirement-chance",
    )
if settings.requirement and "by_year" in tables:
    show.equation(
        r"t^{*} = \min \{\, t : P_c(t) > P_{\mathrm{max}} \}",
        "The requirement is lost when the percentile of P at its confidence c passes the limit. "
        "Between whole years, that percentile's logarithm is taken as straight.",
        anchor="requirement-lost",
    )

# %% [markdown]
# ## A worked check
#
# The cell below draws this edition's blocks again with the public functions, puts them through the
# logic, and works out the headlines that come from the samples. The report is not issued if the
# two disagree.

# %% tags=["worked"]
import numpy as np

model, system = analysis.model, analysis.diagram
if analysis.drivers:
    draws = uncertainty.sampled_probabilities(model, analysis.effort, analysis.seed)
    risk = np.concatenate([system.probability(events) for events in draws])
    weights = analysis.weights  # None, unless the system has a record of its own.
    method = "linear" if weights is None else "inverted_cdf"
    median, upper = np.quantile(risk, [0.5, 0.95], weights=weights, method=method)
    if median > 0:
        show.worked(result, "error_factor", upper / median)
    if settings.requirement:
        met = risk <= settings.requirement.limit
        show.worked(result, "requirement_chance", np.average(met, weights=weights))
else:
    events = uncertainty.point_probabilities(model)
    show.worked(result, "mean", system.probability(events[:, None])[0])

# %%
show.closing(result)
show.keep(result)
