"""Which lots are worse than the rest, and what to do with each."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import bdtrc
from scipy.stats import false_discovery_control

from relcore.storage.maths.assurance import Assurance
from relcore.storage.maths.history import Inspections

FALSE_DISCOVERY_RATE = 0.05
NOTICE = 1.0
"""A lot is extended only if its date is at least so many years away."""

LotAction = Literal["suspend", "test", "extend"]


@dataclass(frozen=True)
class LotScreening:
    """Each lot's failures against those expected if lots were alike."""

    tested: np.ndarray
    failed: np.ndarray
    expected: np.ndarray
    p_value: np.ndarray
    flagged: np.ndarray


def screen_lots(tests: Inspections, chance: np.ndarray, count: int) -> LotScreening:
    """Flag those of `count` lots that fail more often than their ages and covariates explain.

    `chance` is each test's chance of failure under a fit without lots, which is scaled to give the
    failures seen. A lot with f failures in n tests, where e are expected, has the p-value
    P(Binomial(n, e ÷ n) ≥ f). The procedure of Benjamini and Hochberg (1995) then holds the false
    discovery rate to `FALSE_DISCOVERY_RATE`.
    """
    expected = tests.tested * chance
    expected *= tests.failed.sum() / max(expected.sum(), 1e-300)
    tested, failed, expected = (
        np.bincount(tests.lot, each, count)[:count]
        for each in (tests.tested, tests.failed, expected)
    )
    seen, p_value, flagged = tested > 0, np.full(count, np.nan), np.zeros(count, bool)
    if seen.any():
        share = np.minimum(expected[seen] / tested[seen], 1)
        p_value[seen] = bdtrc(failed[seen] - 1, tested[seen].astype(int), share)
        flagged[seen] = false_discovery_control(p_value[seen]) <= FALSE_DISCOVERY_RATE
    return LotScreening(tested, failed, expected, p_value, flagged)


def lot_action(standing: Assurance, *, flagged: bool, tested: bool) -> LotAction | None:
    """Return what the evidence supports doing with a lot, if anything.

    A lot is suspended if its upper bound fails the requirement, or if it is flagged and its lower
    bound does not pass. It is extended only on tests of its own and a lower bound that passes.
    """
    if standing.shown is None:
        return "test" if flagged or not tested else None
    if standing.shown == "not met" or (flagged and standing.shown != "met"):
        return "suspend"
    sure = standing.shown == "met" and standing.years >= NOTICE
    return "extend" if sure and tested and not flagged else "test"
