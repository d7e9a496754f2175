"""The checked inputs, and how they are put together once the links have their posteriors."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from relcore.errors import InputError
from relcore.inputs.context import Context
from relcore.inputs.spelling import listing, quote
from relcore.uncertainty.maths.common_cause import expand_group
from relcore.uncertainty.maths.expressions import number
from relcore.uncertainty.maths.logic import is_unnamed
from relcore.uncertainty.maths.model import RiskModel, SystemBlock
from relcore.uncertainty.maths.phases import phased
from relcore.uncertainty.maths.shared_records import merged, pooled, prior_of, sharing_a_rate
from relcore.uncertainty.reading.block_rows import BlockRules
from relcore.uncertainty.reading.links import Supplier, linked_block
from relcore.uncertainty.reading.profile import CellError, Cells, numbers
from relcore.uncertainty.reading.structure import Structure
from relcore.uncertainty.settings import CommonCause, Link, Settings

MOST_SUBSYSTEMS = 30
UNASSIGNED = "Not assigned"


@dataclass(frozen=True)
class RerunBlocks:
    blocks: Mapping[str, SystemBlock]
    totals: Collection[str] = ()
    """The blocks that were given a record as a group, which each then holds whole."""


@dataclass(frozen=True)
class Mission:
    model: RiskModel
    reruns: Mapping[str, Mapping[str, SystemBlock]]
    """The blocks that each named rerun replaces."""
    years: Mapping[float, Mapping[str, SystemBlock]]
    """The stored blocks as they will be in a mission so many years from now."""
    pooled: Sequence[Sequence[str]]
    """The sets of blocks that share a rate, and so a record."""
    shared_records: int
    """How many such sets there are, as the model stands and in all the reruns."""


@dataclass(frozen=True)
class MissionInputs:
    assessment: Context
    rules: BlockRules
    rows: Mapping[str, Sequence[Cells]]
    blocks: Mapping[str, SystemBlock]
    """All but the linked ones."""
    links: Mapping[str, Link]
    supply: Supplier
    reruns: Mapping[str, RerunBlocks]

    @property
    def settings(self) -> Settings:
        return self.rules.profile.settings

    @property
    def structure(self) -> Structure:
        return self.rules.profile.structure

    @property
    def group_of(self) -> dict[str, str]:
        """The block that stands for each member of a group under `common_cause`."""
        return {
            x: name for name, group in self.settings.common_cause.items() for x in group.members
        }

    def mission(self, supply: Supplier, *, horizon: int = 0) -> Mission:
        """The model and its variants, with stored blocks for `horizon` years. Raises InputError."""
        written = {**self.blocks, **self.linked(supply)}
        blocks = self._joined(written)
        reruns = {
            name: self._joined({**written, **rerun.blocks}, rerun.totals, f"reruns.{name}")
            for name, rerun in self.reruns.items()
        }
        years = {
            year: self._joined({**written, **self.linked(supply, year)})
            for year in self._years(horizon)
        }
        # A block that any variant spreads over the phases needs an event for each in all of them.
        timed = {x for each in (blocks, *reruns.values()) for x in each if each[x].phases}
        ones = numbers([1] * len(self.structure.phase_tops))
        for each in (blocks, *reruns.values(), *years.values()):
            each |= {x: replace(each[x], phases=ones) for x in timed if not each[x].phases}

        def differing(variant: Mapping[str, SystemBlock]) -> dict[str, SystemBlock]:
            return {x: block for x, block in variant.items() if not _same(block, blocks[x])}

        return Mission(
            self._model(blocks),
            {name: differing(variant) for name, variant in reruns.items()},
            {year: differing(variant) for year, variant in years.items()},
            sharing_a_rate(blocks),
            sum(len(sharing_a_rate(each)) for each in (blocks, *reruns.values())),
        )

    @property
    def flown_in(self) -> float:
        """How many years from now the mission is: when its first stored unit is picked."""
        return min((link.years for link in self.links.values() if link.storage), default=0.0)

    def _years(self, horizon: int) -> list[float]:
        if not (horizon and any(link.storage for link in self.links.values())):
            return []
        return sorted({*map(float, range(max(horizon, int(self.flown_in)) + 1)), self.flown_in})

    def linked(self, supply: Supplier, year: float | None = None) -> dict[str, SystemBlock]:
        """The linked blocks as they are stated, or else in a mission in that year."""
        blocks = {}
        for name, link in self.links.items():
            if link.storage and year is not None:
                link = link.model_copy(update={"years": link.years - self.flown_in + year})
            try:
                blocks[name] = linked_block(name, link, self.rows.get(name, ()), self.rules, supply)
            except CellError as error:
                raise self._error(f"links.{name}", error.message, error.remedy) from None
        return blocks

    def _joined(
        self, given: Mapping[str, SystemBlock], totals: Collection[str] = (), key: str = ""
    ) -> dict[str, SystemBlock]:
        """With one block for each common-cause group, and records pooled where a rate is shared."""
        blocks = dict(given)
        for name, group in self.settings.common_cause.items():
            members = [blocks.pop(member) for member in group.members]
            kinds = [(prior_of(x), x.hours, [t.mean for t in x.phases]) for x in members]
            if odd := [x for x, kind in zip(members, kinds, strict=True) if kind != kinds[0]]:
                pair = f"{quote(members[0].name)} and {quote(odd[0].name)}"
                message = f"{pair} are one common-cause group, but their data differs."
                remedy = "Give every member the same figure, source and time at risk, or link."
                raise self._error(key or f"common_cause.{name}.members", message, remedy)
            blocks[name] = merged(name, members, totals)
        return dict(sorted(pooled(blocks, totals).items()))

    def _model(self, blocks: Mapping[str, SystemBlock]) -> RiskModel:
        model = self.structure.model
        gates, shares = dict(model.logic.gates), dict(model.shares)
        for name, group in self.settings.common_cause.items():
            kind, factors = _factors(group)
            try:
                own, events = expand_group(name, group.members, kind, list(map(number, factors)))
            except ValueError as error:
                raise self._error(f"common_cause.{name}", str(error), "Use beta.") from None
            gates |= own
            shares |= events
        model = RiskModel(replace(model.logic, gates=gates), blocks, shares, model.outcomes)
        return phased(model, self.structure.phase_tops) if self.structure.phase_tops else model

    def _error(self, key: str, message: str, remedy: str) -> InputError:
        return InputError([self.assessment.problem(f"uncertainty.{key}", message, remedy)])

    @property
    def subsystems(self) -> dict[str, set[str]]:
        """The blocks of each: by the table's column, or else under each input of the top gate."""
        found: dict[str, set[str]] = defaultdict(set)
        for name in self.structure.names:
            stated = (row["subsystem"] for row in self.rows.get(name, ()) if "subsystem" in row)
            found[next(stated, UNASSIGNED)].add(name)
        if found.keys() <= {UNASSIGNED}:
            found = self._branches()
        return {name: {self.group_of.get(x, x) for x in each} for name, each in found.items()}

    def _branches(self) -> dict[str, set[str]]:
        model, found = self.structure.model, defaultdict[str, set[str]](set)
        logic = model.logic
        tops = [logic.inputs(x)[0] for x in self.structure.phase_tops.values()] or [logic.top]
        in_series = [x for x in tops if x in logic.gates and logic.gates[x].kind == "or"]
        branches = [y for x in tops for y in (logic.inputs(x) if x in in_series else [x])]
        if self.structure.paths or len(set(branches)) > MOST_SUBSYSTEMS:
            return {}
        for name in branches:
            blocks, gate = model.blocks_under(name), logic.gates.get(name)
            title = listing(sorted(blocks), most=3) if is_unnamed(name) else name
            found[gate.label or title if gate else title] |= blocks
        telling = len(found) > 1 and any(len(blocks) > 1 for blocks in found.values())
        return {name: blocks for name, blocks in found.items() if blocks and telling}


def _same(one: SystemBlock, other: SystemBlock) -> bool:
    times = [[t if t.uncertain else t.mean for t in x.phases] for x in (one, other)]
    return times[0] == times[1] and replace(one, phases=()) == replace(other, phases=())


def _factors(group: CommonCause) -> tuple[str, list[float]]:
    if group.beta is not None:
        return "beta-factor", [group.beta]
    return ("MGL", group.mgl) if group.mgl else ("alpha-factor", group.alpha or [])
