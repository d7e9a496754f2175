"""The method's terms as the report words them."""

from __future__ import annotations

from relcore.display import numbers as n
from relcore.uncertainty.maths.model import Driver, RiskModel, SystemBlock
from relcore.uncertainty.maths.priors import Conjugate, Linked, Lognormal, Mixture
from relcore.uncertainty.settings import MissionRequirement

AS_IT_STANDS = "As it stands"
LINKED_TO = {"components": "fleet data", "storage": "storage tests", "growth": "the growth model"}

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
    value = block.value
    if isinstance(value, Linked):
        return f"Linked to {LINKED_TO[value.method]}"
    if isinstance(value, Mixture):
        return "Several sources"
    if isinstance(value, Conjugate):
        return "Beta prior" if value.capped else "Gamma prior"
    if isinstance(value, Lognormal) and value.source:
        return source(value.source)
    return "Not classed" if block.draws else "Point value"


def linked_item(link: Linked) -> str:
    if link.method == "growth":
        return f"the {link.item} design"
    if link.method == "components":
        return f"part {link.item}"
    return f"the stock of {link.item}" + f" in {link.years:g} years" * bool(link.years)


def one_in(probability: float) -> str:
    """Odds as they are spoken; empty where they would tell nothing.

    >>> one_in(0.0433), one_in(2.5e-4), one_in(0.8)
    ('1 in 23', '1 in 4,000', '')
    """
    if not 1e-12 < probability <= 0.5:
        return ""
    return f"1 in {n.number(float(f'{1 / probability:.2g}'), 2).removesuffix('.0')}"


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
