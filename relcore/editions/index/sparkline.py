"""A headline's trend as a small SVG: its value in each period, inside the band of its range."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from itertools import groupby

from relcore.display import numbers as n
from relcore.results import Headline

_WIDTH, _LEFT, _RIGHT = 260, 5, 255
_HEIGHT, _TOP, _BOTTOM = 76, 5, 53
_LONGEST_LABEL = 18


def sparkline(points: Sequence[Headline | None], periods: Sequence[str]) -> str:
    """Empty unless two periods have a value. A period without one is a gap in the line."""
    shown = {at: point for at, point in enumerate(points) if point and point.value is not None}
    if len(shown) < 2:
        return ""
    figures = [x for p in shown.values() for x in (p.low, p.value, p.high) if x is not None]
    # Without a least height, rounding noise in a steady figure would fill the chart.
    middle = (max(figures) + min(figures)) / 2
    in_years = any(point.kind == "year" for point in shown.values())
    height = max(max(figures) - min(figures), 4 if in_years else 0.02 * abs(middle)) or 1.0

    def place(at: int, figure: float | None) -> str:
        figure = shown[at].value if figure is None else figure
        x = _LEFT + (_RIGHT - _LEFT) * at / (len(points) - 1)
        y = (_TOP + _BOTTOM) / 2 - (_BOTTOM - _TOP) * ((figure or 0) - middle) / height
        return f"{x:.1f},{y:.1f}"

    marks = []
    for present, group in groupby(range(len(points)), shown.__contains__):
        if present:
            run = list(group)
            band = [place(at, shown[at].high) for at in run]
            band += [place(at, shown[at].low) for at in reversed(run)]
            marks.append(f'<polygon points="{" ".join(band)}"/>')
            marks.append(f'<polyline points="{" ".join(place(at, None) for at in run)}"/>')
    said = {at: f"{periods[at]}: {n.value(p.value, p.kind, p.unit)}" for at, p in shown.items()}
    for at in shown:
        x, y = place(at, None).split(",")
        marks.append(f'<circle cx="{x}" cy="{y}" r="3"><title>{escape(said[at])}</title></circle>')
    for x_end, anchor, period in ((0, "start", periods[0]), (_WIDTH, "end", periods[-1])):
        label = period if len(period) <= _LONGEST_LABEL else period[: _LONGEST_LABEL - 1] + "…"
        marks.append(f'<text x="{x_end}" y="72" text-anchor="{anchor}">{escape(label)}</text>')
    description = escape("; ".join(said.values()))
    return (
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="Trend. {description}">'
        f"{''.join(marks)}</svg>"
    )
