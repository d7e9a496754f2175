from .assessment import assess
from .maths.regression import compare_lifetimes, fit_logistic

__all__ = ["assess", "compare_lifetimes", "fit_logistic"]
