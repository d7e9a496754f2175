import os
from pathlib import Path

from relcore import read_assessment
from relcore.components.assessment import assess
from relcore.once import once, sharing
from tests.editions.fleet import PARTS, write_fleet


def test_work_is_done_once_for_the_same_inputs_and_again_for_any_other(tmp_path):
    done = []

    def ask(name, what="fit", **changes):
        assessment = read_assessment(write_fleet(tmp_path / name, **changes))
        return once(assessment, "components", what, lambda: done.append(name) or [name])

    with sharing():
        folder = Path(os.environ["RELCORE_BUILD_SCRATCH"])
        assert ask("first") == ask("same") == ["first"]
        ask("other work", "read")
        ask("other cell", parts=PARTS.replace("9000", "9001"))
        ask("other setting", components={"prior": {"spread": 2}})
    ask("after the build")
    assert done == ["first", "other work", "other cell", "other setting", "after the build"]
    assert not folder.exists()


def test_a_shared_reading_still_weighs_a_doubted_cell(tmp_path):
    usage = "part,period,hours,failures\n" + "".join(
        f"{part},{year}-Q{quarter},{1000 + quarter},{9000 if slip else 9}\n"
        for year in (2024, 2025, 2026)
        for quarter in (1, 2, 3, 4)
        for part in ("Pump", "Valve", "Radar")
        for slip in [(part, year, quarter) == ("Radar", 2026, 2)]
    )
    assessment = read_assessment(write_fleet(tmp_path, usage=usage))
    alone = assess(assessment)
    assert any("9,000" in warning.text and warning.serious for warning in alone.warnings)
    with sharing():
        assert assess(assessment).warnings == assess(assessment).warnings == alone.warnings
