"""The forest plot of lots, and the curves of the failure modes."""

from __future__ import annotations

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from relcore.display import plots
from relcore.storage.assessment import StorageResult
from relcore.storage.figures import marks
from relcore.storage.figures.curves import curves_of
from relcore.storage.findings.lots import MOST_PLOTTED
from relcore.storage.maths.study import Study

ACTIONS = {
    "suspend": ("Suspend", plots.RED, "X"),
    "test": ("Test", plots.ORANGE, "D"),
    "extend": ("Extend", plots.BLUE, "o"),
    "": ("No action", plots.GREY, "s"),
}


def forest(result: StorageResult, study: Study) -> Figure:
    """Each lot's reliability and bounds, marked by its action."""
    rows = result.rows("lots", study).nsmallest(MOST_PLOTTED, "reliability").sort_index()
    figure, ax = plots.figure(1.1 + 0.17 * len(rows))
    y, actions = np.arange(len(rows)), rows["action"].fillna("").to_numpy()
    for action, (label, colour, marker) in ACTIONS.items():
        if (chosen := actions == action).any():
            lots = rows[chosen]
            ax.hlines(
                y[chosen], lots["reliability_low"].fillna(0), lots["reliability_high"], colour
            )
            ax.plot(
                lots["reliability"], y[chosen], marker, color=colour, markersize=4.5, label=label
            )
    if study.requirement is not None:
        ax.axvline(
            study.requirement, color=plots.RED, linewidth=0.9, linestyle=":", label="Requirement"
        )
    notes = np.select(
        [rows["flagged"].astype(bool), rows["tested"] == 0], [" (flagged)", " (untested)"], ""
    )
    labels = [plots.plain(lot, 24) + note for lot, note in zip(rows["lot"], notes, strict=True)]
    ax.set_yticks(y, labels, fontsize=8)
    ax.set(ylim=(len(rows) - 0.4, -0.6), xlabel="Reliability now")
    ax.set_xlim(max(ax.get_xlim()[0], 0), min(ax.get_xlim()[1], 1))
    plots.format_axis(ax.xaxis, "percent")
    figure.legend(loc="outside upper center", ncols=5)
    return figure


def against_modes(result: StorageResult, study: Study) -> Figure:
    """Each mode's curve, and the round as their series."""
    figure, ax = marks.panels(3.0, 1)
    whole = curves_of(result, study)["bayes"]
    marks.band(ax, whole["age"], whole, plots.INK, label="Whole unit")
    modes = result.rows("mode_curves", study).groupby("mode")
    for (mode, rows), colour, dashes in zip(modes, cycle(plots.COLOURS), cycle(plots.DASHES[1:])):
        label = plots.plain(mode)
        ax.plot(rows["age"], rows["reliability"], color=colour, linestyle=dashes, label=label)
    marks.requirement_line(ax, study.requirement)
    marks.shade_extrapolation(ax, study.oldest, whole["age"].max())
    marks.age_axis(ax, study, whole["age"].max())
    marks.percent_axis(ax, "Reliability")
    ax.legend(loc="lower left", fontsize=7.5)
    return figure
