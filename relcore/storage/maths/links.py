"""How a linear predictor η gives a reliability R(η), which rises with η in every model."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

ArrayFunction = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class LinkFunction:
    """A reliability R(η), with the logarithms and derivatives that fitting needs."""

    reliability: ArrayFunction
    predictor: ArrayFunction
    """The inverse of `reliability`."""
    log_reliability: ArrayFunction
    log_failure: ArrayFunction
    log_density: ArrayFunction
    """The logarithm of dR/dη."""
    density_slope: ArrayFunction
    """The derivative of `log_density`."""
    pass_score: ArrayFunction
    """The derivative of `log_reliability`."""


def _hazard(eta: np.ndarray) -> np.ndarray:
    # In place, here and below: these run on every cell of every draw.
    out = np.clip(eta, -300.0, 700.0, out=np.empty(np.shape(eta)))
    return np.exp(np.negative(out, out=out), out=out)


def _logistic(eta: np.ndarray) -> np.ndarray:
    out = _hazard(eta)
    out += 1
    return np.divide(1, out, out=out)


def _log_weibull(eta: np.ndarray) -> np.ndarray:
    out = _hazard(eta)
    return np.negative(out, out=out)


def _weibull(eta: np.ndarray) -> np.ndarray:
    out = _log_weibull(eta)
    return np.exp(out, out=out)


LOGIT = LinkFunction(
    reliability=_logistic,
    predictor=special.logit,
    log_reliability=special.log_expit,
    log_failure=lambda eta: special.log_expit(-eta),
    log_density=lambda eta: 2 * special.log_expit(eta) - eta,
    density_slope=lambda eta: -np.tanh(eta / 2),
    pass_score=lambda eta: 1 / (1 + _hazard(-eta)),
)

LOG_LOG = LinkFunction(
    reliability=_weibull,
    predictor=lambda reliability: -np.log(-np.log(reliability)),
    log_reliability=_log_weibull,
    log_failure=lambda eta: np.log(-np.expm1(-_hazard(eta))),
    log_density=lambda eta: -eta - _hazard(eta),
    density_slope=lambda eta: _hazard(eta) - 1,
    pass_score=_hazard,
)

PROBIT = LinkFunction(
    reliability=special.ndtr,
    predictor=special.ndtri,
    log_reliability=special.log_ndtr,
    log_failure=lambda eta: special.log_ndtr(-eta),
    log_density=lambda eta: -(eta**2 + np.log(2 * np.pi)) / 2,
    density_slope=np.negative,
    pass_score=lambda eta: np.sqrt(2 / np.pi) / special.erfcx(-eta / np.sqrt(2)),
)
