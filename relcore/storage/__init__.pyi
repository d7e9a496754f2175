from .assessment import assess
from .maths.regression import compare_lifetimes, fit_logistic
from .maths.study import Study

__all__ = ["Study", "assess", "compare_lifetimes", "fit_logistic"]
