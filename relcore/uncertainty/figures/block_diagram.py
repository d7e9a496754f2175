"""A reliability block diagram, drawn as engineers draw it."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from relcore.display import plots
from relcore.uncertainty.figures.shading import canvas, shade, spread_label
from relcore.uncertainty.maths.logic import Logic

MOST_COLUMNS, MOST_ROWS = 7.5, 12
ROW = 0.66
RAILS = 0.4
"""The width that a parallel connection adds, in blocks."""


def _sizes(logic: Logic) -> dict[str, tuple[float, int]]:
    sizes: dict[str, tuple[float, int]] = {}
    for name in logic.names:
        if name not in logic.gates:
            sizes[name] = (1, 1)
            continue
        widths, heights = zip(*(sizes[x] for x in logic.inputs(name)), strict=True)
        in_series = logic.gates[name].kind == "or"
        sizes[name] = (
            (sum(widths), max(heights)) if in_series else (max(widths) + RAILS, sum(heights))
        )
    return sizes


def fits(logic: Logic) -> bool:
    width, height = _sizes(logic)[logic.top]
    return width <= MOST_COLUMNS and height <= MOST_ROWS


def draw(logic: Logic, shares: Mapping[str, float], factors: Mapping[str, float]) -> Figure:
    sizes = _sizes(logic)
    width, height = sizes[logic.top]
    unit = min(1.5, (plots.WIDTH - 0.4) / width)
    fig, ax = canvas(height * ROW + 0.1)
    left, middle = (plots.WIDTH - width * unit) / 2, height * ROW / 2 + 0.05
    ends = [left - 0.1, left + width * unit + 0.1]
    wires = [[(ends[0], middle), (left, middle)], [(ends[1] - 0.1, middle), (ends[1], middle)]]
    ax.plot(ends, [middle, middle], "o", color=plots.INK)
    waiting = [(logic.top, left, middle)]
    while waiting:
        name, x, y = waiting.pop()
        end, gate = x + sizes[name][0] * unit, logic.gates.get(name)
        if gate is None:
            wires.append([(x, y), (end, y)])
            corner, colour = (x + 0.06 * unit, y - 0.26), shade(shares, name)
            ax.add_patch(Rectangle(corner, 0.88 * unit, 0.52, fc=colour, ec=plots.INK, zorder=3))
            lines = textwrap.wrap(
                plots.plain(name, 60), int(unit * 14), max_lines=2, placeholder="…"
            )
            text = "\n".join([*lines, spread_label(factors[name])])
            ax.text((x + end) / 2, y, text, ha="center", va="center", fontsize=8)
        elif gate.kind == "or":
            for member in gate.inputs:
                waiting.append((member, x, y))
                x += sizes[member][0] * unit
        else:
            top, rails = y - sizes[name][1] * ROW / 2, (x + 0.1 * unit, end - 0.18 * unit)
            wires += [[(x, y), (rails[0], y)], [(rails[1], y), (end, y)]]
            for member in gate.inputs:
                span, level = sizes[member][0] * unit, top + sizes[member][1] * ROW / 2
                start = (rails[0] + rails[1] - span) / 2
                wires.append([(rails[0], y), (rails[0], level), (start, level)])
                wires.append([(start + span, level), (rails[1], level), (rails[1], y)])
                waiting.append((member, start, level))
                top += sizes[member][1] * ROW
            if gate.kind == "atleast":
                vote = f"{len(gate.inputs) - gate.least + 1}/{len(gate.inputs)}"
                ring = {"boxstyle": "circle,pad=0.2", "fc": "white", "ec": plots.INK, "lw": 0.7}
                ax.text(rails[1], y, vote, ha="center", va="center", fontsize=7.5, bbox=ring)
    ax.add_collection(LineCollection(wires, colors=plots.INK, linewidths=0.9), autolim=False)
    return fig
