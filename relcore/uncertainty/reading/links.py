"""Blocks that take their whole posterior from another method."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate
from typing import TypeAlias

import numpy as np

from relcore.errors import InputError
from relcore.handover import offers
from relcore.handover.links import Linkable, LinkedPosterior
from relcore.inputs.reader import Reader
from relcore.inputs.spelling import did_you_mean, loosely, quote, quoted
from relcore.uncertainty.maths.model import SystemBlock
from relcore.uncertainty.maths.priors import Linked
from relcore.uncertainty.reading.block_rows import BlockRules, of_the_block
from relcore.uncertainty.reading.profile import Cells, numbers
from relcore.uncertainty.reading.structure import Structure
from relcore.uncertainty.settings import Link, Settings

Supplier: TypeAlias = Callable[[Link, float | None], LinkedPosterior]
"""It gives a link's posterior for a mission of so many hours."""
_ITEMS = {"components": "a part", "storage": "a stored product", "growth": "a stage of the design"}


def checked_links(
    settings: Settings, structure: Structure, reader: Reader
) -> tuple[dict[str, Link], Supplier]:
    """The links that the logic uses, with each item as its method spells it. Nothing is fitted."""
    links: dict[str, Link] = {}
    others: Mapping[str, Linkable] = {}
    try:
        others = offers(reader.assessment, "uncertainty") if settings.links else {}
        for block, link in settings.links.items():
            if _in_use(block, structure, reader) and (item := _item(block, link, others, reader)):
                links[block] = link.model_copy(update={link.method: item})
    except InputError as error:
        for problem in error.problems:
            reader.add(problem)

    @cache
    def supply(link: Link, hours: float | None) -> LinkedPosterior:
        return others[link.method].link(link.item, hours=hours, years=link.years)

    return links, supply


def _in_use(block: str, structure: Structure, reader: Reader) -> bool:
    key, tree = f"uncertainty.links.{block}", structure.tree
    known = [*tree.sources, *tree.undefined] if tree else structure.names
    if tree and block in tree.members:
        message = f"{quote(block)} takes its probability from its common-cause group."
        reader.refuse(key, message, f"Link {quote(tree.members[block])} instead.")
    elif block not in known:
        remedy = f"{did_you_mean(block, known)}Correct the name, or add it to the logic."
        reader.refuse(key, f"{quote(block)} is not a block or basic event.", remedy)
    elif block not in structure.model.rows:
        reader.caution(f"The link for {quote(block)} is unused: the result does not depend on it.")
    return block in known and block in structure.model.rows


def _item(block: str, link: Link, others: Mapping[str, Linkable], reader: Reader) -> str:
    key, method = f"uncertainty.links.{block}.{link.method}", link.method
    if method not in others:
        message = f"The parameter file has no `{method}` section to link to."
        reader.refuse(key, message, "Add it, or give the block a row of its own.")
        return ""
    names = list(others[method].link_names())
    alike = [name for name in names if loosely(name) == loosely(link.item)]
    if link.item not in names and len(alike) != 1:
        remedy = did_you_mean(link.item, names) or f"It has {quoted(names)}. "
        message = f"{quote(link.item)} is not {_ITEMS[method]} in `{method}`."
        reader.refuse(key, message, f"{remedy}Correct the name.")
        return ""
    item = link.item if link.item in names else alike[0]
    if fault := others[method].link_fault(item):
        reader.refuse(key, fault, "")
    return "" if fault else item


def stand_in(link: Link, hours: float | None) -> LinkedPosterior:
    """What `check` uses in place of a fitted posterior, to try everything else."""
    kind = "rate" if link.components else "probability"
    return LinkedPosterior(kind, 0.5, lambda levels: np.array(levels), "")  # type: ignore[arg-type]


def linked_block(
    name: str, link: Link, rows: Sequence[Cells], rules: BlockRules, supply: Supplier
) -> SystemBlock:
    """Blocks that are linked to one item share its draw. Raises CellError."""
    settings, cells = rules.profile.settings, of_the_block(name, rows)
    tree = rules.profile.structure.model.blocks.get(name)
    at_risk = cells.get("mission_hours", settings.hours)
    found = supply(link, at_risk if link.growth else None)
    value = Linked(
        link.method,
        link.item,
        link.years,
        found.mean,
        Linked.tabulate(found.quantile),
        found.evidence,
        found.caution,
        capped=found.kind == "probability",
    )
    hours = None if value.capped else rules.hours(name, cells, tree)
    label = cells.get("label", tree.label if tree else "")
    draw = f"link:{'growth' if link.growth else link.item}\0{link.method}"
    block, how = SystemBlock(name, value, hours, label, draw), "whole"
    how = "own" if "mission_hours" in cells else how
    if not (settings.phases and link.growth and value.capped and found.mean):
        return rules.profile.placed(block, how, convert=False)
    # This probability grows with the hours run, so each phase takes its part of the mean.
    ends = list(accumulate(at_risk * rules.profile.split(replace(block, hours=at_risk), how)))
    means = [
        supply(link, float(t)).mean if 0 < t < ends[-1] else found.mean * (t > 0) for t in ends
    ]
    return replace(block, phases=numbers(np.minimum(np.maximum.accumulate(means) / found.mean, 1)))
