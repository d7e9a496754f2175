from .assessment import assess
from .maths.conjugate import FailureRate, prior_from_estimate

__all__ = ["FailureRate", "assess", "prior_from_estimate"]
