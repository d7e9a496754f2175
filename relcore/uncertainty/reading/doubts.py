"""Rows of the blocks table that are valid, but may not do what their author meant."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping

from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import quote, quoted
from relcore.uncertainty.maths.model import RiskModel, SystemBlock
from relcore.uncertainty.maths.priors import Lognormal
from relcore.uncertainty.maths.shared_records import sharing_a_rate
from relcore.uncertainty.settings import BlockChange, Settings

ALL_BUT_CERTAIN = 5.0
"""Expected failures in a mission at which a block fails over 99 times in 100."""


def doubt_rows(
    table: Table, blocks: Mapping[str, SystemBlock], tree: RiskModel, settings: Settings
) -> None:
    frame = table.frame[table.frame["block"].isin(list(blocks))]
    stated = {x: blocks[x].value for x in frame["block"]}
    estimates = {name: value for name, value in stated.items() if isinstance(value, Lognormal)}

    def doubt(
        holds: Callable[[SystemBlock, Lognormal], object], text: str, serious: bool = False
    ) -> None:
        if names := sorted(x for x, value in estimates.items() if holds(blocks[x], value)):
            table.warn(frame["block"].isin(names), text.replace("{}", quoted(names)), serious)

    classes = settings.classes
    doubt(
        lambda _, x: x.source and x.error_factor != classes[x.source],
        "the error_factor of {} differs from that of the source's class, and is the one used.",
    )
    doubt(
        lambda _, x: x.exposure and not x.uncertain,
        "the failure record of {} changes nothing, because a point value cannot be updated.",
        serious=True,
    )
    doubt(
        lambda block, x: x.mean * (block.hours or 0) > ALL_BUT_CERTAIN,
        "{} would fail in nearly every mission. Check that the rate is per hour, not an MTBF or "
        "per million hours.",
        serious=True,
    )
    members = Counter(block.group for block in blocks.values())
    doubt(
        lambda block, _: block.group and members[block.group] == 1,
        "no other block is in the group of {}, so the group has no effect.",
    )
    pools = {name: set(names) for names in sharing_a_rate(blocks) for name in names}
    pools |= {
        x: set(group.members) for group in settings.common_cause.values() for x in group.members
    }
    doubt(
        lambda block, x: (
            x.exposure and block.group and members[block.group] > len(pools.get(block.name, [0]))
        ),
        "the failure record of {} does not update all of its group. Blocks share a record only if "
        "they have the same figure and source, and a correlation of 1.",
    )

    def repeats(block: SystemBlock, own: Lognormal) -> bool:
        alike = [estimates.get(name) for name in pools.get(block.name, ())]
        return bool(own.failures and alike) and all(x == own for x in alike)

    doubt(
        repeats,
        "{} share one rate and have the very same record, and those records are added up. If each "
        "row already holds their total, keep it in one row only.",
        serious=True,
    )
    has_rate = {name: blocks[name].hours is not None for name in frame["block"]}
    unused = frame["demands"].where(frame["block"].map(has_rate).astype(bool), frame["hours"]) > 0
    table.warn(unused, "hours update only a rate, and demands only a probability; one is unused.")

    untimed = frame["mission_hours"].notna() & ~frame["block"].map(has_rate).astype(bool)
    table.warn(untimed, "mission_hours applies only to a rate, so it is not used here.")

    def retimed(block: SystemBlock, _: Lognormal) -> bool:
        before = tree.blocks[block.name].hours if block.name in tree.blocks else None
        return None not in (before, block.hours) and before != block.hours == settings.hours

    doubt(
        retimed,
        "the rate of {} applies for the whole mission, not for the time that the fault tree "
        "gives. State mission_hours in the row to change that.",
        serious=True,
    )
    users = Counter(draw for block in tree.blocks.values() for draw in block.draws)

    def untied(block: SystemBlock, _: Lognormal) -> bool:
        before = tree.blocks[block.name].draws if block.name in tree.blocks else []
        return not block.group and any(users[x] > 1 and x not in block.draws for x in before)

    doubt(
        untied,
        "{} no longer shares an uncertain parameter with other events, as it does in the fault "
        "tree. Put them in one group to keep them correlated.",
        serious=True,
    )


def doubt_rerun(rerun: str, block: SystemBlock, change: BlockChange, reader: Reader) -> None:
    """A rerun's new figure keeps the cells that described the old one."""
    estimate = block.value
    if not isinstance(estimate, Lognormal) or (change.rate is None and change.probability is None):
        return
    start = f"In the rerun {quote(rerun)}, the new figure for {quote(block.name)}"
    if estimate.basis == "median" and change.basis is None:
        reader.caution(f"{start} is taken as a median, like the old. State `basis` to settle it.")
    if estimate.rate_factor != 1 and change.environment is None:
        reader.caution(
            f"{start} is converted from {quote(estimate.environment)}, like the old. State "
            "`environment` to settle it."
        )
    if estimate.mean * (block.hours or 0) > ALL_BUT_CERTAIN:
        reader.caution(f"{start} would fail nearly every mission. A rerun's rate is per hour.")
