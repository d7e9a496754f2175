from .assessment import assess
from .maths.distributions import point_probabilities
from .maths.exact import failure_probability
from .maths.posterior import update_lognormal
from .maths.simulation import sampled_probabilities

__all__ = [
    "assess",
    "failure_probability",
    "point_probabilities",
    "sampled_probabilities",
    "update_lognormal",
]
