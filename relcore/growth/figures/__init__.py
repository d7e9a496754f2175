"""The figures of the growth chapter. Each takes the result and returns a Matplotlib figure."""

from relcore.growth.figures.concerns import class_curves, expert_ranges, ranked, updates
from relcore.growth.figures.plans import efficacy, frontier
from relcore.growth.figures.progress import duane, fault_numbers, history, stages
from relcore.growth.figures.review import fixes, operating_characteristic, plan_and_test, trials

__all__ = [
    "class_curves",
    "duane",
    "efficacy",
    "expert_ranges",
    "fault_numbers",
    "fixes",
    "frontier",
    "history",
    "operating_characteristic",
    "plan_and_test",
    "ranked",
    "stages",
    "trials",
    "updates",
]
