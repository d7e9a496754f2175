"""The failure logic of a system, whether it came from a block diagram or a fault tree."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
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

    def inputs(self, name: str) -> tuple[str, ...]:
        """The inputs of a gate. A basic event has none."""
        return self.gates[name].inputs if name in self.gates else ()

    @cached_property
    def names(self) -> list[str]:
        """The gates and events that the top depends on, each after its inputs."""
        return inputs_first([self.top], self.inputs)

    @cached_property
    def events(self) -> list[str]:
        """The basic events, in order of name."""
        return sorted(name for name in self.names if name not in self.gates)
