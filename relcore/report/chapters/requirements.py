"""The summary's account of the requirements: a sentence, a table and a picture that agree."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from relcore.display import numbers as n
from relcore.display import plots
from relcore.display.blocks import Block, headline_item, text_table
from relcore.editions.comparison.moves import verdicts_of
from relcore.results import Headline, Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

VERDICTS = ("not met", "not demonstrated", "met")
_COLOURS = dict(zip(VERDICTS, (plots.RED, plots.ORANGE, plots.GREEN), strict=True))
_MOST_NAMED = 6


@dataclass(frozen=True)
class Requirement:
    headline: Headline
    verdict: str
    of: str = ""
    """The thing that it is for, where the headline is the worst of several."""

    @property
    def name(self) -> str:
        label = self.headline.label
        return f"{self.of} ({self.headline.requirement})" if self.of else f"“{label}”"

    @property
    def subject(self) -> str:
        label = self.headline.label
        return f"{label.partition(' (')[0]}: {self.of}" if self.of else label


def judged(result: Result) -> list[Headline]:
    """A headline for each requirement: the first, where a forecast is held to the same one."""
    first: dict[str, Headline] = {}
    for headline in result.headlines:
        if headline.verdict:
            first.setdefault(headline.requirement, headline)
    return list(first.values())


def requirements_of(headlines: Iterable[Headline]) -> list[Requirement]:
    """The worst first."""
    found = [Requirement(h, v, name) for h in headlines for name, v in verdicts_of(h).items()]
    return sorted(found, key=lambda each: VERDICTS.index(each.verdict))


def requirements_sentence(requirements: Sequence[Requirement]) -> str:
    """How many are met, and by name those that are not."""
    total, met = len(requirements), sum(each.verdict == "met" for each in requirements)
    if total <= 1:
        return "".join(f"The one requirement, on {r.name}, is {r.verdict}." for r in requirements)
    if met == total:
        return "Both requirements are met." if total == 2 else f"All {total} requirements are met."
    said = [f"Of the {total} requirements, {met or 'none'} {'are' if met > 1 else 'is'} met."]
    for verdict in VERDICTS[:2]:
        if names := [each.name for each in requirements if each.verdict == verdict]:
            said.append(f"{verdict.capitalize()}: {n.listing(names, most=_MOST_NAMED)}.")
    return " ".join(said)


def requirements_table(requirements: Sequence[Requirement]) -> Block:
    rows = [
        [each.verdict.capitalize(), each.subject, each.headline.requirement]
        for each in requirements
    ]
    caption = f"{n.count(len(rows), 'requirement')}."
    if any(each.verdict == "not demonstrated" for each in requirements):
        caption += " One is not demonstrated where the evidence is too thin to say either way."
    return {**text_table(["Verdict", "On", "Required"], rows, caption), "full": True}


def drawn(results: Iterable[Result]) -> list[Headline]:
    """Every figure that is held to a number, forecasts included."""
    every = (headline for result in results for headline in result.headlines)
    return [h for h in every if h.verdict and h.required is not None and h.value is not None]


def requirements_figure(headlines: Sequence[Headline]) -> Figure:
    columns = min(len(headlines), 2)
    rows = -(-len(headlines) // columns)
    figure, panels = plots.figure(0.1 + 0.95 * rows, rows, columns, squeeze=False)
    for axes, headline in zip(panels.flat, headlines, strict=False):
        _draw(axes, headline, 108 // columns)
    for axes in panels.flat[len(headlines) :]:
        axes.remove()
    return figure


def _draw(axes: Axes, headline: Headline, width: int) -> None:
    assert headline.value is not None and headline.required is not None and headline.verdict
    colour, required = _COLOURS[headline.verdict], headline.required
    marks = (headline.low, headline.value, headline.high, headline.bound, required)
    least, most = (end(x for x in marks if x is not None) for end in (min, max))
    if least > 0 and most > 30 * least:
        axes.set_xscale("log")
        ends = least / (most / least) ** 0.1, most * (most / least) ** 0.1
    else:
        margin = 0.12 * (most - least) or 0.05 * abs(most) or 1.0
        top = 1.0 if headline.kind in ("percent", "probability") and most <= 1 else most + margin
        ends = max(least - margin, min(least, 0)), min(most + margin, top)
    if headline.better:
        short = ends[0] if headline.better == "higher" else ends[1]
        axes.axvspan(short, required, color=plots.RED, alpha=0.07, linewidth=0)
    if headline.low is not None or headline.high is not None:
        low = ends[0] if headline.low is None else headline.low
        high = ends[1] if headline.high is None else headline.high
        axes.hlines(0, low, high, color=colour, linewidth=5, alpha=0.45)
    if headline.bound is not None:
        axes.plot(headline.bound, 0, "|", color=colour, markersize=13, markeredgewidth=2)
    axes.plot(headline.value, 0, "o", color=colour, markersize=7, clip_on=False)
    axes.axvline(required, color=plots.INK, linewidth=1.4)
    axes.set(xlim=ends, yticks=[])
    axes.grid(visible=False)
    axes.spines["left"].set_visible(False)
    if axes.get_xscale() == "linear":
        axes.locator_params(axis="x", nbins=5, integer=headline.kind == "year")
    plots.format_axis(axes.xaxis, headline.kind, headline.unit)
    value = n.value(headline.value, headline.kind, headline.unit)
    title = plots.plain(headline.label, width), plots.plain(f"{value}: {headline.verdict}", width)
    axes.set_title("\n".join(title), fontsize=8.5, fontweight="normal")


def figure_words(headlines: Sequence[Headline]) -> tuple[str, str]:
    """The caption, and the description for those who cannot see it."""
    caption = (
        "Each estimate (dot) and its range (bar) against the requirement (line). The shaded side"
        " falls short."
    )
    if any(headline.bound is not None for headline in headlines):
        caption += " A tick marks the confidence bound that the verdict goes by."
    items = map(headline_item, headlines)
    said = (f"{i['label']}: {i['value']}, against {i['requirement']}" for i in items)
    return caption, "; ".join(said) + "."
