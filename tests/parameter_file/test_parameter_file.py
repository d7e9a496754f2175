import datetime as dt
import pickle
import subprocess
import sys

import pytest

from relcore.errors import InputError
from relcore.parameter_file.read import read_assessment
from relcore.parameter_file.resolved import dump_resolved

BASE = """\
program: Notional
period: 2026-Q3
components:
  parts: parts.csv
  usage: {file: usage.xlsx, sheet: Q3}
"""


@pytest.fixture
def read(tmp_path):
    def read(text, *overrides, name="a.yml"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return read_assessment(path, overrides=overrides)

    return read


@pytest.fixture
def refusal(read):
    def refusal(*arguments):
        with pytest.raises(InputError) as caught:
            read(*arguments)
        return str(caught.value)

    return refusal


def test_text_stays_as_typed(read):
    assessment = read(
        "program: NO\nperiod: 2026.10\n"
        "uncertainty: {blocks: b.csv, logic: {series: [NO, 007, 1e3, 1:30, on]}}"
    )
    assert (assessment.program, assessment.period, assessment.date) == ("NO", "2026.10", None)
    assert assessment.uncertainty.logic == {"series": ["NO", "007", "1e3", "1:30", "on"]}


@pytest.mark.parametrize(
    "text",
    [
        BASE.encode("utf-8-sig"),
        BASE.replace("\n", "\r\n").encode("utf-16"),
        ("# é\n" + BASE).encode("cp1252"),
        "---\n" + BASE + "...\n",
        BASE.replace(": ", ":\xa0")
        .replace("  ", "\xa0\xa0")
        .replace("e:\xa0u", "e: u")
        .replace("t:\xa0Q", "t: Q"),
        BASE + "report:\n  # organisation: ours\nstorage:\n",
    ],
)
def test_an_ordinary_file_reads_as_the_clean_one(read, text):
    assert read(text).model_dump() == read(BASE).model_dump()


@pytest.mark.parametrize(
    ("more", "day"),
    [
        ("", dt.date(2026, 9, 30)),
        ("fiscal_year_start: 10", dt.date(2026, 6, 30)),
        ("as_of: 15 Aug 2026", dt.date(2026, 8, 15)),
    ],
)
def test_the_date(read, more, day):
    assert read(BASE + more).date == day


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (
            "  estimater: pooled",
            "'components.estimater': There is no such key. Did you mean 'estimator'?",
        ),
        ("  estimator: poold", "Did you mean 'pooled'?"),
        ("estimator: pooled", "belongs under 'components'"),
        ("  prior: {sprad: 2}", "Did you mean 'spread'?"),
        (
            "  parts: b.csv",
            "line 6, key 'components.parts': The key is given twice, here and on line 4",
        ),
        ("interval: .nan", "key 'interval': '.nan' is not a number"),
        ("interval: nan", "key 'interval'"),
        ("interval: 80%", "0.9 for 90%"),
        ("interval: 80", "below 1"),
        ("seed: 1.5", "whole number"),
        ("  prior: {spread: 1,5}", "part of a number"),
        ("  prior: 2", "key 'components.prior'"),
        (
            "  spares: {budget: 5, hours_per_day: 1}",
            "key 'components.spares.fleet_size': This key is required",
        ),
        ("  forecast_hours: {file: h.csv, shet: A}", "Did you mean 'sheet'?"),
        ("  forecast_hours: -5", "at least 0"),
        ("  forecast_hours: .nan", "key 'components.forecast_hours'"),
        ("  forecast_hours: 12,000", "key 'components.forecast_hours'"),
        ("as_of: 01/02/2026", "2026-12-31"),
        ("as_of: 2026-02-30", "2026-12-31"),
        ("format: 2\nnew_key: 1", "Upgrade relcore"),
        ("money: {currency: dollars}", "such as EUR"),
        ("\tseed: 2", "not tabs"),
        ('previous: "C:\\data\\q3"', "backslash"),
        ("seed: [1", "not valid YAML"),
        ("seed: !!python/object/apply:os.getpid []", "tag"),
        ("seed: &a [*a]", "alias"),
        ("---\nseed: 2", "second document"),
        ("seed: \x07", "control character"),
        ("seed: " + "[" * 5000, "nest"),
        ("report: {commentary: {sumary: Hello}}", "Did you mean 'summary'?"),
        ("report: {chapters: {../x: a.ipynb}}", "cannot name"),
        ("report: {chapters: {index: a.ipynb}}", "taken"),
        ("report: {chapters: {a: a.txt}}", "not a notebook"),
        ("scenarios: {a: {period: 2027}}", "key 'scenarios.a.period': A scenario cannot"),
        (
            "scenarios:\n  a:\n    components: {estimater: x}",
            "line 8, key 'scenarios.a.components.estimater'",
        ),
        ("extends: a.yml", "loop"),
        ("extends: gone.yml", "line 6, key 'extends': 'gone.yml': The file does not exist"),
    ],
)
def test_a_mistake_is_named(refusal, more, words):
    message = refusal(BASE + more)
    assert words in message
    assert "\n" not in message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("a,b\n1,2", "not a parameter file"),
        ("program: P\nperiod: 1", "Add a section"),
    ],
)
def test_a_file_with_nothing_to_assess(refusal, text, words):
    assert words in refusal(text)


def test_a_choice_may_be_in_any_case(read):
    settings = read(BASE + "  estimator: Pooled\n  prior: {matches: Mean rate}").components
    assert (settings.estimator, settings.prior.matches) == ("pooled", "mean_rate")


def test_accents_are_composed_except_in_a_path(read):
    settings = read(BASE.replace("parts.csv", "../e\u0301.csv") + "  lots: [e\u0301]").components
    assert (settings.lots, settings.parts[0].file.path.name) == (["\u00e9"], "e\u0301.csv")


def test_all_mistakes_are_listed_at_once(refusal):
    assert len(refusal(BASE + "  lot_prior: x\nsede: 1\ninterval: 2").splitlines()) == 3


def test_aliases_work_but_cannot_multiply(read, refusal):
    text = (
        BASE.replace("parts.csv", "&x {file: x.xlsx, sheet: P}")
        + "  forecast_hours: {<<: *x, sheet: H}"
    )
    (hours,) = read(text).components.forecast_hours
    assert (hours.file.written, hours.sheet) == ("x.xlsx", "H")
    levels = [f"k{n + 1}: &k{n + 1} [{f'*k{n}, ' * 9}]" for n in range(12)]
    assert "aliases" in refusal("k0: &k0 x\n" + "\n".join(levels))


def test_extends_states_only_what_differs(read, tmp_path):
    read(BASE + "  estimator: pooled\n  lots: [a, b]\n  prior: {spread: 2}", name="base/1.yml")
    read("extends: 1.yml\ncomponents: {prior: {matches: median}, lots: [c]}", name="base/2.yml")
    new = read("extends: base\\2.yml\ncomponents: {estimator: null, usage: {file: q4.xlsx}}")
    settings = new.components
    assert (settings.prior.spread, settings.prior.matches, settings.lots) == (2, "median", ["c"])
    assert (settings.estimator, settings.stated("estimator")) == ("conjugate", False)
    assert settings.parts[0].file.path == tmp_path / "base" / "parts.csv"
    assert (settings.usage[0].file.path, settings.usage[0].sheet) == (tmp_path / "q4.xlsx", "Q3")


def test_a_mistake_is_placed_in_the_file_that_made_it(tmp_path, refusal):
    (tmp_path / "base.yml").write_text(BASE + "seed: x")
    assert "base.yml, line 6, key 'seed'" in refusal("extends: base.yml")


def test_a_new_period_inherits_neither_as_of_nor_previous(read):
    more = "as_of: 2026-09-15\nprevious: q2.yml\nreport: {commentary: {summary: Up, audit: Same}}"
    read(BASE + more, name="q3.yml")
    same = read("extends: q3.yml\nperiod: 2026Q3")
    assert (same.date, same.previous.written) == (dt.date(2026, 9, 15), "q2.yml")
    assert not same.from_another_period
    new = read("extends: q3.yml\nperiod: 2026-Q4\nreport: {commentary: {summary: Down}}")
    assert (new.date, new.previous) == (dt.date(2026, 12, 31), None)
    assert new.from_another_period == ["report.commentary.audit"]


def test_a_block_diagram_is_replaced_whole(read):
    read(
        "program: P\nperiod: 1\nuncertainty: {blocks: b.csv, logic: {series: [A, B]}}", name="b.yml"
    )
    new = read("extends: b.yml\nuncertainty: {logic: {parallel: [A, B]}}")
    assert new.uncertainty.logic == {"parallel": ["A", "B"]}


def test_overrides(read, refusal):
    new = read(
        BASE + "seed: 5",
        "components.prior.spread=2",
        "components.lots=[007, NO]",
        "components.parts.sheet=P",
        "program=Lot #2: a=b",
        "seed=null",
    )
    assert (new.components.prior.spread, new.components.lots) == (2, ["007", "NO"])
    assert (new.components.parts[0].file.written, new.components.parts[0].sheet) == (
        "parts.csv",
        "P",
    )
    assert (new.program, new.seed) == ("Lot #2: a=b", 1)
    assert refusal(BASE, "sede=2").startswith("--set 'sede=2', key 'sede'")
    assert "key=value" in refusal(BASE, "seed")


def test_an_override_can_reach_into_a_list(read):
    new = read(BASE.replace("parts.csv", "[a.csv, b.csv]"), "components.parts.1.replaces=true")
    assert [(s.file.written, s.replaces) for s in new.components.parts] == [
        ("a.csv", 0),
        ("b.csv", 1),
    ]


FULL = (
    BASE
    + """\
  estimator: pooled
  budget: {hours: {2027: 100}}
previous: q2.yml
uncertainty: {blocks: b.csv, logic: {k_of_n: {k: 2, of: [NO, 007, "null"]}}}
report:
  marking: "a\\u0085b: #c"
  commentary: {mine: "Two\\nlines "}
  chapters:
    mine:
      notebook: mine.ipynb
      parameters: {n: 3, x: 1e-3, on: true, code: 007, no: NO, s: "5", e: "1e3", list: [1.5, ~]}
scenarios:
  Cheaper parts:
    components: {parts: cheap.csv, prior: {spread: 1.5}, estimator: null, usage: {sheet: Q4}}
  Longer:
    uncertainty: null
    components: {budget: {hours: {2028: 5}}}
"""
)


def test_a_chapter_gets_natural_numbers_and_booleans(read):
    given = read(FULL).report.chapters["mine"].parameters
    expected = {"n": 3, "x": 0.001, "on": True, "code": "007", "no": "NO", "s": "5", "e": "1e3"}
    assert repr(given) == repr(expected | {"list": [1.5, None]})


def test_scenarios(read, tmp_path):
    assessment = pickle.loads(pickle.dumps(read(FULL)))
    cheap = assessment.scenario("Cheaper parts").components
    assert (cheap.parts[0].file.path, cheap.estimator) == (tmp_path / "cheap.csv", "conjugate")
    assert (cheap.usage[0].file.written, cheap.usage[0].sheet) == ("usage.xlsx", "Q4")
    assert [cheap.prior.stated(key) for key in ("spread", "matches")] == [True, False]
    longer = assessment.scenario("Longer")
    assert (longer.methods, longer.components.budget.hours) == (
        ["components"],
        {2027: 100, 2028: 5},
    )
    assert not longer.scenarios


def test_the_resolved_file_reads_back_the_same(read):
    first = read(FULL)
    text = dump_resolved(first, lambda file: f"copies/{file.path.name}")
    second = read(text, name="edition/assessment.yml")
    assert dump_resolved(second, lambda file: file.written) == text
    assert "copies/cheap.csv" in text
    assert "lot_prior: posterior" in text

    names = {"file": lambda file: file.path.name}
    pairs = [(first, second)] + [(first.scenario(n), second.scenario(n)) for n in first.scenarios]
    for old, new in pairs:
        for stated_only in (False, True):
            assert new.model_dump(context=names, exclude_unset=stated_only) == old.model_dump(
                context=names, exclude_unset=stated_only
            )


def test_a_default_that_is_overridden_becomes_stated(read):
    text = dump_resolved(read(BASE), lambda file: file.written)
    assert not read(text).stated("seed")
    assert read(text, "seed=1").stated("seed")


def test_reading_settings_imports_no_numerical_library():
    code = "import sys, relcore.parameter_file.read; print({'numpy', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
