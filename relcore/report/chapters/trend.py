"""The summary's picture of the headlines over the editions."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain, zip_longest
from typing import TYPE_CHECKING

from relcore.display import numbers as n
from relcore.display import plots
from relcore.editions.comparison.findings import with_unit
from relcore.editions.comparison.moves import comparable
from relcore.editions.history import PeriodFigures
from relcore.results import Headline

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Series = list[Headline | None]
"""One headline in each period; None where it was not given, or measured something else."""

_MOST_PANELS = 6


def series_of(history: Sequence[PeriodFigures]) -> list[Series]:
    """Each method's leading headlines that have a past, its first before any method's second."""
    by_method: dict[str, list[Series]] = {}
    for (method, key), latest in history[-1].headlines.items():
        points = [each.headlines.get((method, key)) for each in history]
        series = [
            p if p and p.value is not None and comparable(p, latest) else None for p in points
        ]
        if series[-1] and any(series[:-1]):
            by_method.setdefault(method, []).append(series)
    return list(filter(None, chain(*zip_longest(*by_method.values()))))[:_MOST_PANELS]


def trend_figure(periods: Sequence[str], shown: Sequence[Series]) -> Figure:
    columns = 2 if len(shown) == 4 else min(len(shown), 3)
    rows = -(-len(shown) // columns)
    figure, panels = plots.figure(0.2 + 1.35 * rows, rows, columns, squeeze=False)
    places = range(len(periods))
    ticks = list(places)[:: -math.ceil(len(periods) / (9 // columns))]
    for axes, series in zip(panels.flat, shown, strict=False):
        latest = series[-1]
        assert latest
        value, low, high = (
            [math.nan if (x := p and getattr(p, name)) is None else x for p in series]
            for name in ("value", "low", "high")
        )
        axes.vlines(places, low, high, color=plots.BLUE, alpha=0.3, linewidth=4)
        axes.plot(places, value, "o-", color=plots.BLUE, markersize=3.5, linewidth=1.3)
        if latest.required is not None:
            axes.axhline(latest.required, color=plots.INK, linewidth=1, linestyle="--")
        axes.set_xticks(ticks, [plots.plain(periods[at], 10) for at in ticks])
        axes.set_xlim(-0.5, len(periods) - 0.5)
        axes.grid(visible=False, axis="x")
        whole = latest.kind in ("year", "count")
        axes.locator_params(axis="y", nbins=4, integer=whole, min_n_ticks=1 if whole else 2)
        plots.format_axis(axes.yaxis, latest.kind, latest.unit)
        title = plots.wrapped(with_unit(latest), 96 // columns)
        axes.set_title(title, fontsize=8.5, fontweight="normal")
    for axes in panels.flat[len(shown) :]:
        axes.remove()
    return figure


def trend_words(periods: Sequence[str], shown: Sequence[Series]) -> tuple[str, str]:
    """The caption, and the description for those who cannot see it."""
    caption = f"The leading figures in {len(periods)} editions, each as it stood, with its range."
    said = []
    for series in shown:
        points = [(period, p) for period, p in zip(periods, series, strict=True) if p]
        values = ", ".join(f"{n.value(p.value, p.kind, p.unit)} in {at}" for at, p in points[-4:])
        said.append(f"{points[-1][1].label}: {values}")
    if any(p and p.required is not None for series in shown for p in series):
        caption += " A dashed line is a requirement."
    return caption, "; ".join(said) + "."
