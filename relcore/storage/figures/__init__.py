"""The storage chapter's figures."""

from relcore.storage.figures.curves import against_age, against_covariates, products_compared
from relcore.storage.figures.lots import against_modes, forest
from relcore.storage.figures.stock import forecast_fan
from relcore.storage.figures.validation import fit_checks

__all__ = [
    "against_age",
    "against_covariates",
    "against_modes",
    "fit_checks",
    "forecast_fan",
    "forest",
    "products_compared",
]
