"""Named scenarios beside the base case, from the results alone."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from matplotlib.figure import Figure

from relcore.display import numbers, outputs, plots
from relcore.display.blocks import headline_item, text_table
from relcore.display.runs import link, strong
from relcore.editions.comparison.moves import verdicts_of
from relcore.editions.comparison.setting_changes import in_words, setting_changes, setting_name
from relcore.editions.edition import Edition
from relcore.methods import METHODS
from relcore.parameter_file.settings import Assessment
from relcore.report.chapters.total_cost import basis, cost_cells, costs_of
from relcore.results import Headline, Result

__all__ = ["show_comparison", "show_details", "show_figure", "show_opening"]

BASE = "Base case"
SIDE_BY_SIDE = 3
Case = tuple[str, Assessment, Mapping[str, Result]]


def cases_of(edition: Edition) -> list[Case]:
    """The base case, then each scenario, with the base's results where it changes nothing."""
    cases: list[Case] = [(BASE, edition.assessment, edition.results)]
    for name, changed in edition.scenarios.items():
        assessment = edition.assessment.scenario(name)
        results = {m: changed.get(m) or edition.results[m] for m in assessment.methods}
        cases.append((name, assessment, results))
    return cases


def show_opening(edition: Edition) -> None:
    base, *others = cases_of(edition)
    outputs.title("Scenarios")
    before = {(method, h.key): verdicts_of(h) for method, h in _headlines([base])}
    flips = [
        f"Under “{case[0]}”, the requirement on “{name or new.label}” is {verdict}"
        + ("." if name else f": {new.requirement}.")
        for case in others
        for method, new in _headlines([case])
        for name, verdict in verdicts_of(new).items()
        if verdict != before.get((method, new.key), {}).get(name)
    ]
    judged = any(headline.verdict for _, headline in _headlines([base]))
    lead = f"This chapter sets {numbers.count(len(others), 'scenario')} beside the base case."
    rest = flips or ["No requirement’s verdict differs from the base case’s."] * judged
    outputs.note(" ".join([lead, *rest]), kind="finding")
    outputs.bullets(
        [
            strong(name),
            f": {'; '.join(_differences(base[1], assessment)) or 'no setting differs'}.",
        ]
        for name, assessment, _ in others
    )


def _differences(base: Assessment, scenario: Assessment) -> Iterator[str]:
    for change in setting_changes(base, scenario):
        was, now = (in_words(side.value) if side else "unset" for side in (change.old, change.new))
        name = setting_name(change.key)
        yield f"{name[:1].lower()}{name[1:]} is {now} ({was} in the base case)"
    for method in (method for method in METHODS if method in {*base.methods} ^ {*scenario.methods}):
        yield f"“{METHODS[method]}” is {'added' if method in scenario.methods else 'left out'}"


def _measure(headline: Headline) -> tuple[str, ...]:
    """Another basis, such as a longer mission, is just what a scenario sets beside the base."""
    return headline.key, headline.kind, headline.unit, headline.label


def _headlines(cases: list[Case]) -> list[tuple[str, Headline]]:
    """Every measure that any of the cases has, once."""
    found: dict[tuple[str, ...], tuple[str, Headline]] = {}
    for _, _, results in cases:
        for method, result in results.items():
            for h in result.headlines:
                found.setdefault((method, *_measure(h)), (method, h))
    return sorted(found.values(), key=lambda entry: list(METHODS).index(entry[0]))


def _counterpart(results: Mapping[str, Result], method: str, wanted: Headline) -> Headline | None:
    headlines = results[method].headlines if method in results else ()
    return next((h for h in headlines if _measure(h) == _measure(wanted)), None)


def _cell(headline: Headline | None) -> str:
    if headline is None:
        return numbers.MISSING
    item = headline_item(headline)
    span = f" ({item['range']})" if item["range"] else ""
    return item["value"] + span + (f", {headline.verdict}" if headline.verdict else "")


def show_comparison(edition: Edition) -> None:
    base, *others = cases_of(edition)
    outputs.heading("The headline figures, side by side")
    for start in range(0, len(others), SIDE_BY_SIDE):
        cases = [base, *others[start : start + SIDE_BY_SIDE]]
        rows = [
            [_label(h), *(_cell(_counterpart(results, method, h)) for _, _, results in cases)]
            for method, h in _headlines(cases)
        ]
        labels = dict.fromkeys(
            c.label for _, _, results in cases for c in costs_of(results.values())
        )
        rows += [[label, *(_total(case, base, label) for case in cases)] for label in labels]
        if labels:
            rows.append([f"Total cost {basis(base[1])}", *(_total(case, base) for case in cases)])
        for row in rows:
            row[2:] = ["same" if cell == row[1] != numbers.MISSING else cell for cell in row[2:]]
        caption = "Each estimate with its range and any verdict. “same” is to the digits shown."
        table = text_table(["Measure", *(name for name, _, _ in cases)], rows, caption)
        outputs.emit({**table, "full": True}, caption)


def _label(headline: Headline) -> str:
    unit = numbers.unit_words(headline.kind, headline.unit)
    return headline.label + (f" ({unit})" if unit.lower() not in headline.label.lower() else "")


def _total(case: Case, base: Case, label: str = "") -> str:
    """The cost with this label, or all of them."""
    _, assessment, results = case
    costs = [cost for cost in costs_of(results.values()) if label in ("", cost.label)]
    if not costs:
        return numbers.MISSING
    expected, span = cost_cells(costs, assessment)
    own_basis = f", {basis(assessment)}" if basis(assessment) != basis(base[1]) else ""
    return expected + (f" ({span})" if span else "") + own_basis


def show_figure(edition: Edition) -> None:
    cases = cases_of(edition)
    moved = [
        (method, headline)
        for method, headline in _headlines(cases[:1])
        if headline.value is not None
        and any(
            (other := _counterpart(results, method, headline)) and _cell(other) != _cell(headline)
            for _, _, results in cases
        )
    ][:6]
    if moved:
        alt = f"Estimates and ranges by scenario for {numbers.listing(h.label for _, h in moved)}."
        caption = "The headline figures that the scenarios move. The dashed line is the base case."
        outputs.figure(_ranges(cases, moved), caption, alt=alt)


def _ranges(cases: list[Case], moved: list[tuple[str, Headline]]) -> Figure:
    height = len(moved) * (0.65 + 0.2 * len(cases))
    figure, panels = plots.figure(height, len(moved), squeeze=False)
    for axes, (method, wanted) in zip(panels[:, 0], moved, strict=True):
        for y, (_, _, results) in enumerate(cases):
            found = _counterpart(results, method, wanted)
            if found and found.value is not None:
                colour = plots.BLUE if y else plots.INK
                if found.low is not None and found.high is not None:
                    axes.hlines(y, found.low, found.high, color=colour)
                axes.plot(found.value, y, "o", color=colour)
        axes.axvline(wanted.value, color=plots.GREY, linestyle="--", linewidth=1)
        axes.set_yticks(range(len(cases)), [plots.plain(name) for name, _, _ in cases])
        axes.set_ylim(len(cases) - 0.5, -0.5)
        axes.set_title(plots.plain(_label(wanted), 80))
        plots.format_axis(axes.xaxis, wanted.kind, wanted.unit)
    return figure


def show_details(edition: Edition) -> None:
    outputs.heading("What each scenario finds")
    for name, changed in edition.scenarios.items():
        outputs.heading(name, 3)
        if not changed:
            outputs.text("No method is computed differently.")
        for method, result in changed.items():
            stored = link("summary.json", f"{edition.scenario_folders[name]}/{method}/summary.json")
            outputs.text(strong(f"{METHODS[method]}. "), result.finding, " (", stored, ")")
            known = edition.results[method].warnings if method in edition.results else ()
            for warning in result.warnings:
                if warning.serious and warning not in known:
                    outputs.note(warning.text, kind="caution")
