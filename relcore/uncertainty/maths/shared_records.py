"""Blocks that have one and the same rate also have one record."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Hashable, Mapping, Sequence
from dataclasses import replace

from relcore.uncertainty.maths.expressions import Expression
from relcore.uncertainty.maths.model import SystemBlock
from relcore.uncertainty.maths.priors import Conjugate, Lognormal, Marginal


def as_conjugate(block: SystemBlock) -> SystemBlock:
    """A beta probability or a gamma rate in the form that a record updates; others as they are."""
    value = block.value
    if not isinstance(value, Expression) or len(value.steps) != 1:
        return block
    if value.operation != ("beta-deviate" if block.hours is None else "gamma-deviate"):
        return block
    a, b = (x.mean for x in value.inputs)
    prior = Conjugate(a, b, capped=True) if block.hours is None else Conjugate(a, 1 / b)
    return replace(block, value=prior, draw=value.draw)


def prior_of(block: SystemBlock) -> Hashable:
    """A key that is equal for blocks with the same distribution before their records."""
    value = as_conjugate(block).value
    if isinstance(value, Expression):
        return tuple((step.operation, *(x.mean for x in step.inputs)) for step in value.steps)
    if isinstance(value, Lognormal):
        return f"{value.mean:.9e} {value.sigma:.9e}", value.capped
    return value.prior


def sharing_a_rate(blocks: Mapping[str, SystemBlock]) -> list[list[str]]:
    """The sets of two or more blocks with the same prior and the same draws, and some record."""
    if not any(isinstance(x.value, Marginal) and x.value.updated for x in blocks.values()):
        return []
    alike, recorded = defaultdict(list), set()
    for name, block in sorted(blocks.items()):
        block = as_conjugate(block)
        if isinstance(block.value, Marginal) and block.value.uncertain:
            alike[key := (*block.weights.items(), prior_of(block))].append(name)
            recorded |= {key} if block.value.updated else set()
    return [names for key, names in alike.items() if len(names) > 1 and key in recorded]


def pooled(
    blocks: Mapping[str, SystemBlock], totals: Container[str] = ()
) -> dict[str, SystemBlock]:
    """The blocks, each with the sum of the records of all that share its rate.

    The likelihoods of one rate multiply, so exposures and failures add. The blocks in `totals`
    each hold the same total already, which is counted once.
    """
    result = dict(blocks)
    for names in sharing_a_rate(blocks):
        total = merged("", [blocks[name] for name in names], totals).value
        assert isinstance(total, Marginal)
        for name in names:
            result[name] = _with_record(blocks[name], total.exposure, total.failures)
    return result


def merged(name: str, members: Sequence[SystemBlock], totals: Container[str] = ()) -> SystemBlock:
    """One block for several that have one rate, with the sum of their records."""
    counted = [x for x in members if x.name not in totals]
    counted += [x for x in members if x.name in totals][:1]
    values = [x.value for x in counted if isinstance(x.value, Marginal)]
    exposure, failures = sum(x.exposure for x in values), sum(x.failures for x in values)
    return replace(_with_record(members[0], exposure, failures), name=name, label="")


def _with_record(block: SystemBlock, exposure: float, failures: float) -> SystemBlock:
    if not (exposure and isinstance(value := as_conjugate(block).value, Marginal)):
        return block
    return replace(as_conjugate(block), value=replace(value, exposure=exposure, failures=failures))
