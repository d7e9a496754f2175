import pandas as pd
import pytest

from tests.components.fleets import assessed, cautions

pytestmark = pytest.mark.filterwarnings("error")
PARTS = "part,mtbf_estimate,cost,fitted_to\nA,100,1000,\nB,100,500,2026-11-15"


@pytest.mark.parametrize(
    ("typed", "saved"),
    [
        ("2026-Q2 2026-Q3 2026-Q4", "2026-04-01 2026-07-01 2026-10-01"),
        ("2026-06 2026-07 2026-11 2026-12", "2026-06-01 2026-07-01 2026-11-01 2026-12-01"),
        (
            "2026-05 2026-06 2026-07 2026-09 2026-11",
            "2026-05-01 2026-06-01 2026-07-01 2026-09-01 2026-11-01",
        ),
        ("2026-09 2026-10 2026-11 2026-12", "2026-09 2026-10 2026-11 2026-12-01"),
        (
            "2026-Q1 2026-Q2 2026-Q3 2026-10 2026-11",
            "2026-03-31 2026-06-30 2026-09-30 2026-10-31 2026-11-30",
        ),
    ],
)
@pytest.mark.parametrize("as_of", ["2026-12-31", "2026-12-05"])
def test_periods_that_became_dates_give_the_same_result(tmp_path, typed, saved, as_of):
    def result(periods):
        rows = [(part, p, 900, 3 + i) for i, p in enumerate(periods.split()) for part in "AB"]
        usage = pd.DataFrame(rows, columns=["part", "period", "hours", "failures"])
        return assessed(tmp_path, parts=PARTS, usage=usage, top={"as_of": as_of})

    assert result(saved).summary == result(typed).summary
    assert "gives periods as dates" in cautions(result(saved))
