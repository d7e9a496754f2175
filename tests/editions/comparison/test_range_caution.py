from relcore.editions.diff import diff
from tests.editions.fleet import PARTS, USAGE, compute, issue, write_fleet

BUSY = "part,period,hours,failures\n" + "".join(
    f"{part},2026-Q{quarter},10000,{failures}\n"
    for quarter in (1, 2, 3, 4)
    for part, failures in (("Pump", 21), ("Valve", 5), ("Radar", 120))
)


def cautions(folder, before, after, **shared):
    old, new = (
        issue(write_fleet(folder / name, **shared, **change), folder / name / "out", compute)
        for name, change in (("old", before), ("new", after))
    )
    return [caution for caution in diff(old, new).cautions if "earlier range" in caution.text]


def test_a_tenfold_price_is_named_as_what_took_the_cost_out_of_its_range(tmp_path):
    slips = PARTS.replace("9000", "90000").replace("300", "310")
    (caution,) = cautions(tmp_path, {}, {"parts": slips})
    assert caution.serious
    assert "behind it: the cost of part Radar was 9,000 and is 90,000; " in caution.text


def test_a_move_inside_the_range_gets_no_caution(tmp_path):
    assert not cautions(tmp_path, {}, {"usage": USAGE.replace("900,9", "900,10")})


def test_a_changed_setting_is_named(tmp_path):
    (caution,) = cautions(tmp_path, {}, {"components": {"prior": {"spread": 0.01}}}, usage=BUSY)
    assert caution.text.endswith("behind it: the setting of prior spread.")


def test_a_method_that_draws_on_another_names_that_ones_rows_which_bear_on_it(tmp_path):
    slips = PARTS.replace("9000", "90000").replace("300", "3000")
    found = cautions(tmp_path, {}, {"parts": slips}, usage=BUSY, monitoring={})
    (text,) = (caution.text for caution in found if "Part reliability and cost" in caution.text)
    assert "behind it: the cost of part Radar was 9,000 and is 90,000; what changed" in text
    assert "Valve" not in text and "setting" not in text
