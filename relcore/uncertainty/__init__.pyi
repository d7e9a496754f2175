from .assessment import assess
from .maths.exact import failure_probability
from .maths.posterior import update_lognormal

__all__ = ["assess", "failure_probability", "update_lognormal"]
