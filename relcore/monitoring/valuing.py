"""The mathematics, applied to fixes: what each would be worth, and whether those made worked."""

from __future__ import annotations

import datetime as dt
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from relcore.inputs.context import Context, year_of_prices
from relcore.inputs.periods import parse_period
from relcore.monitoring.maths import fixes
from relcore.monitoring.maths.alerts import AlertRule
from relcore.monitoring.maths.excess import Array, Mask, ratio
from relcore.monitoring.reading.load import CANCELLED, DONE, PLANNED, WatchedFleet


class Valuation:
    """Every rate here is of unscheduled removals, per unit-hour."""

    def __init__(self, fleet: WatchedFleet, rule: AlertRule, interval: float) -> None:
        self.fleet, self.rule, self.parts = fleet, rule, fleet.record.parts
        self.removals, self.exposure = fleet.record.unscheduled, fleet.record.exposure
        self.ends = {"low": (1 - interval) / 2, "high": (1 + interval) / 2}
        self.cost = self.parts["cost"].to_numpy(float)
        estimates = self.parts["mtbf_estimate"].to_numpy(float)
        self.target = 1 / np.where(np.isnan(estimates), fleet.guarantees, estimates)
        yearly = fleet.offer.yearly_exposure()
        self.yearly = np.nan * self.cost if yearly is None else yearly.to_numpy(float)
        self._done: list[tuple[int, int, int]] = []
        if (actions := fleet.actions) is not None:
            done = actions[actions["stage"] == DONE]
            spans = (fleet.calendar.around(day) for day in done["date"])
            self._done = [(p, *span) for p, span in zip(done["part_index"], spans, strict=True)]
        self.rates_at, self._drift = cache(self._rates_at), cache(self._fleet_change)

    def _rates_at(self, end: int) -> tuple[fixes.ShrunkRates, Mask, Array]:
        """The rates as they stood after `end` periods, their recent periods, and the dispersions.

        The recent periods are the year's, or those since an open alert began or a fix was made.
        """
        size = len(self.parts)
        state = self.rule.states(1, end)[0]
        since = np.fmax(
            self.fleet.calendar.first_of(1, end), state.raised[:size] + 1 - self.rule.window
        )
        for part, _, after in self._done:
            if after < end:
                since[part] = max(since[part], after)
        recent, dispersion = np.arange(end)[:, None] >= since, state.dispersion[:size]
        history = self.removals[:end], self.exposure[:end]
        return fixes.current_rates(*history, recent, self.target, dispersion), recent, dispersion

    def _fleet_change(self, before: int, first: int, end: int) -> fixes.ShrunkRates:
        rates, _, dispersion = self.rates_at(before)
        counts, hours = (v[first:end].sum(axis=0) for v in (self.removals, self.exposure))
        return fixes.shrink(counts / dispersion, hours / dispersion, rates)

    def opportunities(self) -> pd.DataFrame:
        """Each part that has run, has an estimate and is still fitted, with the best fix first."""
        rates, recent, _ = self.rates_at(len(self.removals))
        counts, hours = ((values * recent).sum(axis=0) for values in (self.removals, self.exposure))
        columns = {
            "removals": counts,
            "exposure": hours,
            "rate": rates.mean,
            "shape": rates.shape,
            "target": self.target,
            "yearly_exposure": self.yearly,
            "cost": self.cost,
            "chance_above": rates.chance_above(self.target),
            "removals_avoided": fixes.yearly_saving(rates.mean, self.target, self.yearly, 1),
            "yearly_cost": rates.mean * self.yearly * self.cost,
        }
        levels = {"": rates.mean} | {f"_{end}": rates.quantile(q) for end, q in self.ends.items()}
        for end, rate in levels.items():
            saving = fixes.yearly_saving(rate, self.target, self.yearly, self.cost)
            columns[f"yearly_saving{end}"] = saving
        kept = (self.exposure.sum(axis=0) > 0) & (self.target > 0) & (self.yearly > 0)
        frame = pd.DataFrame(columns, self.parts.index)[kept]
        return frame.sort_values(["yearly_saving", "removals_avoided"], ascending=False)

    def actions(self) -> pd.DataFrame | None:
        """The register, with each action's rates, verdict and worth."""
        if (register := self.fleet.actions) is None:
            return None
        rows, promised = [], np.ones(len(self.parts))
        for action in register.to_dict("records"):
            row, part = action | {"verdict": fixes.TOO_EARLY}, action["part_index"]
            if action["stage"] == CANCELLED:
                row["verdict"] = ""
            elif action["stage"] == PLANNED:
                rates = self.rates_at(len(self.removals))[0]
                # An earlier plan for the same part leaves this one less to save.
                row["rate_before"] = rates.mean[part] * promised[part]
                row |= self._promise(row, rates.shape[part])
                promised[part] *= np.nan_to_num(action["rate_factor"], nan=1)
            else:
                row |= self._outcome(action)
            rows.append(row)
        added = "verdict basis note rate_before rate_before_observed rate_after removals_after"
        added += " removals_due factor factor_low factor_high cut cut_low cut_high fitted_part"
        frame = pd.DataFrame(rows, columns=[*register.columns, *added.split()])
        return self._with_worth(frame)

    def _promise(self, row: dict[str, Any], shape: float) -> dict[str, Any]:
        """The cut in the rate if the action does what it promises."""
        if np.isnan(row["rate_factor"]):
            return {}
        before = fixes.ShrunkRates(np.array(row["rate_before"]), np.array(shape))
        share = 1 - row["rate_factor"]
        low, high = sorted(share * float(before.quantile(q)) for q in self.ends.values())
        cut = share * row["rate_before"]
        return {"basis": "promised", "cut": cut, "cut_low": low, "cut_high": high}

    def _outcome(self, action: dict[str, Any]) -> dict[str, Any]:
        calendar, last = self.fleet.calendar, len(self.removals)
        before, first = calendar.around(action["date"])
        old, new = self._sides(action["part_index"], before)
        if calendar.days is None or not self.exposure[:before, old].any():
            return {"note": "The record has no dated period before it."}
        rates, recent, dispersion = self.rates_at(before)
        later = [
            start for p, start, _ in self._done if p == action["part_index"] and start > before
        ]
        end = min((start for start in later if start >= first + self.rule.window), default=last)
        count, hours = self.removals[first:end, new].sum(), self.exposure[first:end, new].sum()
        seen = (v[:before, old] @ recent[:, old] for v in (self.removals, self.exposure))
        row = {
            "rate_before": rates.mean[old],
            "rate_before_observed": float(ratio(*seen)),
            "removals_after": count,
            "removals_due": rates.mean[old] * hours,
            "rate_after": float(ratio(count, hours)),
            "fitted_part": new,
            "note": "A later action shares the credit." * any(start < end for start in later),
        }
        if old != new:
            row["note"] = f"{self.parts.index[new]} against {self.parts.index[old]}."
        if not hours:
            return row | self._promise(action | row, rates.shape[old])
        fleet = self._drift(before, first, end)
        evidence = count / dispersion[old], hours / dispersion[old]
        change = fixes.rate_change(rates.mean[old], rates.shape[old], *evidence, fleet.variance)
        row["verdict"] = change.verdict(action["rate_factor"], fleet.level)
        row["factor"] = row["rate_after"] / row["rate_before"]
        row |= {f"factor_{end}": change.quantile(q) for end, q in self.ends.items()}
        if row["verdict"] == fixes.TOO_EARLY:
            return row | self._promise(action | row, rates.shape[old])
        if row["verdict"] == fixes.WORKED:
            factors = {"": row["factor"], "_low": row["factor_high"], "_high": row["factor_low"]}
            row |= {f"cut{end}": rates.mean[old] * (1 - f) for end, f in factors.items()}
            row["basis"] = "measured"
        return row

    def _sides(self, part: int, before: int) -> tuple[int, int]:
        """The parts to compare. An action that starts a changeover sets the new against the old."""
        replaces = self.parts.index.get_indexer(self.parts["replaces"])
        for new in (part, *np.flatnonzero(replaces == part)):
            if replaces[new] >= 0 and not self.exposure[:before, new].any():
                return replaces[new], new
        return part, part

    def _with_worth(self, frame: pd.DataFrame) -> pd.DataFrame:
        named = frame["part_index"].to_numpy(np.intp)
        part = frame["fitted_part"].astype(float).fillna(frame["part_index"]).to_numpy(np.intp)
        yearly, cost = self.yearly[part], self.cost[part]
        for end in ("", "_low", "_high"):
            frame[f"yearly_saving{end}"] = frame[f"cut{end}"].to_numpy(float) * yearly * cost
        away = yearly * self.parts["turnaround_days"].to_numpy(float)[part] / 365.25
        before, cut = (frame[name].to_numpy(float) for name in ("rate_before", "cut"))
        spares = fixes.spares_needed(before * away) - fixes.spares_needed((before - cut) * away)
        return frame.assign(
            name=self.parts["name"].to_numpy()[named],
            yearly_exposure=yearly,
            removal_cost=cost,
            removals_avoided=cut * yearly,
            spares_avoided=spares,
            spares_value=spares * self.parts["price"].to_numpy(float)[part],
            payback_years=ratio(frame["cost"].to_numpy(float), frame["yearly_saving"]),
        )

    def budget(self, assessment: Context) -> pd.DataFrame | None:
        """The budget's years, with and without the planned actions that promise a rate."""
        if (register := self.fleet.actions) is None:
            return None
        planned = register[(register["stage"] == PLANNED) & register["rate_factor"].notna()]
        if planned.empty or (without := self.fleet.offer.budget()) is None:
            return None
        years = [int(year) for year in without["year"].iloc[:-1]]
        spans = [parse_period(f"FY{year}", assessment.fiscal_year_start) for year in years]
        starts, ends = np.array([span.rank[1:] for span in spans if span]).T
        starts = np.maximum(starts, (self.fleet.calendar.today or dt.date.min).toordinal() + 1)
        share = ratio(self.removals.sum(axis=0), self.fleet.record.removals.sum(axis=0), 1)
        factors: dict[str, Array] = {}
        left, outlay = np.ones(len(self.parts)), np.zeros(len(years))
        for action in planned.to_dict("records"):
            part, day = action["part_index"], action["date"].toordinal()
            covered = np.clip(ratio(ends + 1 - day, ends + 1 - starts, 0), 0, 1)
            cut = left[part] * (1 - action["rate_factor"]) * share[part] * covered
            factors[action["part"]] = factors.get(action["part"], 1) - cut
            left[part] *= action["rate_factor"]
            outlay += np.nan_to_num(action["cost"]) * (
                np.arange(len(years)) == np.searchsorted(ends, day)
            )
        changed = self.fleet.offer.budget({part: list(f) for part, f in factors.items()})
        assert changed is not None
        since = np.array(years) - (year_of_prices(assessment) or years[0])
        outlay *= (1 + assessment.money.inflation) ** since
        return without.join(changed.add_suffix("_with")).assign(outlay=[*outlay, outlay.sum()])
