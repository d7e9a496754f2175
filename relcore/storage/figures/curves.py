"""Reliability against age and against each covariate."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from relcore.display import plots
from relcore.display.phrases import capital
from relcore.storage.assessment import StorageResult
from relcore.storage.figures import marks
from relcore.storage.findings.answers import MOST_PRODUCTS
from relcore.storage.maths.effects import life_table
from relcore.storage.maths.models import LINKS
from relcore.storage.maths.study import Study
from relcore.storage.maths.terms import AGE
from relcore.storage.reporting import words

PANELS_ACROSS = 3


def curves_of(result: StorageResult, study: Study) -> dict[str, pd.DataFrame]:
    return {str(fit): rows for fit, rows in result.rows("curve", study).groupby("fit")}


def against_age(result: StorageResult, study: Study) -> Figure:
    """Classical against Bayesian, with the observations; and the models overlaid."""
    figure, (fits, models) = marks.panels(3.5, 2, gap=0.08, sharey=True)
    curves = curves_of(result, study)
    bayes, end = curves["bayes"], curves["bayes"][AGE].max()
    marks.band(fits, bayes[AGE], bayes, plots.BLUE, label="Bayesian")
    other = next((fit for fit in ("classical", "firth") if fit in curves), None)
    if other and not study.product.borrowed:
        rows = curves[other]
        fits.plot(rows[AGE], rows["reliability"], "--", color=plots.ORANGE, label=other.title())
        fits.plot(rows[AGE], rows[["low", "high"]], "--", color=plots.ORANGE, linewidth=0.7)
    if "next_test" in curves:
        rows, table = curves["next_test"], life_table(study.product.own.to_first_failure())
        fits.plot(rows[AGE], rows["reliability"], "-.", color=plots.GREY, label="Passing next test")
        fits.plot(table[AGE], table["reliability"], "o", color=plots.INK, label="Life table")
    elif study.checks is not None:
        groups = study.checks[study.checks["by"] == AGE]
        marks.observations(
            fits, groups["centre"], groups, fitted=len(study.product.own.at.columns) > 1
        )
    for name, colour, dashes in zip(LINKS, plots.COLOURS, plots.DASHES, strict=False):
        if name in curves:
            label = capital(words.MODEL_NAMES[name])
            rows = curves[name]
            models.plot(rows[AGE], rows["reliability"], color=colour, linestyle=dashes, label=label)
    ratio = result.rows("alternatives", study)["reliability"].iloc[-1]
    models.axhline(ratio, color=plots.GREY, linewidth=1, label="Pass ratio")
    for ax, title in ((fits, "The fitted curve"), (models, "Other models")):
        marks.requirement_line(ax, study.requirement)
        marks.shade_extrapolation(ax, study.oldest, end)
        marks.age_axis(ax, study, end)
        marks.title(ax, title)
        ax.legend(loc="lower left", fontsize=7.5)
    marks.percent_axis(fits, "Reliability")
    return figure


def against_covariates(result: StorageResult, study: Study) -> Figure:
    effects = dict(list(result.rows("effects", study).groupby("covariate", sort=False)))
    across = min(len(effects), PANELS_ACROSS)
    down = -(-len(effects) // across)
    figure, axes = plots.figure(0.4 + 2.3 * down, down, across, sharey=True, squeeze=False)
    checks = result.rows("checks", study)

    for ax, (name, rows) in zip(axes.flat, effects.items(), strict=False):
        groups = checks[checks["by"] == name]
        if name in study.typical.categories:
            _levels(ax, rows, groups)
        else:
            marks.band(ax, rows["value"], rows, plots.BLUE, label="Fitted, all units")
            marks.observations(ax, groups["centre"], groups, fitted=True)
            ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        ax.set_xlabel(plots.plain(capital(words.spoken(str(name))), 30))
    for ax in axes.flat[len(effects) :]:
        ax.remove()
    label = "Passing next test" if study.product.own.retested else "Reliability"
    marks.percent_axis(axes[0, 0], label)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def _levels(ax: Axes, rows: pd.DataFrame, groups: pd.DataFrame) -> None:
    x = np.arange(len(rows))
    ends = rows["reliability"], rows["low"], rows["high"]
    marks.whiskers(ax, x - 0.12, *ends, color=plots.BLUE, marker="D", label="Fitted, all units")
    places = pd.Index(rows["level"]).get_indexer(groups["group"])
    marks.observations(ax, places + 0.12, groups, fitted=True)
    upright = len(rows) * rows["level"].str.len().max() > 32
    labels = [plots.plain(level, 14) for level in rows["level"]]
    ax.set_xticks(x, labels, rotation=90 * upright, fontsize=8.5 if len(x) < 12 else 5)
    ax.set_xlim(-0.5, len(x) - 0.5)


def products_compared(result: StorageResult) -> Figure:
    """Each product's curve, dotted beyond the oldest age tested. Many are cut to the weakest."""
    figure, ax = marks.panels(3.4, 1)
    common = min(study.oldest for study in result.studies)
    curves = [(study, curves_of(result, study)["bayes"]) for study in result.studies]
    if len(curves) > MOST_PRODUCTS:
        curves.sort(key=lambda pair: np.interp(common, pair[1][AGE], pair[1]["reliability"]))
    for (study, rows), colour, marker in zip(curves, plots.COLOURS, plots.MARKERS, strict=False):
        ax.fill_between(rows[AGE], rows["low"], rows["high"], color=colour, alpha=0.13, linewidth=0)
        ax.plot(rows[AGE], rows["reliability"], ":", color=colour, linewidth=1.2)
        tested = rows[rows[AGE] <= study.oldest]
        style = {"color": colour, "marker": marker, "markevery": 10}
        ax.plot(tested[AGE], tested["reliability"], label=plots.plain(study.name), **style)
    levels = sorted({study.requirement for study in result.studies if study.requirement})
    if len(levels) == 1:
        marks.requirement_line(ax, levels[0])
    marks.age_axis(ax, result.studies[0], max(rows[AGE].max() for _, rows in curves))
    marks.percent_axis(ax, "Reliability")
    ax.legend(loc="lower left")
    return figure
