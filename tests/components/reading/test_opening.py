import pytest

from tests.components.fleets import assessed, cautions, refusal, rows

pytestmark = pytest.mark.filterwarnings("error")
FLEET = {
    "parts": "part,mtbf_estimate\nA,100",
    "flying": "period,hours\n2026-Q2,5000\n2026-Q3,5300\n2026-Q4,5500",
    "removals": "part,date\nA,2026-05-01\nA,2026-08-01\nA,2026-11-01",
    "cumulative": True,
}
EARLIER = FLEET | {"removals": FLEET["removals"] + "\nA,2020-01-01"}


def record(result):
    return list(rows(result).loc["A", ["hours", "failures"]])


def test_a_first_total_that_holds_earlier_life_is_refused(tmp_path):
    assert "`opening_balance: true`" in refusal(tmp_path, **FLEET)
    assert "`opening_balance: false`" in refusal(tmp_path, **EARLIER)


def test_an_opening_balance_only_starts_the_count(tmp_path):
    result = assessed(tmp_path, **EARLIER, opening_balance=True)
    assert record(result) == [500, 2]
    assert sum(left.rows for left in result.rows_left_out) == 2


def test_a_log_that_covers_the_first_total_is_counted_whole(tmp_path):
    assert record(assessed(tmp_path, **EARLIER, opening_balance=False)) == [5500, 4]


def test_an_aircraft_that_transfers_in_does_not_bring_its_hours(tmp_path):
    flying = (
        "period,tail,hours\n2026-Q2,1,100\n2026-Q3,1,200\n2026-Q4,1,300\n"
        "2026-Q3,used,9000\n2026-Q4,used,9100\n2026-Q4,new,50"
    )
    assert "row 5" in refusal(tmp_path, **FLEET | {"flying": flying})
    result = assessed(tmp_path, **FLEET | {"flying": flying}, opening_balance=True)
    assert record(result) == [350, 2]
    assert "hours already run" in cautions(result)


def test_a_new_lot_keeps_its_first_hours(tmp_path):
    flying = "period,lot,hours\n2026-Q2,a,5000\n2026-Q3,a,5100\n2026-Q4,b,900"
    result = assessed(tmp_path, **FLEET | {"flying": flying}, lots=["a", "b"], opening_balance=True)
    assert list(rows(result).hours) == [100, 900]
