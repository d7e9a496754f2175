"""From every part's lives to its fit, its limit and its forecast."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
from scipy import special

from relcore.streams import stream
from relcore.wear.maths import forecast, goodness, limits
from relcore.wear.maths.fit import discoveries, fit_parts
from relcore.wear.maths.posterior import WeibullPosterior

WAVE = 1.25
"""Failures are well above a constant rate's at this multiple of it."""

_FORECAST = (
    "failures_plug_in", "failures_mean", "failures_low", "failures_high", "failures_constant",
    "failures_allowed", "extrapolated",
)  # fmt: skip


@dataclass(frozen=True)
class PartLives:
    """One part's rows."""

    age: np.ndarray
    failed: np.ndarray
    quantity: np.ndarray
    entry_age: np.ndarray
    in_service: np.ndarray
    scheduled: np.ndarray

    @property
    def record(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        return self.age, self.failed, self.quantity, self.entry_age


class WearStudy:
    """The analysis of a fleet. `fits`, `limits` and `forecast` are frames indexed by part.

    `lives` has `part` and the fields of `PartLives`. `parts` has `planned_cost`, `failure_cost`,
    `current_limit`, `yearly_exposure`, `horizon` and `rate`, each NaN if unknown. It also has
    `incomplete`, where the lives do not account for the fleet, and `unusable`, where they are too
    far from it to be fitted.
    """

    def __init__(
        self,
        lives: pd.DataFrame,
        parts: pd.DataFrame,
        *,
        interval: float,
        min_failures: int,
        false_discovery_rate: float,
        seed: int,
    ) -> None:
        self.lives, self.interval, self.seed = lives, interval, seed
        self.rate = false_discovery_rate
        self._columns = [lives[name].to_numpy() for name in PartLives.__annotations__]
        self._rows = lives.groupby("part").indices
        self.parts = parts.assign(current_limit=self._current_limits(parts))
        age, failed, quantity, entry_age = self._columns[:4]
        # A part with no failures gets no fit.
        usable = failed & ~lives["part"].isin(parts.index[parts["unusable"]]).to_numpy()
        fits, self._posterior = fit_parts(
            age, usable, quantity, entry_age, lives["part"], interval, min_failures
        )
        self.fitted = fits.index[fits["shape"].notna()]
        self.fits = self._judged(fits)
        self.limits, self.saving_draws = self._limits()
        self.forecast, self.failure_draws = self._forecast()

    def lives_of(self, part: str) -> PartLives:
        return PartLives(*(column[self._rows[part]] for column in self._columns))

    def draws(self, part: str) -> tuple[np.ndarray, np.ndarray]:
        """Equally likely shapes and log scales of a part that has a fit."""
        assert isinstance(self._posterior, WeibullPosterior)
        row = self.fitted.get_loc(part)
        return self._posterior.shape[row], self._posterior.log_scale[row]

    def bounds(self, draws: np.ndarray) -> np.ndarray:
        """The central interval of the draws, along the first axis. Counts stay whole."""
        levels = [(1 - self.interval) / 2, (1 + self.interval) / 2]
        return np.quantile(draws, levels, axis=0, method="inverted_cdf")

    def _each(self, frame: pd.DataFrame) -> Iterator[tuple[str, dict, PartLives]]:
        for part, row in frame.to_dict("index").items():
            yield part, row, self.lives_of(part)

    def _current_limits(self, parts: pd.DataFrame) -> pd.Series:
        shown = {}
        for part in self.lives.loc[self.lives["scheduled"], "part"].unique():
            own = self.lives_of(part)
            shown[part] = limits.limit_in_force(own.age, own.quantity, own.scheduled)
        return parts["current_limit"].fillna(pd.Series(shown, dtype=float))

    def _judged(self, fits: pd.DataFrame) -> pd.DataFrame:
        lives, by_part, rate = self.lives, self.lives["part"], self.rate
        fits["failures"] = (lives["quantity"] * lives["failed"]).groupby(by_part).sum()
        fits["oldest"] = lives["age"].groupby(by_part).max()
        fits["in_service"] = (lives["quantity"] * lives["in_service"]).groupby(by_part).sum()
        watched = lives["quantity"] * (lives["age"] - lives["entry_age"])
        fits["exposure"] = watched.groupby(by_part).sum()
        flagged = discoveries(fits["p_value"], rate)
        fits["wears_out"] = flagged & (fits["shape_low"] > 1)
        fits["infant_mortality"] = flagged & (fits["shape_high"] < 1)
        fits["break_even_ratio"] = limits.break_even_ratio(fits["shape"].to_numpy())
        enough = fits["shape"].notna() & (fits["failures"] >= goodness.LEAST_FAILURES)
        tests = [
            asdict(goodness.goodness_of_fit(*own.record, row["shape"]))
            for _, row, own in self._each(fits[enough])
        ]
        names = list(goodness.GoodnessOfFit.__annotations__)
        fits = fits.join(pd.DataFrame(tests, fits.index[enough], names, float).add_prefix("fit_"))
        gap = (fits["fit_observed"] - fits["fit_expected"]).abs() / fits["failures"]
        fits["fits_poorly"] = discoveries(fits["fit_p_value"], rate) & (gap >= goodness.LEAST_GAP)
        return fits

    def _limits(self) -> tuple[pd.DataFrame, np.ndarray]:
        """Each costed part's best limit, and draws of what those recommended save in a year."""
        frame = self.fits.loc[self.fitted].join(self.parts)
        frame = frame.dropna(subset=["planned_cost", "failure_cost"])
        terms = [frame[x].to_numpy() for x in ("shape", "scale", "planned_cost", "failure_cost")]
        frame["limit"] = limit = limits.best_limit(*terms)
        frame["cost_rate_no_limit"] = without = limits.cost_rate(np.inf, *terms)
        frame["cost_rate"] = np.where(np.isnan(limit), without, limits.cost_rate(limit, *terms))
        frame["limit_from"], frame["limit_to"] = limits.near_limits(limit, *terms)
        frame["limit_now"] = frame["current_limit"].fillna(np.inf)
        frame["cost_rate_now"] = now = limits.cost_rate(frame["limit_now"].to_numpy(), *terms)
        frame["saving_share"] = 1 - frame["cost_rate"] / now
        frame["yearly_saving"] = (now - frame["cost_rate"]) * frame["yearly_exposure"]
        frame["paying_shape"] = limits.least_paying_shape(terms[3] / terms[2])

        rows, total = [], np.zeros(forecast.SAMPLES)
        for part, row, own in self._each(frame):
            shape, log_scale = self.draws(part)
            found: dict = {"chance_pays": np.mean(shape > row["paying_shape"])}
            limit = np.nan_to_num(row["limit"], nan=np.inf)
            if min(limit, row["limit_now"]) < np.inf:
                curves = shape, np.exp(log_scale.clip(-700, 700))
                costs = row["planned_cost"], row["failure_cost"]
                saving = limits.cost_rate(row["limit_now"], *curves, *costs)
                saving -= limits.cost_rate(limit, *curves, *costs)
                found["saving_rate_low"], found["saving_rate_high"] = self.bounds(saving)
                found["units_over"] = own.quantity @ (own.in_service & (own.age >= limit))
            found["verdict"] = _verdict(row | found, own)
            if found["verdict"] == "recommended" and row["yearly_exposure"] > 0:
                order = stream(self.seed, "wear", part, "saving").permutation(len(total))
                total += saving[order * len(saving) // len(total)] * row["yearly_exposure"]
            rows.append(found)
        names = ["chance_pays", "saving_rate_low", "saving_rate_high", "units_over", "verdict"]
        frame = frame.join(pd.DataFrame(rows, frame.index, names))
        for end in ("low", "high"):
            frame[f"yearly_saving_{end}"] = frame[f"saving_rate_{end}"] * frame["yearly_exposure"]
        frame["recommended"] = frame["verdict"] == "recommended"
        return frame, total

    def _forecast(self) -> tuple[pd.DataFrame, np.ndarray]:
        """Each part's coming failures, and draws of their total."""
        frame = self.fits.loc[self.fitted].join(self.parts)
        frame = frame[(frame["horizon"] > 0) & (frame["in_service"] > 0)].copy()
        frame["from_budget"] = frame["rate"].notna()
        frame["rate"] = frame["rate"].fillna(frame["failures"] / frame["exposure"])
        rows, total = [], np.zeros(forecast.SAMPLES)
        for part, row, own in self._each(frame):
            age, units = own.age[own.in_service], own.quantity[own.in_service]
            # A unit that reaches a limit in force comes off before it can fail.
            horizon = np.fmin(row["horizon"], row["current_limit"] - age).clip(0)
            curve = row["shape"], np.log(row["scale"])
            rng = stream(self.seed, "wear", part, "failures")
            means, counts = forecast.predict_failures(age, units, horizon, *self.draws(part), rng)
            total += counts
            plug_in = units @ forecast.failure_chance(age, horizon, *curve)
            known = np.minimum(horizon, row["oldest"] - age)
            beyond = 1 - units @ forecast.failure_chance(age, known, *curve) / max(plug_in, 1e-300)
            beyond *= plug_in > 0
            constant = units @ -np.expm1(-row["rate"] * horizon)
            allowed = row["rate"] * (units @ horizon)
            rows.append((plug_in, means.mean(), *self.bounds(counts), constant, allowed, beyond))
        frame = frame.join(pd.DataFrame(rows, frame.index, list(_FORECAST), float))
        # A budget also allows for the replacements' failures. Without them, a part that wears out
        # at a steady pace would seem to be above it.
        coming, allowed = frame[list(_FORECAST[:2])].min(axis=1), frame["failures_allowed"]
        well_above = (coming >= WAVE * allowed) & (coming >= allowed + 1)
        # Only a rising hazard makes a wave, so this test of the shape is one-sided.
        half = self.fits["p_value"] / 2
        rising = discoveries(half.where(self.fits["shape"] > 1, 1 - half), self.rate)
        ageing = frame.index.isin(self.fits.index[rising]) | frame["wears_out"]
        frame["wave"] = ageing & well_above
        return frame, total


def _verdict(row: dict, lives: PartLives) -> str:
    """The first reason not to adopt a part's best limit, or else "recommended"."""
    if row["failure_cost"] <= row["planned_cost"]:
        return "a failure costs no more"
    if not row["wears_out"]:
        return "wear-out not shown"
    if row["saving_share"] < limits.WORTHWHILE or np.isnan(row["limit"]):
        return "saves too little"
    if row["incomplete"]:
        return "lives incomplete"
    if row["limit"] > row["oldest"]:
        return "beyond the ages seen"
    if row["saving_rate_low"] <= 0:
        return "saving not shown"
    if row["fits_poorly"] and _observed_saving(row, lives) < row["saving_share"] / 2:
        return "poor fit"
    return "recommended"


def _observed_saving(row: dict, lives: PartLives) -> float:
    """The share that the limit saves on the Kaplan-Meier curve, with the fitted tail after it."""
    shape, scale = row["shape"], row["scale"]
    ages, shares = goodness.observed_curve(*lives.record, shape, scale)
    edges, alive = np.r_[0, ages, row["oldest"]], np.r_[1, 1 - shares]
    hazard = min((row["oldest"] / scale) ** shape, 500)
    tail = scale * special.gamma(1 + 1 / shape) * special.gammaincc(1 / shape, hazard)
    mean_life = alive @ np.diff(edges) + alive[-1] * tail * np.exp(hazard)

    def cost_rate(limit: float) -> float:
        if limit > row["oldest"]:
            return row["failure_cost"] / mean_life
        reach = alive[np.searchsorted(ages, limit)]
        cost = row["planned_cost"] * reach + row["failure_cost"] * (1 - reach)
        return cost / (alive @ np.diff(np.minimum(edges, limit)))

    return 1 - cost_rate(row["limit"]) / cost_rate(row["limit_now"])
