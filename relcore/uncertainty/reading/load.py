"""Read and cross-check everything that the uncertainty method needs. No diagram is built here."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import did_you_mean, fold, listing, quote, quoted
from relcore.uncertainty.maths.model import RiskModel, SystemBlock
from relcore.uncertainty.reading.block_rows import BlockRules, CellError, Cells, changed
from relcore.uncertainty.reading.doubts import doubt_rerun, doubt_rows
from relcore.uncertainty.reading.schemas import BLOCKS, ENVIRONMENT_FACTORS
from relcore.uncertainty.reading.structure import Structure, read_structure
from relcore.uncertainty.settings import Settings

SCHEMAS = (BLOCKS, ENVIRONMENT_FACTORS)
MOST_NAMED = 20


@dataclass(frozen=True)
class MissionInputs:
    model: RiskModel
    reruns: Mapping[str, Mapping[str, SystemBlock]]
    """The blocks that each named rerun replaces."""
    conversions: Mapping[str, Cells]
    house_events: Mapping[str, bool]
    uses_mission_time: bool


def load(settings: Settings, reader: Reader) -> MissionInputs | None:
    structure = read_structure(settings, reader)
    table = _blocks_table(settings, reader)
    rows_lost = reader.failed
    conversions = _conversions(settings, reader)
    if settings.best_source is not None and settings.best_source not in settings.classes:
        message = f"{quote(settings.best_source)} is not a class of source."
        remedy = f"Use {listing(list(settings.classes), most=20, last='or')}."
        reader.refuse("uncertainty.best_source", message, remedy)
    if structure is None or conversions is None or (settings.blocks and table is None):
        return None

    rules = BlockRules(settings, conversions)
    blocks, rows = dict(structure.model.blocks), {}
    written = [] if table is None else table.frame["block"].tolist()
    if table is not None:
        _match_names(table, structure)
        table.empty_if_none("group", settings.correlations)
        for row, cells in _cells(table).items():
            name = cells["block"]
            rows[name] = cells
            try:
                blocks[name] = rules.block(name, cells, structure.model.blocks.get(name))
            except CellError as error:
                table.refuse([row], error.column, error.message, error.remedy)
    if not rows_lost:
        _check_complete(structure, rows, written, reader)
        _check_settings_against(rows, settings, reader)
    if reader.failed:
        return None
    if table is not None:
        doubt_rows(table, blocks, structure.model, settings)
    reruns = {name: _rerun(name, rows, rules, structure, reader) for name in settings.reruns}
    model = replace(structure.model, blocks=dict(sorted(blocks.items())))
    tree = structure.tree
    used = set(model.logic.names)
    houses = [x.name for x in tree.names.of_kind("house-event") if x.name in used] if tree else []
    states = {name: model.logic.gates[name].kind == "and" for name in sorted(houses)}
    timed = bool(tree and tree.values.uses_mission_time)
    return None if reader.failed else MissionInputs(model, reruns, conversions, states, timed)


def _cells(table: Table) -> dict[Hashable, Cells]:
    rows = table.frame.to_dict("index")
    return {i: {str(k): x for k, x in row.items() if pd.notna(x)} for i, row in rows.items()}


def _blocks_table(settings: Settings, reader: Reader) -> Table | None:
    if settings.blocks is None:
        return None
    columns = tuple(
        replace(column, choices=tuple(settings.classes)) if column.name == "source" else column
        for column in BLOCKS.columns
    )
    return reader.table(settings.blocks, replace(BLOCKS, columns=columns))


def _conversions(settings: Settings, reader: Reader) -> dict[str, Cells] | None:
    if settings.environment_factors is None:
        return {}
    table = reader.table(settings.environment_factors, ENVIRONMENT_FACTORS)
    if settings.environment is None:
        message = "There are factors, but no environment to convert to."
        reader.refuse("uncertainty.environment_factors", message, "Add uncertainty.environment.")
    if table is None or settings.environment is None:
        return None
    mission = fold(settings.environment)
    table.leave_out(table.frame["to"].map(fold) != mission, "for another mission environment")
    return {fold(cells["from"]): cells for cells in _cells(table).values()}


def _match_names(table: Table, structure: Structure) -> None:
    """A misspelt row must not leave a fault tree's own value in force unnoticed."""
    tree, names = structure.tree, table.frame["block"]
    if tree is None:
        # A row in another case stands for a block only if the block has no row of its own.
        open_names = {fold(name) for name in set(structure.names) - set(names)}
        spare = ~names.isin(structure.names) & ~names.map(fold).isin(open_names)
        if spare.any():
            text = f"the logic does not use {quoted(names[spare])}, so no result includes that."
            table.warn(spare, text, serious=True)
        table.leave_out(spare, "not in the logic")
        table.match("block", structure.names, where="the logic")
        return
    table.match("block", [*tree.sources, *tree.undefined, *tree.members], where="the fault tree")
    names = table.frame["block"]
    table.refuse(
        names.isin(list(tree.members)),
        "block",
        lambda row: (
            f"{quote(row['block'])} takes its probability from the common-cause group "
            f"{quote(tree.members[row['block']])}."
        ),
        "Give one row under the group's name instead.",
    )
    table.leave_out(~names.isin(structure.names), "not under the top gate")


def _check_complete(
    structure: Structure, rows: Mapping[str, Cells], written: list[str], reader: Reader
) -> None:
    missing = [x for x in structure.names if x not in rows and x not in structure.model.blocks]
    key = "uncertainty.fault_tree" if structure.tree else "uncertainty.logic"
    for name in missing[:MOST_NAMED]:
        if structure.tree:
            reader.add(structure.tree.lacks_value(name))
        else:
            remedy = f"{did_you_mean(name, written)}Add its row, or correct the name."
            reader.refuse(key, f"The block {quote(name)} is not in the blocks table.", remedy)
    if rest := missing[MOST_NAMED:]:
        reader.refuse(key, f"{len(rest):,} more have no value: {quoted(rest)}.", "Give each one.")


def _groups(rows: Mapping[str, Cells]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for name, cells in sorted(rows.items()):
        if "group" in cells:
            groups[cells["group"]].append(name)
    return dict(groups)


def _check_settings_against(rows: Mapping[str, Cells], settings: Settings, reader: Reader) -> None:
    groups = _groups(rows)
    for group in settings.correlations:
        if group not in groups:
            remedy = f"{did_you_mean(group, groups)}Correct it, or fill in the group column."
            message = f"No block of the logic is in the group {quote(group)}."
            reader.refuse(f"uncertainty.correlations.{group}", message, remedy)
    environments = sorted(
        {cells["environment"] for cells in rows.values() if "environment" in cells}
    )
    if settings.environment is None and len(environments) > 1:
        message = f"The blocks' data is from {quoted(environments)}, and none is the mission's."
        remedy = "Add uncertainty.environment and uncertainty.environment_factors."
        reader.refuse("uncertainty.blocks", message, remedy)


def _rerun(
    rerun: str, rows: Mapping[str, Cells], rules: BlockRules, structure: Structure, reader: Reader
) -> dict[str, SystemBlock]:
    groups, key = _groups(rows), f"uncertainty.reruns.{rerun}"
    changes, new_rows, blocks = rules.settings.reruns[rerun], dict(rows), {}
    if not any(change.model_dump(exclude_none=True) for change in changes.values()):
        reader.refuse(key, "It changes nothing.", "Write, say, {Pump: {source: specific_same}}.")
    # Groups go first, so that a change to one of their blocks lies on top.
    for target in sorted(changes, key=lambda name: name in structure.model.rows):
        names = [target] if target in structure.model.rows else groups.get(target, [])
        if not names:
            remedy = f"{did_you_mean(target, [*structure.names, *groups])}Correct the name."
            reader.refuse(f"{key}.{target}", f"{quote(target)} is not a block or group.", remedy)
        for name in names:
            new_rows[name] = changed(new_rows.get(name, {}), changes[target])
            try:
                blocks[name] = rules.block(name, new_rows[name], structure.model.blocks.get(name))
            except CellError as error:
                reader.refuse(f"{key}.{target}", error.message, error.remedy)
            else:
                doubt_rerun(rerun, blocks[name], changes[target], reader)
    return blocks
