"""The bridge from a headline's previous value to its new one."""

from __future__ import annotations

from matplotlib.figure import Figure

from relcore.display import numbers as n
from relcore.display import plots
from relcore.editions.comparison import findings
from relcore.editions.comparison.compare import Comparison
from relcore.editions.comparison.moves import Move

__all__ = ["bridge", "caption", "description"]


def bridge(comparison: Comparison, method: str, move: Move) -> Figure:
    """Each cause is a bar that starts where the last one ended. The axis need not reach zero."""
    headline, amounts = move.latest, findings.causes(comparison, method)
    start, end = (value or 0.0 for value in move.values().values())
    figure, axes = plots.figure(height=1.3 + 0.3 * len(amounts))
    level, levels = start, [start, end]

    def label(text: str, at: float, row: int, **look: str) -> None:
        place = {"xytext": (7, 0), "textcoords": "offset points"}
        axes.annotate(text, (at, row), va="center", **place, **look)

    for row, amount in enumerate(amounts.values(), start=1):
        worse = headline.better and (amount > 0) != (headline.better == "higher")
        axes.plot([level, level], [row - 1, row], color=plots.GREY, linewidth=0.8, zorder=1)
        if amount:
            axes.barh(row, amount, 0.6, left=level, color=plots.ORANGE if worse else plots.BLUE)
        label(
            findings.signed(amount, headline) if amount else "none", max(level, level + amount), row
        )
        level += amount
        levels.append(level)
    last = len(amounts) + 1
    axes.plot([level, level], [last - 1, last], color=plots.GREY, linewidth=0.8, zorder=1)
    digits = n.digits_to_tell_apart(start, end, headline.kind, headline.unit)
    for value, row in ((start, 0), (end, last)):
        axes.plot(value, row, "D", color=plots.INK, markersize=6)
        label(n.bare(value, headline.kind, headline.unit, digits), value, row, weight="semibold")
    periods = [plots.plain(a.period) for a in (comparison.old, comparison.new)]
    first, final = periods if periods[0] != periods[1] else ("Before", "Now")
    axes.set_yticks(range(last + 1), [first, *map(plots.plain, amounts), final])
    axes.set_ylim(last + 0.6, -0.6)
    width = max(max(levels) - min(levels), 1e-3 * abs(start)) or 1.0
    axes.set_xlim(min(levels) - 0.08 * width, max(levels) + 0.22 * width)
    axes.grid(axis="y", visible=False)
    axes.locator_params(axis="x", nbins=5)
    axes.set_xlabel(plots.plain(findings.with_unit(headline), width=80))
    plots.format_axis(axes.xaxis, headline.kind, headline.unit)
    return figure


def caption(comparison: Comparison, move: Move) -> str:
    return (
        f"{move.latest.label}, from {findings.earlier(comparison)} to now, cause by cause."
        " The size of each cause does not depend on the order in which they are drawn."
    )


def description(comparison: Comparison, method: str, move: Move) -> str:
    amounts = findings.causes(comparison, method).items()
    steps = "; ".join(f"{label} {findings.signed(x, move.latest)}" for label, x in amounts)
    return f"A bridge chart of the change in {move.latest.label}: {steps}."
