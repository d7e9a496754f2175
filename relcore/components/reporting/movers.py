"""The parts that moved the cost between two editions, and the inputs behind each move."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from relcore.components.maths.model import FleetModel
from relcore.components.reporting.words import Words, text
from relcore.display import numbers as n
from relcore.display.phrases import capital
from relcore.inputs.table import Table
from relcore.results import Caution, Column, ResultTable
from relcore.tabulate import table

MOVERS = 15
SUSPECT = 3
"""An input is questioned if it changed by this factor more than that of the usual part."""
SERIOUS = 0.02
"""The caution is serious if such parts moved the total by this share."""
_INPUTS = {"cost": "cost", "quantity": "quantity", "mtbf_estimate": "engineering MTBF"}


def part_moves(was: FleetModel, now: FleetModel) -> pd.DataFrame:
    """Each part's figures and inputs under "old" and "new", from the part that moved most."""

    def by_part(model: FleetModel) -> pd.DataFrame:
        ledger = model.ledger
        totals = {"value": model.terms.sum(axis=0), "failures": ledger.failures.sum(axis=(0, 1))}
        return ledger.parts[["name", *_INPUTS]].assign(**totals)

    old, new = by_part(was).align(by_part(now), axis=0)
    change = (new["value"].fillna(0) - old["value"].fillna(0)).to_frame("")
    moves = pd.concat({"old": old, "new": new, "change": change}, axis=1)
    return moves.iloc[np.argsort(-moves["change"].abs().to_numpy(), kind="stable")]


def signed(words: Words, amount: float) -> str:
    return "+" * int(amount > 0) + words.bare(amount)


def largest(moves: pd.DataFrame, words: Words) -> str:
    """A further sentence naming the parts, less any that moved far less than the first."""
    top = moves["change"].head(3)
    top = top[top.abs() > max(top.abs().max() / 10, 1e-9 * moves["new", "value"].sum())]
    names = moves["new", "name"].fillna(moves["old", "name"])
    each = [f"{f'{part} {names[part]}'.strip()} ({signed(words, x)})" for part, x in top.items()]
    subject = "The part that moved most is" if len(top) == 1 else "The parts that moved most are"
    return f" {subject} {n.listing(each)}." if each else ""


def movers_table(moves: pd.DataFrame, words: Words) -> ResultTable:
    top = moves[moves["change"] != 0].head(MOVERS)
    old, new = top["old"], top["new"]
    status = np.select([old["value"].isna(), new["value"].isna()], ["added", "dropped"], "")
    columns = {
        "part": (text("Part"), top.index.to_numpy()),
        "name": (text("Name"), new["name"].fillna(old["name"]).to_numpy()),
        "old": (words.measured("Before"), old["value"].to_numpy()),
        "new": (words.measured("Now"), new["value"].to_numpy()),
        "change": (words.measured("Change"), top["change"].to_numpy()),
        "failures": (
            Column("More failures counted", "count"),
            (new["failures"] - old["failures"].fillna(0)).to_numpy(),
        ),
        "status": (text("Parts list"), status),
    }
    shown = {k: c for k, c in columns.items() if c[0].kind != "text" or any(c[1])}
    first = f"{top.index[0]} moved most, by {words.bare(top['change'].iloc[0])}" if len(top) else ""
    return table(f"{capital(words.measure)} by part: {first}", shown)


def suspect_inputs(moves: pd.DataFrame, listed: Table, words: Words) -> Iterator[Caution]:
    """Name the costs, quantities and estimates that jumped, with their rows in the parts table."""
    rows = pd.Series(listed.frame.index, listed.frame["part"])
    for column, noun in _INPUTS.items():
        old, new = moves["old", column], moves["new", column]
        ratio = (new / old).where((old > 0) & (new > 0))
        # A new price list may raise everything, but a handful of parts cannot show that.
        ratio /= ratio.median() if ratio.count() >= 5 else 1
        jumped = moves[((ratio >= SUSPECT) | (ratio <= 1 / SUSPECT)) & (moves["change"] != 0)]
        if jumped.empty:
            continue
        shown = words.money if column == "cost" else n.number
        each = []
        for part in jumped.index[:3]:
            as_listed = listed.frame.at[rows[part], column] == new[part]
            place = listed.place(rows[part]) if as_listed else "from its invoices"
            each.append(f"{part} went from {shown(old[part])} to {shown(new[part])} ({place})")
        more = f", and {n.count(len(jumped) - 3, 'more part')} jumped too" * (len(jumped) > 3)
        yield Caution(
            f"Check for a slip: the {noun} of {'; '.join(each)}{more}. With it the {words.measure} "
            f"moved by {signed(words, jumped['change'].sum())}.",
            serious=bool(jumped["change"].abs().sum() > SERIOUS * moves["old", "value"].sum()),
        )
