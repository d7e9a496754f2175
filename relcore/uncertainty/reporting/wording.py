"""The method's terms as the report words them."""

from __future__ import annotations

from relcore.display import numbers as n
from relcore.uncertainty.maths.model import Driver, Lognormal, RiskModel, SystemBlock
from relcore.uncertainty.settings import MissionRequirement

AS_IT_STANDS = "As it stands"

_SOURCES = {
    "specific_same": "Another vehicle, same component",
    "specific_like": "Another vehicle, like component",
    "aerospace_same": "Aerospace history, same component",
    "aerospace_like": "Aerospace history, like component",
    "industry_same": "Another industry, same component",
    "industry_like": "Another industry, like component",
    "prediction_same": "Prediction, same component",
    "prediction_like": "Prediction, like component",
    "judgement_documented": "Judgement, documented",
    "judgement_undocumented": "Judgement, undocumented",
}
_IN_A_SENTENCE = {
    "specific_same": "data on the same component on another vehicle",
    "specific_like": "data on a like component on another vehicle",
    "aerospace_same": "aerospace history of the same component",
    "aerospace_like": "aerospace history of a like component",
    "industry_same": "another industry's data on the same component",
    "industry_like": "another industry's data on a like component",
    "prediction_same": "a piece-part prediction for the same component",
    "prediction_like": "a piece-part prediction for a like component",
    "judgement_documented": "a documented judgement",
    "judgement_undocumented": "an undocumented judgement",
}


def source(name: str) -> str:
    return _SOURCES.get(name, name)


def data_from(name: str) -> str:
    return _IN_A_SENTENCE.get(name, f"data of the class {name}")


def pedigree(block: SystemBlock) -> str:
    if isinstance(block.value, Lognormal) and block.value.source:
        return source(block.value.source)
    return "Not classed" if block.draws else "Point value"


def data_of(model: RiskModel, driver: Driver) -> str:
    kinds = {pedigree(model.blocks[name]) for name in driver.blocks}
    return kinds.pop() if len(kinds) == 1 else "Several classes"


def named(driver: Driver) -> str:
    if len(driver.blocks) > 1:
        return f"the group “{driver.name}”"
    # Fault trees often have codes for names, and say what they mean in a label.
    return f"{driver.name} ({driver.label})" if 0 < len(driver.label) <= 50 else driver.name


def requirement(limit: MissionRequirement) -> str:
    if limit.reliability is not None:
        return f"a reliability of at least {100 * limit.reliability:.12g}%"
    return f"a probability of failure of at most {n.probability(limit.limit)}"
