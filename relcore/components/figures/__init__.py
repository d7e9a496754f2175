"""The chapter's figures. Each takes the result of `assess`."""

from relcore.components.figures.checks import calibration, fleet_totals, years_ahead
from relcore.components.figures.cost import bridge, gap, spend, subsystems, trend
from relcore.components.figures.parts import forest, updates
from relcore.components.figures.plans import budget, spares_curve

__all__ = [
    "bridge",
    "budget",
    "calibration",
    "fleet_totals",
    "forest",
    "gap",
    "spares_curve",
    "spend",
    "subsystems",
    "trend",
    "updates",
    "years_ahead",
]
