"""The chapter's figures. Each takes the method's result."""

from relcore.uncertainty.figures.charts import (
    before_and_after,
    better_data,
    by_year,
    distribution,
    outcomes,
    pedigree,
    tornado,
)
from relcore.uncertainty.figures.layout import logic, logic_by_phase

__all__ = [
    "before_and_after",
    "better_data",
    "by_year",
    "distribution",
    "logic",
    "logic_by_phase",
    "outcomes",
    "pedigree",
    "tornado",
]
