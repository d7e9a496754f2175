"""The MTBF once the delayed fixes are in: the AMSAA-Crow projection."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from relcore.growth.maths.estimates import BoundedEstimate, constant_rate, gamma_quantile, tails
from relcore.growth.maths.tracking_checks import mtbf_factors


@dataclass(frozen=True)
class FixProjection:
    """Three MTBFs: as tested, with the delayed fixes in, and with every BD mode found and fixed."""

    demonstrated: BoundedEstimate
    projected: BoundedEstimate
    potential: BoundedEstimate
    modes: pd.DataFrame
    """By mode: mode_class, failures, first (hours), fix_effectiveness and removed (per hour)."""
    beta: float
    """The shape of all failures, corrected for bias. It is 1 where no mode is BC."""
    discovery_beta: float
    """The shape of the BD modes' first failures. Below 1, new modes are getting rarer."""
    new_mode_rate: float
    """New BD modes an hour, at the end of the test."""
    mean_effectiveness: float
    floored: bool
    """Whether the fitted rate was below that of the BD modes alone, and was raised to it."""


def project_fixes(
    failures: pd.DataFrame, end: float, *, interval: float = 0.8, confidence: float = 0.9
) -> FixProjection:
    """Project the MTBF of a test of `end` hours to when its delayed fixes are in.

    `failures` has a row for each failure: `hours`, `mode`, `mode_class` and `fix_effectiveness`.
    An A mode is never fixed, a BC mode was fixed during the test, and a BD mode's fix is delayed.
    Of N failures in T hours, each of M BD modes has Nᵢ, the first at Xᵢ, and effectiveness dᵢ.

    - The demonstrated rate is N ÷ T or, with BC modes, Nβ ÷ T with β = (N − 1) ÷ Σ ln(T ÷ t).
    - The growth potential's rate is that less Σ dᵢNᵢ ÷ T.
    - The projected rate adds mean(d) × Mβ′ ÷ T, with β′ = (M − 1) ÷ Σ ln(T ÷ Xᵢ).

    The projection's interval does not rest on that last term, which overstates the rate when the
    modes are nearly all found. Whatever the modes' rates, Σ dᵢNᵢ over the modes seen twice or more
    is an unbiased estimate of the failures that the fixes remove, because a Poisson count has
    E[N; N ≥ 2] = E[N] P(N ≥ 1). The interval is a gamma distribution's, with that estimate's mean
    and variance, and is widened if need be to hold the projection.

    Reference: MIL-HDBK-189C and Crow's extended model, as SurPyval 0.32 cites them.

    >>> test = pd.DataFrame({"hours": [10, 30, 60, 90], "mode": ["Seal", "Lug", "Seal", "Fuse"]})
    >>> test = test.assign(mode_class=["BD", "BD", "BD", "A"], fix_effectiveness=0.8)
    >>> found = project_fixes(test, end=100)
    >>> [round(x.value, 1) for x in (found.demonstrated, found.projected, found.potential)]
    [25.0, 48.6, 62.5]
    """
    hours, n = failures["hours"].to_numpy(float), len(failures)
    if not n or not ((hours > 0) & (hours <= end)).all():
        raise ValueError("There must be a failure, and its hours must lie between 0 and end.")
    modes = _modes(failures, end)
    delayed = modes[modes["mode_class"] == "BD"]
    d, counts = delayed["fix_effectiveness"].to_numpy(float), delayed["failures"].to_numpy(float)

    logs, by_failure = np.log(end / hours), bool(hours.max() == end)
    beta, influence = 1.0, np.ones(n)
    demonstrated = constant_rate(
        n, end, ended_by_failure=by_failure, interval=interval, confidence=confidence
    )
    if (modes["mode_class"] == "BC").any() and n > 1 and logs.sum() > 0:
        beta = float((n - 1) / logs.sum())
        # What each failure adds to Nβ, through the count and through the shape.
        influence = beta * (2 - beta * logs)
        (low, high), (lower, upper) = (
            (logs.sum() * end / n**2 * mtbf_factors(n, by_failure, 1 - 2 * tail)).tolist()
            for tail in tails(interval, confidence)
        )
        posterior = _weighted_count(n * beta, influence @ influence, end)
        demonstrated = BoundedEstimate(end / (n * beta), low, high, lower, upper, n, posterior)
    if delayed.empty:
        same = demonstrated, demonstrated, demonstrated
        return FixProjection(*same, modes, beta, math.nan, 0.0, math.nan, False)

    spread = float(np.log(end / delayed["first"]).sum())
    discovery_beta = (len(d) - 1) / spread if spread > 0 else 0.0
    new_modes = len(d) * discovery_beta
    tested = max(n * beta, float(counts.sum()))
    left = max(tested - float(d @ counts), 0.0)

    def estimate(count: float, credited: np.ndarray, more: float = 0.0) -> BoundedEstimate:
        credit = failures["mode"].map(pd.Series(credited, delayed.index)).fillna(0).to_numpy(float)
        variance = float(((influence - credit) ** 2).sum()) + more
        quantile = _weighted_count(max(tested - credited @ counts, 0), variance, end)
        beyond, value = tails(interval, confidence), end / count if count else math.inf
        low, lower = np.minimum(1 / quantile(1 - beyond), value).tolist()
        high, upper = np.maximum(1 / np.maximum(quantile(beyond), 1e-300), value).tolist()
        return replace(
            demonstrated,
            value=value,
            low=low,
            high=high,
            lower_bound=lower,
            upper_bound=upper,
            quantile=quantile,
        )

    mean = float(d.mean())
    # Modes seen twice stand in for the squared rates of those seen once or never.
    projected = estimate(left + mean * new_modes, d * (counts > 1), 2 * (d[counts == 2] ** 2).sum())
    return FixProjection(
        demonstrated,
        projected,
        estimate(left, d),
        modes,
        beta,
        discovery_beta,
        new_modes / end,
        mean,
        tested > n * beta,
    )


def _weighted_count(mean: float, variance: float, hours: float) -> partial[np.ndarray]:
    """A rate's quantile function: gamma, with half a failure added as under Jeffreys's prior."""
    mean, variance = mean + 0.5, variance + 0.5
    return partial(gamma_quantile, mean**2 / variance, variance / mean / hours)


def _modes(failures: pd.DataFrame, end: float) -> pd.DataFrame:
    modes = failures.groupby("mode").agg(
        mode_class=("mode_class", "first"),
        failures=("hours", "size"),
        first=("hours", "min"),
        fix_effectiveness=("fix_effectiveness", "first"),
    )
    delayed = modes["mode_class"] == "BD"
    if (
        modes["failures"].sum() < len(failures)
        or not modes["mode_class"].isin(["A", "BC", "BD"]).all()
    ):
        raise ValueError("Each failure must have a mode, whose mode_class is A, BC or BD.")
    effectiveness = modes["fix_effectiveness"].astype(float).where(delayed)
    if not effectiveness[delayed].between(0, 1).all():
        raise ValueError("Each BD mode must have a fix_effectiveness from 0 to 1.")
    removed = effectiveness.fillna(0) * modes["failures"] / end
    modes = modes.assign(fix_effectiveness=effectiveness, removed=removed)
    return modes.sort_values(["removed", "failures"], ascending=False, kind="stable")
