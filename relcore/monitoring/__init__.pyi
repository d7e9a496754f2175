from .assessment import assess
from .maths.alerts import classical_level
from .maths.excess import discovery_cutoff, excess_p
from .maths.fixes import yearly_saving

__all__ = ["assess", "classical_level", "discovery_cutoff", "excess_p", "yearly_saving"]
