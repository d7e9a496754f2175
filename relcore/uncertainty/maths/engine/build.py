"""Build one binary decision diagram for each independent module of the logic, with OxiDD."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.util import DDMemoryError

from relcore.errors import AnalysisError
from relcore.uncertainty.maths.engine.diagram import Diagram
from relcore.uncertainty.maths.engine.module import Module
from relcore.uncertainty.maths.engine.orders import Orders
from relcore.uncertainty.maths.engine.program import Level
from relcore.uncertainty.maths.engine.simplify import (
    FIRST_EVENT,
    PARITY,
    TRUE,
    Formula,
    module_gates,
    simplify,
)
from relcore.uncertainty.maths.logic import Logic, inputs_first

NODE_LIMIT = 16_000_000
SMALL_ENOUGH = 300
"""A diagram of this many nodes costs less to sample than another order costs to try."""
TRIAL_ALLOWANCES = (200_000, 1_200_000)
"""The nodes that each order may make in the rounds before the last."""


class TooLargeError(AnalysisError):
    """No order kept a module within the node limit."""


@dataclass(frozen=True)
class Attempt:
    """How far one variable order got within its allowance of nodes."""

    order: list[int]
    gates_done: int
    nodes_made: int
    function: BCDDFunction | None = None


def build(logic: Logic, top: str = "", *, node_limit: int = NODE_LIMIT) -> Diagram:
    """The logic as reduced ordered binary decision diagrams (Bryant, 1986), one to a module.

    Raises `TooLargeError` if every variable order tried needs more than `node_limit` nodes.
    """
    graph = simplify(logic, top or logic.top)
    roots = module_gates(graph)
    # Each node's row in the table of probabilities; a negative sign means its complement.
    row = {FIRST_EVENT + i: (i, 1) for i in range(graph.events)}
    modules: list[Module] = []
    kept = 0
    for root in (node for node in graph.used_gates() if node in roots):
        inside = inputs_first([root], lambda node: [] if node in row else graph.below(node))
        gates = {node: graph.gates[node] for node in inside if node not in row}
        module, sign = _module(gates, row, node_limit)
        row[root] = (graph.events + len(modules), sign)
        modules.append(module)
        kept += module.size
        if kept > node_limit:
            raise _too_large(gates, node_limit)
    if abs(graph.top) == TRUE:
        return Diagram(logic.events, [Module([], int(graph.top == TRUE))])
    last, sign = row[abs(graph.top)]
    if not modules:
        modules.append(_chain([last]))
    if sign * graph.top < 0:
        modules[-1] = modules[-1].complement()
    return Diagram(logic.events, modules)


def _module(
    gates: Mapping[int, Formula], row: Mapping[int, tuple[int, int]], node_limit: int
) -> tuple[Module, int]:
    """The module's diagram, and −1 if that is of its complement.

    The one kept is false when nothing has failed. Its probability is then the small one of the
    two, which keeps its digits, and its cut sets can stand in for it in its parent's.
    """
    first = next(iter(gates.values()))
    signs = {row[abs(x)][1] * (1 if x > 0 else -1) for x in first.inputs}
    if len(gates) == 1 and first.least == 1 and len(signs) == 1:
        sign = signs.pop()
        return _chain([row[abs(x)][0] for x in first.inputs], every=sign < 0), sign
    best = _best_order(gates, {node: row[node][1] for node in Orders(gates).variables}, node_limit)
    assert best.function is not None
    failed_at_rest = best.function.eval([(i, False) for i in range(len(best.order))])
    function = ~best.function if failed_at_rest else best.function
    return _levels(function, [row[node][0] for node in best.order]), -1 if failed_at_rest else 1


def _chain(rows: list[int], *, every: bool = False) -> Module:
    """A plain OR, or with `every` an AND, of independent inputs."""
    levels, rest = [], int(every)
    for node, variable in enumerate(rows, 2):
        high, low = (rest, 0) if every else (1, rest)
        levels.append(Level(variable, node, np.array([high]), np.array([low])))
        rest = node
    return Module(levels, rest)


def _best_order(gates: Mapping[int, Formula], signs: Mapping[int, int], node_limit: int) -> Attempt:
    """Try every order under a small allowance, and give more to those that got furthest."""
    orders: Iterable[list[int]] = Orders(gates)
    for allowance in TRIAL_ALLOWANCES:
        best, stalled = _round(gates, signs, orders, min(allowance, node_limit))
        if best:
            return best
        if allowance >= node_limit:
            raise _too_large(gates, node_limit)
        stalled.sort(key=lambda attempt: (-attempt.gates_done, attempt.nodes_made))
        close = sum(a.gates_done >= 0.9 * stalled[0].gates_done for a in stalled)
        orders = [attempt.order for attempt in stalled[: min(max(close, 2), 7)]]
    for order, allowance in zip(orders, (node_limit, node_limit // 3), strict=False):
        if (attempt := _attempt(gates, signs, order, allowance)).function is not None:
            return attempt
    raise _too_large(gates, node_limit)


def _round(
    gates: Mapping[int, Formula],
    signs: Mapping[int, int],
    orders: Iterable[list[int]],
    allowance: int,
) -> tuple[Attempt | None, list[Attempt]]:
    """The attempt with the smallest diagram, if any finished, and those that did not."""
    best, smallest, stalled = None, 0, []
    for order in orders:
        attempt = _attempt(gates, signs, order, allowance)
        if attempt.function is None:
            stalled.append(attempt)
            continue
        size = attempt.function.node_count()
        if best is None or size < smallest:
            best, smallest = attempt, size
            allowance = min(allowance, 4 * attempt.nodes_made)
        if smallest <= SMALL_ENOUGH or attempt.nodes_made > TRIAL_ALLOWANCES[0]:
            break
    return best, stalled


def _too_large(gates: Mapping[int, Formula], node_limit: int) -> TooLargeError:
    return TooLargeError(
        "The fault tree is too large to solve exactly: its largest independent part, with "
        f"{len(gates):,} gates over {len(Orders(gates).variables):,} events and modules, passed "
        f"the limit of {node_limit:,} nodes in every variable order tried. Assess its branches one "
        "at a time with uncertainty.top, or raise uncertainty.node_limit (a million nodes take "
        "about 50 MB)."
    )


def _attempt(
    gates: Mapping[int, Formula], signs: Mapping[int, int], order: list[int], allowance: int
) -> Attempt:
    # OxiDD collects garbage in the background once its store is 95% full. The allowance lies below
    # that and counts every node made, so that success never depends on a thread's timing.
    capacity = int(1.08 * allowance) + 2 * len(order) + 1024
    # With a small cache, one operation can take exponential time while making few nodes.
    cache = min(max(2 * capacity, 1 << 19), 1 << min(23, len(order) + 4))
    manager = BCDDManager(capacity, cache, 1)
    manager.add_vars(len(order))
    function = {
        node: manager.var(i) if signs[node] > 0 else manager.not_var(i)
        for i, node in enumerate(order)
    }
    made = 0
    for done, (node, gate) in enumerate(gates.items()):
        inputs = [function[x] if x > 0 else ~function[-x] for x in gate.inputs]
        try:
            function[node] = _combined(manager, gate.least, inputs)
        except DDMemoryError:
            return Attempt(order, done, made)
        count = manager.num_inner_nodes()
        if count > allowance or manager.gc_count():
            return Attempt(order, done, made)
        made = count
    return Attempt(order, len(gates), made, function[node])


def _combined(manager: BCDDManager, least: int, inputs: list[BCDDFunction]) -> BCDDFunction:
    # Deepest first, so that each step adds nodes above what is there and copies little.
    inputs.sort(key=lambda x: -(x.node_level() or 0))
    # reached[j] is true where at least j of the inputs so far are.
    reached = [manager.true()] + [manager.false()] * max(least, 1)
    for seen, x in enumerate(inputs):
        if manager.gc_count():
            raise DDMemoryError
        if least == PARITY:
            reached[1] ^= x
        still_needed = max(1, least - (len(inputs) - 1 - seen))
        for j in range(min(least, seen + 1), still_needed - 1, -1):
            reached[j] = x.ite(reached[j - 1], reached[j]) if j > 1 else reached[1] | x
    return reached[-1]


def _exported(function: BCDDFunction) -> tuple[dict[str, list[str]], np.ndarray]:
    """The DDDMP header, and each inner node's id, variable and children: far faster than a walk."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "module.dddmp")
        function.manager.export_dddmp(path, [function], ascii=True)
        head, _, body = path.read_bytes().replace(b"\r", b"").partition(b".nodes\n")
    header = {line.split()[0]: line.split()[1:] for line in head.decode().splitlines()}
    inner = body[body.index(b"\n") : body.rindex(b".end")]
    return header, np.fromstring(inner, dtype=np.int64, sep=" ").reshape(-1, 4)


def _levels(function: BCDDFunction, rows: list[int]) -> Module:
    """The diagram as arrays, without complemented edges, whose 1 − p would lose digits."""
    if not function.satisfiable():
        return Module([], 0)
    header, nodes = _exported(function)
    support = [int(i) for i in header[".ids"]]
    nodes = nodes[np.argsort(nodes[:, 1], kind="stable")]
    # An edge is twice its node's id, plus 1 if it is complemented. Node 1 is true.
    edges = 2 * np.abs(nodes[:, 2:]) + (nodes[:, 2:] < 0)
    root = int(header[".rootids"][0])
    root = 2 * abs(root) + (root < 0)
    reached = np.zeros(2 * len(nodes) + 4, dtype=bool)
    reached[root] = True
    layers = []
    starts = np.searchsorted(nodes[:, 1], np.arange(len(support) + 1))
    for i, variable in enumerate(support):
        part = slice(starts[i], starts[i + 1])
        both = np.concatenate([2 * nodes[part, 0], 2 * nodes[part, 0] + 1])
        children = np.concatenate([edges[part], edges[part] ^ 1])[reached[both]]
        layers.append((rows[variable], both[reached[both]], children))
        reached[children] = True
    number = np.zeros(len(reached), dtype=np.intp)
    number[2] = 1
    levels, start = [], 2
    for variable, own, children in reversed(layers):
        high, low = number[children].T
        # Sorted by content, so that sums run in one order whatever ids OxiDD gave out.
        rank = np.argsort(low * len(number) + high)
        number[own[rank]] = np.arange(start, start + len(own))
        levels.append(Level(variable, start, high[rank], low[rank]))
        start += len(own)
    return Module(levels, int(number[root]))
