"""What one method hands to another. Methods never import each other: both sides import this."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from relcore.methods import method_module, needs

if TYPE_CHECKING:
    from relcore.inputs.context import Context


def offers(assessment: Context, method: str) -> dict[str, Any]:
    """The `Offer` of each method that `method` needs and the assessment has, by name.

    This is the only way to another method's results, so the cache always knows of them. An offer
    reads its own tables, which may raise `InputError`, and computes only what it is asked for.
    """
    return {m: method_module(m, "offer").Offer(assessment) for m in needs(assessment, method)}
