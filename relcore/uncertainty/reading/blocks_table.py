"""The blocks table, with the columns that its own rows call for.

A header such as "weight" or "MTBF" may be there for another purpose. It is read only where a block
has several rows, or a row has no other figure, or `columns` names it.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from relcore.inputs.reader import Reader, Table
from relcore.inputs.schema import TableSchema
from relcore.inputs.spelling import quote, quoted
from relcore.uncertainty.reading.schemas import BLOCKS, IN_PLACE_OF_A_RATE
from relcore.uncertainty.reading.structure import Structure
from relcore.uncertainty.settings import Settings

_IN_PLACE = set(IN_PLACE_OF_A_RATE)


def read_blocks(settings: Settings, structure: Structure | None, reader: Reader) -> Table | None:
    if settings.blocks is None:
        return None
    named = {column for source in settings.blocks for column in (*source.columns, *source.scale)}
    trial = Reader(reader.assessment).table(
        settings.blocks, _schema(settings, {"weight", *_IN_PLACE} - named, unique=False)
    )
    if trial is None:
        return reader.table(settings.blocks, _schema(settings, (), unique=True))
    frame = trial.frame.assign(origin=trial.source_of(trial.frame.index))
    several = "weight" in named or bool(frame.duplicated(["block", "origin"]).any())
    valued = list(structure.model.blocks) if structure else []
    bare = frame[["rate", "probability"]].isna().all(axis=1)
    wanted = bool((bare & ~frame["block"].isin([*valued, *settings.links])).any())
    left_out = ({"weight"} if not several else set()) | (set() if wanted else _IN_PLACE)
    schema = _schema(settings, left_out - named, unique=not several)
    if bare.any() and not wanted and (unnamed := sorted(_IN_PLACE - named)):
        advice = "The fault tree's own value stands. To replace it, name the header in `columns`."
        schema = replace(schema, unusable=(*schema.unusable, (tuple(unnamed), advice)))
    table = reader.table(settings.blocks, schema)
    if table is None:
        return None
    columns = [column.name for column in BLOCKS.columns]
    table.frame = table.frame.reindex(
        columns=[*table.frame, *sorted(set(columns) - set(table.frame))]
    )
    if several:
        _check_several(table)
    return table


def _schema(settings: Settings, left_out: Collection[str], *, unique: bool) -> TableSchema:
    columns = tuple(
        replace(column, choices=tuple(settings.classes)) if column.name == "source" else column
        for column in BLOCKS.columns
        if column.name not in left_out
    )
    unusable = [x for x in BLOCKS.unusable if not (settings.common_cause and "beta" in x[0])]
    return replace(BLOCKS, columns=columns, unique=unique, unusable=tuple(unusable))


def _check_several(table: Table) -> None:
    frame = table.frame
    table.refuse(
        frame.duplicated(),
        "block",
        lambda row: f"There is already just such a row for {quote(row['block'])}.",
        "Keep one. Several rows of a block are for different sources.",
    )
    if (even := frame["block"].duplicated(keep=False) & frame["weight"].isna()).any():
        names = quoted(frame["block"][even].unique())
        text = f"the rows of {names} are taken as sources of equal weight. Add a `weight` column"
        table.warn(even, f"{text} to confirm that, or remove any row that is a slip.", serious=True)
