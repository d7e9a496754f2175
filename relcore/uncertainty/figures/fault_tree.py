"""A fault tree laid on its side, so that names fit; a large one is opened from the top down."""

from __future__ import annotations

import textwrap
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from relcore.display import numbers as n
from relcore.display import plots
from relcore.uncertainty.figures.shading import canvas, shade, spread_label
from relcore.uncertainty.maths.logic import Gate, is_unnamed
from relcore.uncertainty.maths.model import RiskModel

MOST_ROWS, MOST_LEVELS, MOST_INPUTS = 46, 3, 14
ROW, COLUMN, BOX = 0.17, 1.45, 1.02
"""Inches."""


@dataclass
class Branch:
    name: str
    level: int
    inputs: list[Branch] = field(default_factory=list)
    hidden: int = 0
    """Where this stands for the inputs that there is no room for: how many."""

    @property
    def rows(self) -> int:
        return max(2, sum(x.rows for x in self.inputs)) if self.inputs else 1


def _member_of(model: RiskModel, name: str) -> str:
    """The common-cause group of which this gate is a member, if it is one."""
    inputs = model.logic.inputs(name)
    return model.shares[inputs[0]].block if inputs and inputs[0] in model.shares else ""


def _heaviest(model: RiskModel, shares: Mapping[str, float]) -> dict[str, float]:
    """For each gate and event, the largest share of any block under it."""
    weight: dict[str, float] = {}
    for name in model.logic.names:
        own = shares.get(model.block_name(name), 0.0)
        weight[name] = max((weight[x] for x in model.logic.inputs(name)), default=own)
    return weight


def _opened(model: RiskModel, weight: Mapping[str, float]) -> tuple[Branch, bool]:
    logic = model.logic
    top, whole, opened = Branch(logic.top, 0), True, set()
    waiting = deque([top])
    while waiting:
        branch = waiting.popleft()
        inputs = list(logic.inputs(branch.name))
        if not inputs or branch.name in opened or _member_of(model, branch.name):
            continue
        hidden = len(inputs) - MOST_INPUTS + 1 if len(inputs) > MOST_INPUTS else 0
        if hidden:
            inputs = sorted(inputs, key=lambda x: -weight[x])[: MOST_INPUTS - 1]
        if branch.level == MOST_LEVELS or top.rows + len(inputs) - (not hidden) > MOST_ROWS:
            whole = False
            continue
        opened.add(branch.name)
        branch.inputs = [Branch(name, branch.level + 1) for name in inputs]
        waiting += sorted(branch.inputs, key=lambda x: -weight[x.name])
        if hidden:
            branch.inputs.append(Branch("", branch.level + 1, hidden=hidden))
            whole = False
    return top, whole


def _symbol(gate: Gate) -> str:
    if gate.kind == "atleast":
        return f"≥{gate.least}"
    return f"{gate.least}–{gate.most}" if gate.kind == "cardinality" else gate.kind.upper()


@dataclass
class _Drawing:
    model: RiskModel
    shares: Mapping[str, float]
    factors: Mapping[str, float]
    ax: Any
    wires: list[list[tuple[float, float]]] = field(default_factory=list)

    def title(self, name: str) -> str:
        gate = self.model.logic.gates.get(name)
        if gate and (gate.label or is_unnamed(name)):
            return gate.label or ("The system fails" if name == self.model.logic.top else "")
        return name

    def branch(self, branch: Branch, top: float) -> float:
        """Draw it from `top` down, and return the height at which its wire enters."""
        x, y = 0.04 + branch.level * COLUMN, top + branch.rows * ROW / 2
        if not branch.inputs:
            self.leaf(branch, x, y)
            return y
        top += (branch.rows - sum(part.rows for part in branch.inputs)) * ROW / 2
        rail = x + COLUMN - 0.12
        for part in branch.inputs:
            level = self.branch(part, top)
            self.wires.append([(x, y), (rail, y), (rail, level), (x + COLUMN, level)])
            top += part.rows * ROW
        if title := plots.plain(self.title(branch.name), 90):
            most = 2 if branch.rows < 3 else 3
            lines = textwrap.wrap(title, 19, max_lines=most, placeholder="…")
            height = 0.06 + 0.115 * len(lines)
            box = Rectangle((x, y - height / 2), BOX, height, fc="#eef3f7", ec=plots.GREY, zorder=3)
            self.ax.add_patch(box)
            self.ax.text(x + BOX / 2, y, "\n".join(lines), ha="center", va="center", fontsize=7)
        gate = self.model.logic.gates[branch.name]
        colour = plots.BLUE if gate.kind == "or" else plots.INK
        style = "round,pad=0.22,rounding_size=0.7" if gate.kind == "or" else "square,pad=0.22"
        pill = {"boxstyle": style, "fc": colour, "ec": "none"}
        place = (x + BOX + 0.155, y, _symbol(gate))
        self.ax.text(*place, ha="center", va="center", fontsize=6, color="white", bbox=pill)
        return y

    def leaf(self, branch: Branch, x: float, y: float) -> None:
        name, gate = branch.name, self.model.logic.gates.get(branch.name)
        block, marker = _member_of(self.model, name) or name, "o"
        if branch.hidden:
            name, note, marker = f"and {branch.hidden:,} more", "", "."
        elif gate is None or block != name:
            note = spread_label(self.factors[block]) + (", common cause" if gate else "")
            if not gate and (label := self.model.blocks[block].label):
                name = f"{name}: {label}"
        elif gate.inputs:
            name, marker = self.title(name) or _symbol(gate), ">"
            note = n.count(len(self.model.blocks_under(branch.name)), "block")
        else:
            note, marker = "true" if gate.kind == "and" else "false", "p"
        colour = shade(self.shares, branch.name)
        self.ax.plot(x + 0.04, y, marker, ms=7, mfc=colour, mec=plots.INK, mew=0.7)
        room = int((plots.WIDTH - x - 0.2) * 18) - len(note) - 4
        text = plots.plain(name, room) + (f"  ({note})" if note else "")
        self.ax.text(x + 0.14, y, text, va="center", fontsize=7.5)


def draw(
    model: RiskModel, shares: Mapping[str, float], factors: Mapping[str, float]
) -> tuple[Figure, bool]:
    """The figure, and whether it holds the whole tree."""
    shares = _heaviest(model, shares)
    top, whole = _opened(model, shares)
    fig, ax = canvas(top.rows * ROW + 0.2)
    drawing = _Drawing(model, shares, factors, ax)
    drawing.branch(top, 0.1)
    ax.add_collection(
        LineCollection(drawing.wires, colors=plots.GREY, linewidths=0.7), autolim=False
    )
    return fig, whole
