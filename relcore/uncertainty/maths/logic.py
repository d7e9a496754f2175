"""The failure logic of a system, whether it came from a block diagram or a fault tree."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

Node = TypeVar("Node", bound=Hashable)


class LoopError(ValueError):
    """A definition that depends on itself. `loop` starts and ends with the same node."""

    def __init__(self, loop: list[Any]) -> None:
        super().__init__(loop)
        self.loop = loop


def inputs_first(roots: Iterable[Node], inputs: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """Every node under `roots`, depth first, each after its inputs.

    It keeps its own stack, since real trees can be deeper than Python's recursion limit.
    """
    done: dict[Node, None] = {}
    for root in roots:
        if root in done:
            continue
        stack, open_nodes = [(root, iter(inputs(root)))], {root}
        while stack:
            node, pending = stack[-1]
            for child in pending:
                if child in open_nodes:
                    path = [entry[0] for entry in stack]
                    raise LoopError([*path[path.index(child) :], child])
                if child not in done:
                    stack.append((child, iter(inputs(child))))
                    open_nodes.add(child)
                    break
            else:
                stack.pop()
                open_nodes.remove(node)
                done[node] = None
    return list(done)


@dataclass(frozen=True)
class Gate:
    """A gate is true when its part of the system has failed.

    `kind` is and, or, not, xor, nand, nor, iff, imply, atleast or cardinality. With no inputs,
    "and" is the constant true and "or" the constant false, which is how house events are held.
    An end state of an event tree may be a "sum" of "product" gates, each of which multiplies the
    probability of its first input by the values of the others.
    """

    kind: str
    inputs: tuple[str, ...]
    least: int = 0
    most: int = 0
    label: str = ""


def unnamed(owner: str, number: int) -> str:
    """The name of a gate that the user nested without naming. No file can hold such a name."""
    return f"{owner}\0{number}"


def is_unnamed(name: str) -> bool:
    """Whether this is the name of a gate that the user did not name."""
    return "\0" in name


@dataclass(frozen=True)
class Logic:
    """Gates by name. An input that is not a gate is a basic event."""

    top: str
    gates: Mapping[str, Gate]
    other_tops: tuple[str, ...] = ()
    """Gates that are assessed beside the top, on the same events."""

    def inputs(self, name: str) -> tuple[str, ...]:
        """The inputs of a gate. A basic event has none."""
        return self.gates[name].inputs if name in self.gates else ()

    @cached_property
    def names(self) -> list[str]:
        """The gates and events that the tops depend on, each after its inputs."""
        return inputs_first([self.top, *self.other_tops], self.inputs)

    @cached_property
    def events(self) -> list[str]:
        """The basic events, in order of name."""
        return sorted(name for name in self.names if name not in self.gates)

    def events_under(self, top: str) -> list[str]:
        """The basic events that one gate depends on."""
        return [name for name in inputs_first([top], self.inputs) if name not in self.gates]


def substituted(gates: dict[str, Gate], top: str, new: Mapping[str, str], tag: str) -> str:
    """The name of a copy of `top` in which each key of `new` gives way to its value.

    Only the gates that change are copied. They are added to `gates`, under names marked by `tag`.
    """
    renamed, inputs = dict(new), Logic(top, gates).inputs
    for name in inputs_first([top], lambda x: () if x in new else inputs(x)):
        if name not in new and any(x in renamed for x in inputs(name)):
            renamed[name], gate = f"{name}\0{tag}", gates[name]
            gates[renamed[name]] = replace(
                gate,
                inputs=tuple(renamed.get(x, x) for x in gate.inputs),
                label=gate.label or ("" if is_unnamed(name) else name),
            )
    return renamed.get(top, top)
