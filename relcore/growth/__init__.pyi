from .assessment import assess
from .maths.tracking import crow_amsaa

__all__ = ["assess", "crow_amsaa"]
