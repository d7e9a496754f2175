"""Whether one part's failures fall where its fitted Weibull expects them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from relcore.maths.weibull import kaplan_meier

LEAST_FAILURES = 10
"""With fewer, the fit is not tested."""
LEAST_GAP = 0.05
"""However sure the test, a fit is poor only if it misplaces this share of the failures."""

_LEVELS = (np.arange(400) + 0.5) / 400


@dataclass(frozen=True)
class GoodnessOfFit:
    p_value: float
    worst_age: float
    """The age at which the failures so far are furthest from those expected."""
    observed: float
    expected: float


def goodness_of_fit(
    age: np.ndarray, failed: np.ndarray, quantity: np.ndarray, entry_age: np.ndarray, shape: float
) -> GoodnessOfFit:
    """Neyman's (1937) smooth test, on the cumulative hazard of the units at risk.

    Let U(t) be the share of Σ (age^β − entry^β) that was run before age t. If the Weibull holds,
    U is uniform over the failures, whatever the censoring and truncation. The test sums the
    Legendre polynomials of degrees 2 to 4 in U over the failures, takes from their covariance
    what fitting β explains, and refers the result to χ² with three degrees of freedom.
    """
    oldest = age.max()
    ages, which = np.unique(np.r_[entry_age, age], return_inverse=True)
    at_risk = np.cumsum(np.bincount(which, np.r_[quantity, -quantity]))[:-1]
    powers = (ages / oldest) ** shape
    run = np.r_[0, np.cumsum(at_risk * np.diff(powers))]
    run /= run[-1]
    counts = np.bincount(which[len(age) :], quantity * failed, len(ages))
    failures, seen = counts.sum(), counts > 0

    logs = np.log(np.interp(_LEVELS, run, powers))
    explained = (logs - logs.mean()) @ _polynomials(_LEVELS) / len(logs) / logs.std()
    scores = counts[seen] @ _polynomials(run[seen])
    statistic = scores @ np.linalg.solve(np.eye(3) - np.outer(explained, explained), scores)

    so_far = np.cumsum(counts)
    worst = np.argmax(abs(so_far - counts / 2 - failures * run) * seen)
    # The gap is widest either just before the failures at that age or just after them.
    observed = so_far[worst] - counts[worst] * (so_far[worst] < failures * run[worst])
    p_value = float(special.chdtrc(3, statistic / failures))
    return GoodnessOfFit(p_value, ages[worst], observed, failures * run[worst])


def _polynomials(levels: np.ndarray) -> np.ndarray:
    return legendre.legvander(2 * levels - 1, 4)[:, 2:] * np.sqrt([5, 7, 9])


def observed_curve(
    age: np.ndarray,
    failed: np.ndarray,
    quantity: np.ndarray,
    entry_age: np.ndarray,
    shape: float,
    scale: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Kaplan and Meier's share failed by each failure's age, counted from new.

    Where no unit was watched from new, the share lost before the first entry is the fitted one.
    """
    ages, shares = kaplan_meier(age, failed, quantity, entry_age)
    return ages, 1 - (1 - shares) * np.exp(-((entry_age.min() / scale) ** shape))
