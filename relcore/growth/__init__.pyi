from .assessment import assess
from .maths.delayed_fixes import project_fixes
from .maths.demonstration import demonstration_hours, demonstration_trials
from .maths.measures import concern_reliability
from .maths.planning_curve import PlanningCurve
from .maths.tracking import crow_amsaa
from .maths.trials import one_shot_growth

__all__ = [
    "PlanningCurve",
    "assess",
    "concern_reliability",
    "crow_amsaa",
    "demonstration_hours",
    "demonstration_trials",
    "one_shot_growth",
    "project_fixes",
]
