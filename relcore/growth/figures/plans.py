"""What the activities can expose, and what each sum of money can buy."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from relcore.display import numbers as n
from relcore.display import plots
from relcore.growth.figures.parts import finish, label_cells, margins, requirement_line
from relcore.growth.maths.updating import mean_count
from relcore.growth.reporting import phrases as say
from relcore.growth.reporting.result import GrowthResult

MOST_CONCERNS, MOST_ACTIVITIES = 45, 30
_SHADES: dict[str, Any] = {"cmap": "Blues", "vmin": -0.15, "vmax": 1.1}


def frontier(result: GrowthResult) -> Figure:
    ahead, frame = result.design.prospects, result.tables["frontier"].frame
    measure = ahead.measure
    figure, ax = plots.figure(height=3.4)
    label = "Best found for the money" if frame["gap"].any() else "Best for the money"
    marker = "." if len(frame) <= 60 else ""
    ax.step(
        frame["cost"], frame[measure], where="post", color=plots.BLUE, marker=marker, label=label
    )
    marked = [("The plan", ahead.plan, "o", plots.GREEN)]
    if ahead.for_budget is not None and ahead.for_budget is not ahead.plan:
        marked.append(("Best for the budget", ahead.for_budget, "s", plots.ORANGE))
    if ahead.greedy is not None and ahead.greedy.cost > ahead.plan.cost:
        marked.append(("Ranking by gain for cost", ahead.greedy, "^", plots.PURPLE))
    for name, choice, marker, colour in marked:
        value = ahead.offer.forecast(measure, choice.chosen[:, None])
        ax.plot(choice.cost, value, marker, color=colour, ms=9, mfc="none", mew=2, label=name)
    if measure in ahead.targets:
        requirement_line(ax, ahead.targets[measure])
    unit = "" if measure == "reliability" else ", hours"
    ax.set(
        xlabel="Cost of further activities", ylabel=f"Forecast {say.subject(result, measure)}{unit}"
    )
    plots.format_axis(ax.xaxis, "money", result.currency)
    plots.format_axis(ax.yaxis, "percent" if measure == "reliability" else "number")
    return finish(figure, ax, columns=3 if len(marked) == 3 else 4)


def _activity_groups(result: GrowthResult) -> dict[str, list[str]]:
    programme, ahead = result.design.programme, result.design.prospects
    others = []
    if result.has("activities"):
        others = list(
            result.tables["activities"].frame.query("status != 'in the plan'")["activity"]
        )
    groups = {
        "Run": [run.activity for run in sorted(programme.runs, key=lambda run: run.date)],
        "Plan": ahead.offer.names(ahead.plan.chosen),
        "Other": others,
    }
    room = MOST_ACTIVITIES
    for name in ("Plan", "Run", "Other"):
        groups[name] = groups[name][:room]
        room -= len(groups[name])
    return {name: activities for name, activities in groups.items() if activities}


def efficacy(result: GrowthResult) -> Figure:
    outlook, groups = result.design, _activity_groups(result)
    hours = outlook.programme.hours
    sources = sorted(
        outlook.programme.sources,
        key=lambda s: -mean_count(s.prior) * outlook.classes[s.fault_class].shown(hours),
    )[:MOST_CONCERNS]
    sources.sort(key=lambda source: (source.fault_class, source.counted, source.name))
    names = [name for group in groups.values() for name in group]
    matrix = np.array([[source.efficacy.get(name, 0.0) for name in names] for source in sources])

    figure, ax = plots.figure(height=2.1 + 0.135 * len(sources))
    across, down = np.arange(len(names) + 1) - 0.5, np.arange(len(sources) + 1) - 0.5
    ax.pcolor(across, down, np.ma.masked_equal(matrix, 0), **_SHADES, ec="white")
    found = [
        (names.index(exposure.activity), row)
        for row, source in enumerate(sources)
        for exposure in source.exposures
        if exposure.activity in names
    ]
    ax.plot(*np.reshape(found, (-1, 2)).T, "o", mfc="white", mec=plots.INK, ms=4.5)
    edges = np.cumsum([0, *map(len, groups.values())]) - 0.5
    ax.hlines(down, across[0], across[-1], color=plots.GREY, alpha=0.25, linewidth=0.4)
    ax.vlines(edges, down[0], down[-1], color=plots.INK, linewidth=0.7, clip_on=False)
    for name, start, end in zip(groups, edges[:-1], edges[1:], strict=True):
        ax.annotate(
            name, ((start + end) / 2, -0.5), (0, 4), textcoords="offset points", ha="center"
        )
    ax.set(xlim=across[[0, -1]], ylim=down[[-1, 0]])
    rows = [f"{plots.plain(s.name, 34)}{', unlisted faults' * s.counted}" for s in sources]
    left = label_cells(ax, rows, size=7.5)
    bottom = label_cells(ax, [plots.plain(name, 28) for name in names], size=7.5, rows=False)
    margins(figure, left, bottom, 1.0, 0.25)
    _shade_key(figure)
    return figure


def _shade_key(figure: Figure) -> None:
    levels = (1, 0.75, 0.5, 0.25, 0.05)
    shade = ScalarMappable(Normalize(_SHADES["vmin"], _SHADES["vmax"]), _SHADES["cmap"])
    patches = [Patch(color=shade.to_rgba(np.array([level]))[0]) for level in levels]
    figure.legend(patches, map(n.percent, levels), title="Efficacy", loc="upper right")
