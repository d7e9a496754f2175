"""Lots, failure modes and the sample plan, as the rows of result tables."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from relcore.storage.maths.fitting import tails
from relcore.storage.maths.modes import Refurbishment
from relcore.storage.maths.sample_plan import SamplePlan, detection
from relcore.storage.maths.study import Study
from relcore.storage.reporting import words
from relcore.storage.reporting.fit_tables import Frames, curve_ages


def lots(study: Study) -> Frames:
    rows = []
    for place, lot in enumerate(study.lots):
        found, screening = lot.assurance, study.screening
        years = np.inf if lot.name in study.product.undated else found.years
        rows.append(
            {
                "lot": lot.name,
                "tested": screening.tested[place],
                "failed": screening.failed[place],
                "units": lot.units,
                "reliability": found.mean,
                "reliability_low": found.lower,
                "reliability_high": found.upper,
                "flagged": lot.flagged,
                "expiry_date": words.day_ahead(study, years),
                "action": lot.action,
                "verdict": found.verdict,
                "years_left": years,
                "age": lot.age,
                "expected": screening.expected[place],
                "p_value": screening.p_value[place],
            }
        )
    yield pd.DataFrame(rows)


def limiting_mode(study: Study) -> str:
    """The mode with the greatest share of the hazard at the decisive age."""
    return max(study.mode_shares, key=lambda mode: study.mode_shares[mode].mean())


def modes(study: Study) -> Frames:
    for mode, share in study.mode_shares.items():
        fit, (low, high) = study.curve.fits[mode], np.quantile(share, tails(study.interval))
        row = {
            "mode": mode,
            "failed": study.product.modes[mode].own.failed.sum(),
            "share_at_crossing": share.mean(),
            "share_at_crossing_low": low,
            "share_at_crossing_high": high,
            "limits_life": mode == limiting_mode(study),
            "age": study.decisive_age,
            "reliability": study.curve_of(fit).at(study.decisive_age).mean(),
            "model": fit.model.name,
        }
        yield pd.DataFrame([row])


def mode_curves(study: Study) -> Frames:
    for mode in study.product.modes:
        ages = curve_ages(study)[::2]
        band = study.curve_of(study.curve.fits[mode]).band(ages, study.interval)
        yield band.assign(mode=mode, age=ages)


def units_in_time(study: Study) -> float | None:
    """The units in store that have not yet reached the typical crossing age."""
    if study.stock is None or study.crossing is None:
        return None
    return float(
        study.stock.quantity
        @ ((study.stock.age < study.crossing.middle) & ~study.stock.known_failed)
    )


def pays(work: Refurbishment) -> bool:
    """Whether it comes in time, with a saving whose interval excludes a loss."""
    return work.saving is not None and work.saving.low > 0 and not work.late


def refurbishment(study: Study) -> Frames:
    for work in study.refurbishments:
        units, saving, year = units_in_time(study), work.saving, study.settings.ages_per_year
        row = {
            "mode": " and ".join(work.modes),
            "age": work.age,
            "cost": work.cost,
            "life": study.crossing and study.crossing.middle,
            "life_after": work.life.middle,
            "years_gained": work.gained.middle / year,
            "years_gained_low": work.gained.low / year,
            "years_gained_high": work.gained.high / year,
            "units": units,
            "late": work.late,
            "recommended": pays(work),
        }
        if saving:
            row |= {"saving": saving.middle, "saving_low": saving.low, "saving_high": saving.high}
            row["total_saving"] = units and units * saving.middle
        yield pd.DataFrame([row])


def sample_plan(study: Study, plan: SamplePlan | None) -> Frames:
    if plan is None:
        return
    rows = []
    for stratum, tests in (pair for pair in plan.samples if pair[0].product == study.name):
        power = detection(tests, stratum.reliability, plan.drop, plan.confidence)
        rows.append(
            {
                "lot": stratum.lot,
                "tests": tests,
                "detection_chance": power.chance,
                "age_from": stratum.ages[0],
                "age_to": stratum.ages[1],
                "units": stratum.units,
                "reliability": stratum.reliability,
                "alarm_at": power.alarm_at,
                "false_alarm": power.false_alarm,
                "cost": plan.test_cost and tests * plan.test_cost,
                "units_used": tests * plan.destructive,
                "value_used": tests * plan.destructive * stratum.unit_cost,
            }
        )
    yield pd.DataFrame(rows)


def plan_summary(plan: SamplePlan) -> dict[str, Any]:
    """The sample plan's entries in summary.json."""
    return {
        "sample_tests": plan.tests,
        "sample_cost": plan.cost,
        "sample_units_used": plan.units_used,
        "sample_value_used": None if np.isnan(plan.value_used) else plan.value_used,
        "sample_detection_chance": plan.detection().chance,
    }
