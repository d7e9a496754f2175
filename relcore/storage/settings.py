"""The `storage` section of the parameter file."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from relcore.inputs.fields import Section, Sources, as_list

DAYS_IN = {"hours": 1 / 24, "days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}

Names = Annotated[list[str], BeforeValidator(as_list)]
Reliability = Annotated[float, Field(gt=0, lt=1)]
Price = Annotated[float, Field(ge=0)]


class Normal(Section):
    """A normal prior on one coefficient of the logit of reliability, in the data's own units."""

    mean: float = 0.0
    """The coefficient that is expected."""
    sd: float = Field(ge=1e-12, le=1e12)
    """Its standard deviation."""


class Priors(Section):
    """The priors of the Bayesian fit."""

    slope_sd: float = Field(2.5, ge=1e-3, le=1e3)
    """The standard deviation of each slope, with its term scaled to unit standard deviation."""
    intercept_sd: float = Field(10.0, ge=1e-3, le=1e3)
    """The standard deviation of the intercept, with every term centred."""
    terms: dict[str, Normal] = {}
    """Term, or `intercept`: a prior in the data's own units, for the logistic model."""
    lot_sd: float = Field(1.0, ge=1e-3, le=10)
    """The scale of the half-normal prior on the standard deviation between lots."""


class Refurbishing(Section):
    """Work that starts one failure mode afresh."""

    age: float = Field(gt=0, le=1e9)
    """The age at which it is done, in `age_unit`."""
    cost: float = Field(ge=0, le=1e15)
    """Its cost for one unit."""


class Surveillance(Section):
    """Next year's quota of tests, to be spread over the lots and ages in store."""

    tests: int = Field(ge=1, le=100_000)
    """The number of tests, for all products together."""
    test_cost: float | None = Field(None, ge=0, le=1e15)
    """The cost of one test, without that of the unit."""
    destructive: bool = False
    """A test uses up its unit."""
    detect: float = Field(0.05, gt=0, lt=1)
    """The drop in reliability that the tests should detect: 0.05 is from 95% to 90%."""


class Settings(Section):
    """Storage reliability from surveillance records."""

    records: Sources
    """The surveillance tests: dates or ages, with results or counts, and any covariates."""
    age_unit: Literal["hours", "days", "weeks", "months", "years"] = "weeks"
    """The unit of every age in the tables and the results."""
    terms: Names = Field(["age"], max_length=40)
    """The terms of the regression: columns, powers such as `age^2`, products such as `age:site`."""
    categories: Names = []
    """Covariates that are categories although they are written as numbers."""
    accumulating: Names = []
    """Covariates that build up with age, and go on doing so in curves and forecasts."""
    model: Literal["auto", "best", "logistic", "exponential", "weibull", "lognormal"] = "auto"
    """The forecast's model. `best` has the least AIC; `auto` is logistic or, where serials are
    retested, the best, with the Weibull in place of the exponential."""
    prior: Priors = Priors()
    """The priors of the Bayesian fit."""
    chains: int = Field(4, ge=2, le=16)
    """The number of Markov chains."""
    draws: int = Field(2000, ge=10, le=50_000)
    """The draws kept from each chain."""
    inventory: Sources | None = None
    """The units in store, for the forecast."""
    horizon_years: int = Field(10, ge=1, le=100)
    """How many years the forecast covers."""
    requirement: Annotated[
        Reliability | dict[str, Reliability] | None, Field(union_mode="left_to_right")
    ] = None
    """The least acceptable reliability, as a fraction: one figure, or one for each product."""
    unit_cost: Annotated[Price | dict[str, Price] | None, Field(union_mode="left_to_right")] = None
    """The cost of replacing a unit, where the inventory gives none: one, or one per product."""
    window_years: float | None = Field(None, gt=0, le=100)
    """Refit on the tests of this many recent years, and show that beside the full fit."""
    predecessors: dict[str, dict[str, Annotated[float, Field(ge=0, le=1)]]] = {}
    """New design: {predecessor: what one of its tests counts for, from 0 to 1}."""
    improvement: dict[str, Annotated[float, Field(ge=-10, lt=1)]] = {}
    """New design: the fraction by which its odds of failure are lower than its predecessors'."""
    confidence: float | None = Field(None, ge=0.5, le=0.99)
    """Verdicts and dates go by the one-sided bound at this level, and not the expected value."""
    lot_effects: bool = False
    """Read `lot` in the records and the inventory, and judge each lot, partly pooled."""
    by_mode: bool = False
    """Read `mode` on failed tests, and fit a curve for each failure mode."""
    mode_rows: Literal["auto", "failures", "tests"] = "auto"
    """What `mode` names in a row of counts: the cause of its failures, or the subsystem tested."""
    refurbish: dict[str, Refurbishing] = {}
    """Failure mode: the age and cost at which it could be renewed. It needs `by_mode`."""
    surveillance: Surveillance | None = None
    """Plans next year's sample. It needs `inventory`."""

    @property
    def ages_per_year(self) -> float:
        return DAYS_IN["years"] / DAYS_IN[self.age_unit]

    def requirement_of(self, product: str) -> float | None:
        given = self.requirement
        return given.get(product) if isinstance(given, dict) else given

    def unit_cost_of(self, product: str) -> float | None:
        given = self.unit_cost
        return given.get(product) if isinstance(given, dict) else given
