"""Single parts: how the record moved each prior, and our estimates beside the traditional ones."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullLocator
from scipy import special

from relcore.components.maths.counts import Array
from relcore.components.reporting.result import ComponentsResult
from relcore.display import numbers as n
from relcore.display import plots

PANELS = 6
FOREST_ROWS = 20


def _shown(result: ComponentsResult, least: int) -> list[int]:
    """The positions of the parts that the user chose, then of the top drivers."""
    names = dict.fromkeys([*result.settings.show_parts, *result.tables["drivers"].frame["part"]])
    index = result.reliability.ledger.parts.index
    chosen = list(names or index[:1])[: max(least, len(result.settings.show_parts))]
    return index.get_indexer(chosen).tolist()


def _unfailed(result: ComponentsResult) -> list[int]:
    """The positions of the parts whose newest lot has run without a failure, dearest first."""
    ledger = result.reliability.ledger
    found = np.flatnonzero(ledger.hours[:, -1].any(axis=0) & ~ledger.failures[:, -1].any(axis=0))
    return found[np.argsort(-result.model.terms.sum(axis=0)[found], kind="stable")].tolist()


def _title(result: ComponentsResult, part: int, width: int) -> str:
    parts = result.reliability.ledger.parts
    return plots.plain(f"{parts.index[part]} {parts['name'].iloc[part]}", width)


def _log_axis(ax: Axes, low: float, high: float, ticks: int) -> None:
    ax.set(xscale="log", xlim=(low, high))
    decades = np.log10(high / low)
    steps = (1, 2, 5) if 3 * decades <= ticks else (1, 3) if 2 * decades <= ticks else (1,)
    ax.xaxis.set_major_locator(LogLocator(subs=steps, numticks=ticks + 1))
    ax.xaxis.set_minor_locator(NullLocator())
    plots.format_axis(ax.xaxis)


def _height(count: float, exposure: float, mtbf: Array) -> Array:
    """A Poisson likelihood, which is also a gamma's density in log MTBF, with its peak at 1."""
    expected = exposure / mtbf
    return np.exp(special.xlogy(count, expected) - expected - special.xlogy(count, count) + count)


def updates(result: ComponentsResult) -> Figure:
    ledger, estimate, words = result.reliability.ledger, result.reliability.estimate, result.words
    chosen = _shown(result, PANELS)
    columns = min(len(chosen), 2)
    rows = -(-len(chosen) // columns)
    figure, axes = plots.figure(0.7 + 1.6 * rows, rows, columns, squeeze=False)
    for ax in axes.flat[len(chosen) :]:
        ax.remove()
    for ax, part in zip(axes.flat, chosen, strict=False):
        cell = (int(ledger.share[:, part].argmax()), part)
        prior = estimate.prior.alpha[cell], estimate.prior.beta[cell]
        record = estimate.failures[cell], estimate.exposure[cell]
        posterior = prior[0] + record[0], prior[1] + record[1]
        engineering = result.model.history.mtbf_estimate[part]
        spans = [
            b / special.gammainccinv(max(a, 0.5), [0.002, 0.98]) for a, b in (prior, posterior)
        ]
        low = np.nanmin([spans[0][0], spans[1][0], engineering]) / 1.3
        high = np.nanmax([spans[0][1], spans[1][1], engineering]) * 1.3
        # Extra points under the posterior, which may be far narrower than the axis.
        mtbf = np.union1d(np.geomspace(low, high, 70), np.geomspace(spans[1][0], spans[1][1], 30))
        ax.fill_between(mtbf, _height(*posterior, mtbf), color=plots.SKY, alpha=0.45, linewidth=0)
        ax.plot(mtbf, _height(*posterior, mtbf), color=plots.BLUE, label="Posterior")
        ax.plot(mtbf, _height(*prior, mtbf), "--", color=plots.GREY, label="Prior")
        ax.plot(mtbf, _height(*record, mtbf), "-.", color=plots.ORANGE, label="Likelihood")
        if not np.isnan(engineering):
            style = {"color": plots.INK, "linestyle": ":", "linewidth": 1}
            ax.axvline(engineering, label="Engineering estimate", **style)
        lot = f", {plots.plain(ledger.lots[cell[0]], 16)} lot" if len(ledger.lots) > 1 else ""
        failures = n.count(ledger.failures[:, cell[0], part].sum(), "failure")
        ax.set_title(f"{_title(result, part, 44)}\n{failures}{lot}", loc="left", fontsize="small")
        _log_axis(ax, low, high, ticks=5)
        ax.set(ylim=(0, 1.08), yticks=[])
    figure.supxlabel(plots.plain(f"MTBF in {words.hours}", 70), fontsize="medium")
    key = {str(line.get_label()): line for ax in figure.axes for line in ax.lines}
    figure.legend(key.values(), key, loc="outside upper right", ncols=4)
    return figure


def forest(result: ComponentsResult) -> Figure:
    frame, words, lots = result.tables["parts"].frame, result.words, result.reliability.ledger.lots
    room = max(2, min(FOREST_ROWS // len(lots), 12))
    # The two ways of estimating part company where a part has not failed, so some such are shown.
    unfailed = _unfailed(result)[: room // 4]
    chosen = list(dict.fromkeys([*_shown(result, room - len(unfailed)), *unfailed]))
    rows = frame.iloc[[part * len(lots) + lot for part in chosen for lot in range(len(lots))]]
    position = np.arange(len(rows))
    y = position + 0.6 * (position // len(lots))
    failures, exposure = rows["failures"].to_numpy(), rows["exposure"].to_numpy()
    failed, tail = failures > 0, (1 - words.level) / 2
    # The exact Poisson interval, at the level of ours.
    low = exposure[failed] / special.gammaincinv(failures[failed] + 1, 1 - tail)
    high = exposure[failed] / special.gammaincinv(failures[failed], tail)
    bounds = np.where(failed, np.nan, rows["mtbf_classical_low"])

    figure, ax = plots.figure(height=1.5 + 0.23 * (y[-1] + 1))
    ax.hlines(y - 0.17, rows["mtbf_low"], rows["mtbf_high"], color=plots.BLUE, linewidth=1.8)
    ax.plot(rows["mtbf_median"], y - 0.17, "o", color=plots.BLUE, markersize=4.5)
    ax.hlines(y[failed] + 0.17, low, high, color=plots.ORANGE, linewidth=1.2)
    ax.plot(rows["mtbf_classical"], y + 0.17, "s", color=plots.ORANGE, markersize=4)
    ax.plot(bounds, y + 0.17, ">", color=plots.ORANGE, markerfacecolor="white", markersize=5)
    ax.plot(rows["mtbf_estimate"], y, "|", color=plots.INK, markersize=10)
    for edge in y[len(lots) :: len(lots)] - 0.8:
        ax.axhline(edge, color=plots.GREY, linewidth=0.4)

    drawn = np.concatenate(
        [low, high, bounds, *rows[["mtbf_low", "mtbf_high", "mtbf_estimate"]].to_numpy().T]
    )
    # A fitted prior of very small shape has an upper end that would squash everything else.
    top = min(
        np.nanmax(drawn),
        1e4 * result.reliability.estimate.prior_mtbf[chosen].max() + np.nanmin(drawn) * 10,
    )
    _log_axis(ax, np.nanmin(drawn) / 1.3, top * 1.3, ticks=7)
    ax.set_yticks(y.reshape(-1, len(lots)).mean(axis=1), [_title(result, p, 34) for p in chosen])
    ax.set(ylim=(y[-1] + 0.8, -0.8), xlabel=plots.plain(f"MTBF in {words.hours}", 70))
    ax.grid(visible=False, axis="y")
    ax.grid(visible=True, axis="x")
    named = [f"{plots.plain(lot, 14)}: " if len(lots) > 1 else "" for lot in rows["lot"]]
    counts = [lot + n.count(count, "failure") for lot, count in zip(named, failures, strict=True)]
    for height, label in zip(y, counts, strict=True):
        ax.text(1.01, height, label, transform=ax.get_yaxis_transform(), va="center", size="small")
    key = [
        Line2D([], [], color=plots.BLUE, marker="o", label=f"Bayesian median, {words.interval}"),
        Line2D([], [], color=plots.ORANGE, marker="s", label=f"Observed alone, {words.interval}"),
    ]
    if rows["mtbf_estimate"].notna().any():
        key += ax.plot([], [], "|", color=plots.INK, markersize=10, label="Engineering estimate")
    if not np.isnan(bounds).all():
        style = {"color": plots.ORANGE, "marker": ">", "markerfacecolor": "white", "linestyle": ""}
        key += ax.plot([], [], label="No failures: 95% lower bound", **style)
    figure.legend(handles=key, loc="outside upper center", ncols=2 if len(key) > 3 else 3)
    return figure
