from .assessment import assess
from .maths.fit import fit_weibull
from .maths.forecast import expected_failures
from .maths.limits import best_limit, cost_rate

__all__ = ["assess", "best_limit", "cost_rate", "expected_failures", "fit_weibull"]
