"""Settings that need, or rule out, each other."""

from __future__ import annotations

from relcore.growth.settings import GrowthRequirement, Settings
from relcore.inputs.reader import Reader

_FAULTS = ("concerns", "fault_counts")
_ENOUGH = (*_FAULTS, "test_failures", "test_trials", "planning_curve", "demonstration")
_OF_A_TEST = (
    "test_end",
    "target_mtbf",
    "projection_hours",
    "hours_between",
    "running_totals",
    "test_units",
    "test_phases",
    "delayed_fixes",
)
_NEEDS: dict[str, list[tuple[str, ...]]] = {
    "concerns": [("classes", "heritage")],
    "fault_counts": [("classes", "heritage")],
    "judgements": [("concerns",)],
    "expert_weights": [("judgements",)],
    "classes": [_FAULTS],
    "heritage": [_FAULTS],
    "activities": [_FAULTS, ("efficacy",)],
    "efficacy": [_FAULTS, ("activities", "outcomes")],
    "outcomes": [_FAULTS, ("efficacy",)],
    "service_life": [_FAULTS],
    "requirement": [_FAULTS],
    "failure_cost": [_FAULTS],
    "budget": [("activities",)],
    "deadline": [("activities",)],
    "deadline_days": [("activities",)],
    **{key: [("test_failures",)] for key in _OF_A_TEST},
    "test_updates_concerns": [("test_failures",), ("concerns",)],
    "target_reliability": [("test_trials",)],
}
"""A key that is given needs one key from each group. Otherwise it would be ignored in silence."""
_GOALS = " A test's goal is `target_mtbf`, or `target_reliability` for trials."


def check_keys(settings: Settings, reader: Reader) -> None:
    given = {key for key, value in settings if value not in (None, {}, GrowthRequirement())}
    given -= {key for key, value in settings if value is False}
    if not given.intersection(_ENOUGH):
        remedy = (
            "Give `concerns` or `fault_counts` for a design, `test_failures` or `test_trials` for "
            "a test, or a `planning_curve` or a `demonstration`."
        )
        reader.refuse("growth", "There is nothing to assess.", remedy)
        return
    for key, groups in _NEEDS.items():
        for group in groups:
            if key in given and not given.intersection(group):
                wanted = " or ".join(f"`{name}`" for name in group)
                hint = _GOALS if key == "requirement" else ""
                remedy = f"Add that, or remove `{key}`.{hint}"
                reader.refuse(f"growth.{key}", f"`{key}` needs {wanted}.", remedy)
                break
    if given.intersection(_FAULTS):
        _check_hours(settings, reader)
    if "projection_hours" in given and given & {"test_phases", "delayed_fixes"}:
        reader.refuse(
            "growth.projection_hours",
            "A test with phases or delayed fixes has no one curve to extend.",
            "Remove it. `delayed_fixes` gives the projection, and `planning_curve` the course "
            "ahead.",
        )
    if settings.deadline is not None and settings.deadline_days is not None:
        reader.refuse("growth.deadline_days", "There is also a `deadline`.", "Keep one of them.")
    if settings.deadline is not None and reader.assessment.date is None:
        reader.refuse(
            "growth.deadline",
            "The report has no date from which to count the days.",
            "Give `as_of`, or use `deadline_days`.",
        )


def _check_hours(settings: Settings, reader: Reader) -> None:
    life, wanted = settings.service_life, settings.requirement
    if life is None and (wanted.hours is None or wanted.time_to_first_failure is not None):
        reader.refuse(
            "growth.service_life",
            "The service life is missing, and time to first failure is counted over it.",
            "Add `service_life`: the operating hours over a unit's life.",
        )
    if life is not None and wanted.hours is not None and wanted.hours > life:
        reader.refuse(
            "growth.requirement.hours",
            f"{wanted.hours:g} hours is beyond the service life of {life:g}.",
            "Correct one of the two.",
        )


def days_allowed(settings: Settings, reader: Reader) -> float | None:
    """The days that a plan may take. Negative if the deadline has passed."""
    date = reader.assessment.date
    if settings.deadline is not None and date is not None:
        return float((settings.deadline - date).days)
    return settings.deadline_days
