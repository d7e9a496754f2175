import numpy as np
import pytest
from pytest import approx
from scipy import stats

from relcore import read_assessment
from relcore.components.maths.cost_risk import triangular_quantile
from relcore.report.chapters.total_cost import cost_cells, cost_range, drivers
from tests.components.fleets import assessed, drifting, refusal, rows

pytestmark = pytest.mark.filterwarnings("error")
# Removals cost $10 an hour, with hardly any doubt.
SURE = {
    "parts": "part,mtbf_estimate,cost\nA,0.01,0.1",
    "usage": "part,hours,failures\nA,1000000,100000000",
}
TWO_YEARS = {"money": {"years": 2}}


def spanning(low, likely, high):
    return {"low": low, "likely": likely, "high": high}


def triangle(low, likely, high):
    return stats.triang((likely - low) / (high - low), low, high - low)


def test_the_quantiles_are_scipys():
    levels, ranges = np.linspace(0, 1, 11), np.array([[1.0, 2, 6], [0, 0, 3], [2, 5, 5]])
    expected = [triangle(*each).ppf(levels) for each in ranges]
    assert triangular_quantile(ranges, levels) == approx(np.array(expected))


def test_hours_move_removals_and_fuel_together(tmp_path):
    plan = {"hours": dict.fromkeys((2027, 2028), spanning(6e4, 1e5, 1.1e5))}
    result = assessed(tmp_path, **SURE, budget=plan, other_costs={"fuel": 30}, top=TWO_YEARS)
    hours = triangle(6e4, 1e5, 1.1e5)
    assert sum(cost.expected for cost in result.costs) == approx(80 * hours.mean(), rel=1e-4)
    assert cost_range(result.costs, 0.8) == approx(80 * np.array(hours.interval(0.8)), rel=0.01)
    assert result.tables["budget"].frame.cost_p80[0] == approx(10 * hours.ppf(0.8), rel=0.01)
    assert [name for name, *_ in drivers(result.costs, 0.8)] == ["Flight hours", "Removal rates"]


@pytest.mark.parametrize("correlation", [0, 1])
def test_elements_and_prices_add_up_as_their_correlation_says(tmp_path, correlation):
    fuel, prices = (20, 30, 60), (0.5, 1, 3)
    result = assessed(
        tmp_path,
        **SURE,
        budget={"hours": {2027: 1e5}, "prices": spanning(*prices)},
        other_costs={"fuel": spanning(*fuel), "crew": 50},
        cost_correlation=correlation,
        top=TWO_YEARS,
    )
    one, other = np.random.default_rng(1).random((2, 200_000))
    total = (
        50 + triangle(*fuel).ppf(one) + 10 * triangle(*prices).ppf(one if correlation else other)
    )
    assert cost_range(result.costs, 0.8) == approx(2e5 * np.quantile(total, [0.1, 0.9]), rel=0.01)
    swing = rows(result, "cost_risk", "driver").swing
    assert list(swing.index) == ["Fuel", "Prices of removals", "Removal rates"]
    assert swing["Fuel"] == approx(2e5 * np.ptp(triangle(*fuel).interval(0.8)), rel=0.03)
    whole = next(h for h in result.headlines if h.key == "whole_cost_per_hour")
    assert whole.value == approx(60 + 110 / 3, rel=1e-4)
    assert [whole.low, whole.high] == approx(60 + np.array(triangle(*fuel).interval(0.8)), rel=0.01)
    total = cost_cells(result.costs, read_assessment(tmp_path / "assessment.yml"))
    assert total[1].endswith("with 49% taken as fixed")
    assert "52% of it taken as fixed" in whole.range_label


def test_present_values_discount_from_the_middle_of_each_year(tmp_path):
    money = {"years": 2, "discount_rate": 0.1, "inflation": 0.5}
    plan = {"hours": {2027: 100, 2028: 200}}
    result = assessed(tmp_path, **SURE, budget=plan, other_costs={"fuel": 5}, top={"money": money})
    hours = 100 / 1.1**0.5 + 200 / 1.1**1.5
    assert result.tables["budget"].frame.present_value.iloc[-1] == approx(10 * hours, rel=1e-4)
    assert result.summary["present_value"] == approx(15 * hours, rel=1e-4)


def test_the_subsystems_add_up_to_the_budget(tmp_path):
    parts, usage = drifting()
    money = {"money": {"inflation": 0.1}}
    result = assessed(tmp_path, parts=parts, usage=usage, budget={"years": 2}, top=money)
    found, total = rows(result, "budget_subsystems", "category"), result.tables["budget"].frame
    assert list(found[["year_2027", "year_2028", "total"]].sum()) == approx(list(total.cost_mean))
    assert dict(found.share) == approx(dict(rows(result, "subsystems", "category").share), rel=0.01)


def test_a_range_out_of_order_or_a_price_in_percent_is_refused(tmp_path):
    said = refusal(tmp_path, **SURE, other_costs={"fuel": spanning(5, 4, 6)})
    assert "out of order" in said and "components.other_costs.fuel'" in said
    assert "high" in refusal(tmp_path, **SURE, other_costs={"fuel": {"low": 1, "likely": 2}})
    assert "1.05" in refusal(tmp_path, **SURE, budget={"hours": {2027: 5}, "prices": 105})
