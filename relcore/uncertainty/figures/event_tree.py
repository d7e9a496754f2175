"""An event tree: a column for each functional event, and a row for each path."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from relcore.display import numbers as n
from relcore.display import plots
from relcore.uncertainty.figures.shading import canvas
from relcore.uncertainty.maths.event_tree import TreePath

MOST_ROWS = 36
ROW, HEADER, ENDS = 0.21, 0.6, 2.0
"""Inches."""


def _columns(paths: Sequence[TreePath]) -> list[str]:
    """The functional events from left to right; empty if the paths differ in their order."""
    order: TopologicalSorter[str] = TopologicalSorter()
    for path in paths:
        events = [event for event, _ in path.forks]
        for event in events:
            order.add(event)
        for earlier, later in pairwise(events):
            order.add(later, earlier)
    try:
        return list(order.static_order())
    except CycleError:
        return []


def draw(
    every: Sequence[TreePath], values: Mapping[str, float], counted: Collection[str]
) -> tuple[Figure, str]:
    """The figure and its caption. A large tree shows the paths that matter most to the headline."""
    ranked = sorted(every, key=lambda x: (x.end_state not in counted, -values.get(x.gate, 0)))
    kept = {path.gate for path in ranked[:MOST_ROWS]}
    paths = [path for path in every if path.gate in kept]
    columns = _columns(paths)
    count = 1 + (len(columns) or max(len(path.forks) for path in paths))
    step, right = (plots.WIDTH - ENDS) / count, plots.WIDTH - ENDS
    fig, ax = canvas(HEADER + ROW * (len(paths) + 0.5))
    letters, wires = max(4, int(step * 17)), []
    level: dict[tuple[object, ...], float] = {}

    def write(x: float, y: float, text: str, **style: object) -> None:
        ax.text(x + 0.04, y, text, **{"fontsize": 6.5, "va": "bottom", **style})

    for place, name in enumerate(["Initiating event", *columns]):
        lines = plots.wrapped(plots.plain(name, 3 * letters), letters).splitlines()[:4]
        write(place * step, HEADER - 0.05, "\n".join(lines), weight="bold")
        ax.axvline((place + 1) * step, color=plots.GREY, linewidth=0.4, alpha=0.4)
    write(right, HEADER - 0.05, "End state", weight="bold")
    for row, path in enumerate(paths):
        y, above = HEADER + ROW * (row + 1), None
        for depth, (event, state) in enumerate([("", path.initiating_event), *path.forks]):
            key = (path.initiating_event, *path.forks[:depth])
            if key not in level:
                x = step * (columns.index(event) + 1 if columns and depth else depth)
                # A fork's first branch carries straight on, so that each row is one line.
                wires.append([(x, above or y), (x, y), (right, y)])
                label = state if columns or not depth else f"{event}: {state}"
                write(x, y - 0.01, plots.plain(label, letters))
            above = level.setdefault(key, y)
        colour = plots.RED if path.end_state in counted else plots.INK
        style = {"color": colour, "va": "center", "fontsize": 7.5}
        write(right, y, plots.plain(path.end_state, 20), **style)
        if path.gate in values:
            write(plots.WIDTH - 0.08, y, n.probability(values[path.gate]), ha="right", **style)
    ax.add_collection(LineCollection(wires, colors=plots.INK, linewidths=0.7), autolim=False)
    caption = "The event tree"
    if len(paths) < len(every):
        caption = f"Of the event tree's {len(every):,} paths, {len(paths)}"
        caption += " that matter most" * bool(values)
    caption += ", with the point estimate of each path" * bool(values)
    return fig, f"{caption}. The coloured ones, to {n.listing(counted)}, make the headline."
