"""Read and cross-check everything that the uncertainty method needs. No diagram is built here."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import TypeAlias

import pandas as pd

from relcore.errors import InputError
from relcore.inputs.reader import Reader, Table
from relcore.inputs.spelling import did_you_mean, fold, listing, quote, quoted
from relcore.uncertainty.maths.model import SystemBlock
from relcore.uncertainty.reading.block_rows import DESCRIPTIVE, FIGURES, RECORD, BlockRules, changed
from relcore.uncertainty.reading.blocks_table import read_blocks
from relcore.uncertainty.reading.doubts import doubt_rerun, doubt_rows
from relcore.uncertainty.reading.links import checked_links, stand_in
from relcore.uncertainty.reading.mission import MissionInputs, RerunBlocks
from relcore.uncertainty.reading.profile import CellError, Cells, MissionProfile
from relcore.uncertainty.reading.schemas import BLOCKS, ENVIRONMENT_FACTORS
from relcore.uncertainty.reading.structure import Structure, read_structure
from relcore.uncertainty.settings import Settings

SCHEMAS = (BLOCKS, ENVIRONMENT_FACTORS)
MOST_NAMED = 20

Rows: TypeAlias = Mapping[str, Sequence[Cells]]


def load(settings: Settings, reader: Reader) -> MissionInputs | None:
    structure = read_structure(settings, reader)
    table = read_blocks(settings, structure, reader)
    rows_lost = reader.failed
    conversions = _conversions(settings, reader)
    if settings.best_source is not None and settings.best_source not in settings.classes:
        message = f"{quote(settings.best_source)} is not a class of source."
        remedy = f"Use {listing(list(settings.classes), most=20, last='or')}."
        reader.refuse("uncertainty.best_source", message, remedy)
    if structure is None or conversions is None or (settings.blocks and table is None):
        return None

    rules = BlockRules(MissionProfile(settings, structure, conversions))
    links, supply = checked_links(settings, structure, reader)
    written = [] if table is None else table.frame["block"].tolist()
    if table is not None:
        _match_names(table, structure)
        table.empty_if_none("group", settings.correlations)
    rows, blocks = _blocks(table, rules, reader)
    if not rows_lost:
        _check_complete(structure, [*rows, *settings.links], written, reader)
        _check_settings_against(rows, settings, reader)
    _check_common_cause(settings, structure, reader)
    if reader.failed:
        return None
    if table is not None:
        doubt_rows(table, blocks, structure.model, settings)
    reruns = {name: _rerun(name, rows, rules, reader) for name in settings.reruns}
    inputs = MissionInputs(reader.assessment, rules, rows, blocks, links, supply, reruns)
    try:
        if links or settings.common_cause:
            inputs.mission(stand_in)
    except InputError as error:
        reader.add(error.problems[0])
    return None if reader.failed else inputs


def _blocks(
    table: Table | None, rules: BlockRules, reader: Reader
) -> tuple[Rows, dict[str, SystemBlock]]:
    """Each block's rows, and every block that has a value and no link."""
    links, from_tree = rules.profile.settings.links, rules.profile.structure.model.blocks
    rows, places, blocks = defaultdict(list), defaultdict(list), {}
    for place, cells in ({} if table is None else _cells(table)).items():
        name, kept = cells["block"], {*DESCRIPTIVE, "mission_hours"}
        if table and name in links and cells.keys() - kept:
            unused = listing(sorted(cells.keys() - kept))
            table.warn([place], f"{quote(name)} is linked, so its {unused} here is not used.")
        rows[name].append({k: x for k, x in cells.items() if k in kept or name not in links})
        places[name].append(place)
    for name in (x for x in {**from_tree, **rows} if x not in links):
        try:
            blocks[name] = rules.block(name, rows.get(name, ()))
        except CellError as error:
            if table and name in places:
                table.refuse(places[name], error.column, error.message, error.remedy)
            else:
                reader.refuse("uncertainty.phases", error.message, error.remedy)
    return dict(rows), blocks


def _cells(table: Table) -> dict[Hashable, Cells]:
    rows = table.frame.to_dict("index")
    return {i: {str(k): x for k, x in row.items() if pd.notna(x)} for i, row in rows.items()}


def _conversions(settings: Settings, reader: Reader) -> dict[tuple[str, str], Cells] | None:
    if settings.environment_factors is None:
        return {}
    table = reader.table(settings.environment_factors, ENVIRONMENT_FACTORS)
    targets = [fold(name) for name in settings.environments if name]
    if not targets:
        message = "There are factors, but no environment to convert to."
        reader.refuse("uncertainty.environment_factors", message, "Add uncertainty.environment.")
    if table is None or not targets:
        return None
    table.leave_out(~table.frame["to"].map(fold).isin(targets), "for another mission environment")
    return {(fold(cells["from"]), fold(cells["to"])): cells for cells in _cells(table).values()}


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
    structure: Structure, given: list[str], written: list[str], reader: Reader
) -> None:
    missing = sorted(set(structure.names) - {*given, *structure.model.blocks})
    key = "uncertainty.fault_tree" if structure.tree else "uncertainty.logic"
    for name in missing[:MOST_NAMED]:
        if structure.tree:
            reader.add(structure.tree.lacks_value(name))
        else:
            remedy = f"{did_you_mean(name, written)}Add its row, or correct the name."
            reader.refuse(key, f"The block {quote(name)} is not in the blocks table.", remedy)
    if rest := missing[MOST_NAMED:]:
        reader.refuse(key, f"{len(rest):,} more have no value: {quoted(rest)}.", "Give each one.")


def _check_common_cause(settings: Settings, structure: Structure, reader: Reader) -> None:
    model, seen = structure.model, set[str]()
    plain = [name for name in structure.names if name in model.logic.names]
    for name, group in settings.common_cause.items():
        key = f"uncertainty.common_cause.{name}"
        if name in model.rows or name in model.logic.gates:
            reader.refuse(key, f"{quote(name)} already names a block or gate.", "Rename the group.")
        for member in group.members:
            if member in seen or (structure.tree and member in structure.tree.members):
                message = f"{quote(member)} is already in a common-cause group."
                reader.refuse(f"{key}.members", message, "Keep it in one.")
            elif member not in plain:
                remedy = f"{did_you_mean(member, plain)}Correct the name."
                message = f"{quote(member)} is not a block that the result depends on."
                reader.refuse(f"{key}.members", message, remedy)
            seen.add(member)


def _groups(rows: Rows) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for name, own in sorted(rows.items()):
        for group in {cells["group"] for cells in own if "group" in cells}:
            groups[group].append(name)
    return dict(groups)


def _check_settings_against(rows: Rows, settings: Settings, reader: Reader) -> None:
    groups = _groups(rows)
    for group in settings.correlations:
        if group not in groups:
            remedy = f"{did_you_mean(group, groups)}Correct it, or fill in the group column."
            message = f"No block of the logic is in the group {quote(group)}."
            reader.refuse(f"uncertainty.correlations.{group}", message, remedy)
    environments = sorted(
        {x["environment"] for own in rows.values() for x in own if "environment" in x}
    )
    if not any(settings.environments) and len(environments) > 1:
        message = f"The blocks' data is from {quoted(environments)}, and none is the mission's."
        remedy = "Add uncertainty.environment and uncertainty.environment_factors."
        reader.refuse("uncertainty.blocks", message, remedy)


def _rerun(rerun: str, rows: Rows, rules: BlockRules, reader: Reader) -> RerunBlocks:
    settings, structure = rules.profile.settings, rules.profile.structure
    groups = _groups(rows) | {name: x.members for name, x in settings.common_cause.items()}
    changes, key = settings.reruns[rerun], f"uncertainty.reruns.{rerun}"
    new_rows, blocks, totals = dict(rows), {}, set[str]()
    if not any(change.model_dump(exclude_none=True) for change in changes.values()):
        reader.refuse(key, "It changes nothing.", "Write, say, {Pump: {source: specific_same}}.")
    # Groups go first, so that a change to one of their blocks lies on top.
    for target in sorted(changes, key=lambda name: name in structure.model.rows):
        names = [target] if target in structure.model.rows else groups.get(target, [])
        given = changes[target].model_dump(exclude_none=True).keys()
        if not names:
            remedy = f"{did_you_mean(target, [*structure.names, *groups])}Correct the name."
            reader.refuse(f"{key}.{target}", f"{quote(target)} is not a block or group.", remedy)
        if given & RECORD:
            totals = totals - {target} if names == [target] else totals | set(names)
        for name in names:
            new_rows[name] = changed(new_rows.get(name, ()), changes[target])
            try:
                if name in settings.links and not given & FIGURES:
                    message = f"{quote(name)} is linked, so its data is another method's."
                    raise CellError("", message, "Give a rate or probability with its source.")
                blocks[name] = rules.block(name, new_rows[name])
            except CellError as error:
                reader.refuse(f"{key}.{target}", error.message, error.remedy)
            else:
                doubt_rerun(rerun, blocks[name], changes[target], reader)
    return RerunBlocks(blocks, totals)
