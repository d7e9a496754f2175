"""The formulas are worked here in Python. The workbook's tests recalculate them in LibreOffice."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.components.fleets import assessed, drifting

FUNCTIONS = {"IF": np.where, "GAMMAINV": lambda p, a, scale: stats.gamma.ppf(p, a, scale=scale)}


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"prior": {"matches": "median", "spread": 0.8}},
        {"prior": {"matches": "mean_rate"}, "lot_prior": "observed"},
        {"estimator": "pooled"},
        {"estimator": "pooled", "lot_prior": "observed"},
        {"estimator": "adaptive"},
    ],
)
def test_the_formulas_give_our_values_from_the_inputs(tmp_path, settings):
    lots = ["a", "b", "c"]
    parts, usage = drifting(size=10, periods=2, lots=lots)
    skipped = (usage.part + usage.lot).isin(["P1a", "P2b", "P3a", "P3b", "P3c"])
    result = assessed(tmp_path, parts=parts, usage=usage[~skipped], lots=lots, **settings)
    table, cells = result.tables["workings"], {}
    for name, column in table.columns.items():
        cells[name] = table.frame[name].to_numpy()
        if column.formula:
            formula = column.formula.translate({ord("{"): "", ord("}"): "", ord("^"): "**"})
            with np.errstate(all="ignore"):
                cells[name] = eval(formula, FUNCTIONS, cells)
            assert cells[name] == approx(table.frame[name].to_numpy(), rel=1e-10), name
    assert table.columns["cost_per_hour"].formula
    assert cells["cost_per_hour"].sum() == approx(result.summary["cost_per_hour"])
