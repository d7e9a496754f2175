"""The `components` section of the parameter file."""

from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator, model_validator

from relcore.inputs.fields import Section, Sources, Was, as_list

Names = Annotated[list[str], BeforeValidator(as_list)]
Amount = Annotated[float, Field(ge=0, le=1e15)]
Year = Annotated[int, Field(ge=1900, le=2200)]
Purpose = Literal["reliability", "cost", "spares"]


class Prior(Section):
    """How an engineering estimate becomes a gamma prior."""

    spread: float = Field(1.5, ge=0.001, le=1000)
    """The prior's standard deviation of MTBF over its mean. A part's own `spread` overrides it."""
    matches: Literal["mean_mtbf", "mean_rate", "median"] = "mean_mtbf"
    """Which figure of the prior equals the engineering estimate."""


class Range(Section):
    """A figure that is not certain, as a triangular distribution. Its mean is that of the three."""

    low: Amount
    """The least that it could be."""
    likely: Amount
    """Its likeliest value."""
    high: Amount
    """The most that it could be."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not self.low <= self.likely <= self.high:
            raise ValueError("This range is out of order. `likely` must lie from `low` to `high`.")
        return self


def _kind_of_amount(value: object) -> str:
    return "range" if isinstance(value, dict | Range) else "number"


Uncertain = Annotated[
    Annotated[Amount, Tag("number")] | Annotated[Range, Tag("range")],
    Discriminator(_kind_of_amount),
]


def three_points(amount: float | Range) -> tuple[float, float, float]:
    """The low, likely and high values, which are the same for a plain number."""
    return (amount.low, amount.likely, amount.high) if isinstance(amount, Range) else (amount,) * 3


def mean_of(amount: float | Range) -> float:
    return sum(three_points(amount)) / 3 if isinstance(amount, Range) else amount


class Budget(Section):
    """The plan for which removals and their cost are forecast."""

    hours: dict[Year, Uncertain] = Field({}, min_length=1, max_length=100)
    """Year: the hours planned for the whole fleet, or their range. List every year from the first to the last. Those of a year that has begun are all taken as still to run."""  # noqa: E501
    years: int | None = Field(None, ge=1, le=100)
    """In place of `hours`: so many years after the history, with each part at its own latest pace."""  # noqa: E501
    prices: Uncertain = 1.0
    """A factor on the real cost of every removal in these years, or its range."""
    limit: Amount | None = None
    """The money for removals over all those years, with inflation. The report gives the chance of exceeding it."""  # noqa: E501
    trend: float | None = Field(None, ge=-0.5, le=0.5)
    """The yearly change in all rates, such as -0.03, or 0 for none. The default is the history's trend with the `adaptive` estimator, and otherwise none."""  # noqa: E501

    @field_validator("hours")
    @classmethod
    def _every_year(cls, hours: dict[int, float | Range]) -> dict[int, float | Range]:
        if absent := [year for year in range(min(hours), max(hours)) if year not in hours]:
            raise ValueError(f"The plan skips {absent[0]}. Give that year's hours, even if 0.")
        if not any(map(mean_of, hours.values())):
            raise ValueError("No hours are planned. Give the hours of at least one year.")
        return dict(sorted(hours.items()))

    @model_validator(mode="after")
    def _hours_or_years(self) -> Self:
        if bool(self.hours) == bool(self.years):
            raise ValueError(
                "A budget needs one plan. Give either each year's `hours`, or a number of `years` "
                "at the latest pace."
            )
        if not 0.1 <= mean_of(self.prices) <= 10:
            raise ValueError("`prices` is a factor on today's costs. Write 1.05 for 5% more.")
        return self


class Spares(Section):
    """The spares to buy, for a budget or for an availability."""

    budget: Amount | None = None
    """The money to spend. The list is the one with the fewest expected backorders."""
    availability: float | None = Field(None, gt=0, lt=1)
    """The supply availability wanted. Without a budget, the list is the cheapest that gives it."""
    fleet_size: int = Field(ge=1, le=10**9)
    """How many aircraft, or other systems, the spares support."""
    hours_per_day: float = Field(gt=0, le=1e12)
    """The hours that the whole fleet runs in a day."""
    turnaround_days: float | None = Field(None, ge=0, le=36500)
    """Days to repair or replace a unit, for parts with no `turnaround_days` of their own."""

    @model_validator(mode="after")
    def _has_aim(self) -> Self:
        if self.budget is None and self.availability is None:
            raise ValueError("The spares list has no aim. Give `budget`, `availability` or both.")
        return self


class Rulings(Section):
    """The reasons whose removals do not count, for each purpose."""

    reliability: Names = []
    """Left out of each part's MTBF, flags and forecast of failures."""
    cost: Names = []
    """Left out of the cost per hour, the spend and the budget."""
    spares: Names = []
    """Left out of the demand for spares."""


def _kind_of_ruling(value: object) -> str:
    return "by purpose" if isinstance(value, dict | Rulings) else "for all"


ScoredOut = Annotated[
    Annotated[Names, Tag("for all")] | Annotated[Rulings, Tag("by purpose")],
    Discriminator(_kind_of_ruling),
]


class Settings(Section):
    """Part reliability and cost."""

    parts: Sources
    """The parts, with their engineering estimates and costs."""
    usage: Sources | None = None
    """Hours and failures by part. Give this, or `units`, or `flying` and `removals`."""
    units: Sources | None = None
    """A row for each unit, with its first and last days in service. Exposure is then in days."""
    flying: Sources | None = None
    """The fleet's hours by period."""
    removals: Sources | None = None
    """The removal log that goes with `flying`."""
    costs: Literal["parts", "invoices"] = "parts"
    """`invoices` learns each part's cost and its scatter from the log's `cost` column."""
    changeovers: dict[str, str] = {}
    """New part: the old part that it is replacing. Each gets only the hours for which it was fitted."""  # noqa: E501
    fitted_shares: Sources | None = None
    """The share of its positions that a part fills, by period. Without it, a changeover is followed through the log's `part_on`."""  # noqa: E501
    cumulative: bool = False
    """The rows of `usage` or `flying` are running totals, not each period's own."""
    opening_balance: bool | None = None
    """With running totals in `flying`: true if the first readings only start the count, false if the log covers their hours too. Needed only where they are outsized."""  # noqa: E501
    periods_per_year: float | None = Field(None, ge=0.1, le=366)
    """How many periods make a year, where they are numbered and not dated. A budget needs it."""
    missing: Literal["not_fitted", "no_failures"] = "not_fitted"
    """What it means when a part has no `usage` row in a period."""
    scored_out: ScoredOut = []
    """Reasons in the removal log whose removals do not count, such as "no fault found". A list applies to reliability, cost and spares alike; a mapping gives each its own."""  # noqa: E501
    exposure_unit: str | None = Field(None, min_length=1, max_length=40)
    """What the hours are, in the plural: "miles", "cycles". The default follows the column's header, or is "flight hours"."""  # noqa: E501
    prior: Prior = Prior()
    """How an engineering estimate becomes a prior."""
    lots: Names = Field([], max_length=100)
    """The production lots, oldest first. Each one's prior comes from the lot before it."""
    lot_prior: Literal["posterior", "observed"] = "posterior"
    """Whether a lot inherits the earlier lot's posterior MTBF, or its hours ÷ failures."""
    lot_mix: dict[str, Amount] = {}
    """Lot: its share of the coming hours. The default is each part's mix in its latest period."""
    estimator: Literal["conjugate", "pooled", "adaptive"] = "conjugate"
    """`pooled` learns the prior from the fleet; `adaptive` also lets rates drift."""
    false_discovery_rate: float = Field(0.05, gt=0, le=0.5)
    """The share of each list of flagged parts that may be false alarms."""
    forecast_hours: Annotated[Amount | Sources | None, Field(union_mode="left_to_right")] = None
    """The hours to forecast removals for: a number, or a table by part. The default is the latest period's."""  # noqa: E501
    forecast_version: Annotated[int, Field(ge=1, le=2), Was(1, before="0.2.0")] = 2
    """1 forecasts as release 0.1.0 did: `adaptive` ignores costs, batches and last year's rate, and every part runs the fleet's hours."""  # noqa: E501
    other_costs: dict[str, Uncertain] = {}
    """Cost element: its cost per hour or the range of that, such as manpower, fuel, support and training, and system improvements."""  # noqa: E501
    cost_correlation: float = Field(0.3, ge=0, le=1)
    """How closely the cost elements and the prices that have ranges move together."""
    budget: Budget | None = None
    """The planned hours by year, and the money for them."""
    spares: Spares | None = None
    """The spares list to work out."""
    show_parts: Names = Field([], max_length=24)
    """Parts whose prior, likelihood and posterior are drawn, besides the top cost drivers."""

    @property
    def other_per_hour(self) -> float:
        """The expected cost per hour of all the other elements."""
        return sum(map(mean_of, self.other_costs.values()))

    def ruled_out(self, *purposes: Purpose) -> list[str]:
        """The reasons that are scored out for any of these purposes, or for any at all."""
        if isinstance(self.scored_out, list):
            return self.scored_out
        lists = (getattr(self.scored_out, purpose) for purpose in purposes or get_args(Purpose))
        return list(dict.fromkeys(reason for reasons in lists for reason in reasons))

    def families(self) -> list[list[str]]:
        """The parts that fill the same positions in turn, each family with its oldest first."""
        families = [[old] for old in dict.fromkeys(self.changeovers.values())]
        families = [family for family in families if family[0] not in self.changeovers]
        for family in families:
            for member in family:
                family += [new for new, old in self.changeovers.items() if old == member]
        return families

    @model_validator(mode="after")
    def _changeovers_have_a_start(self) -> Self:
        if circle := sorted(set(self.changeovers).difference(*self.families())):
            raise ValueError(
                f"In `changeovers`, '{circle[0]}' ends up replacing itself. "
                "Write each pair once, as `new: old`."
            )
        return self

    @model_validator(mode="after")
    def _one_kind_of_record(self) -> Self:
        if self.units and (self.usage or self.flying or self.removals):
            raise ValueError(
                "`units` is a whole record by itself. Take away `usage`, `flying` and `removals`."
            )
        if self.units and (self.cumulative or self.fitted_shares or self.missing != "not_fitted"):
            raise ValueError(
                "`units` says just when each part ran. "
                "Take away `cumulative`, `fitted_shares` and `missing`."
            )
        if self.units and (self.exposure_unit or "days").split()[-1].lower() not in ("day", "days"):
            raise ValueError("With `units`, exposure is in days. Take `exposure_unit` away.")
        if self.costs == "invoices" and not self.removals:
            raise ValueError(
                "`costs: invoices` needs a removal log with a cost column. "
                "Give `flying` and `removals`, or take `costs` away."
            )
        if self.usage and (self.flying or self.removals):
            raise ValueError(
                "`usage` and a removal log would count the same failures twice. "
                "Give either `usage`, or `flying` and `removals`."
            )
        if not (self.usage or self.units) and not (self.flying and self.removals):
            raise ValueError(
                "The fleet's record is incomplete. Give `usage`, or both `flying` and `removals`, "
                "or `units`."
            )
        if self.opening_balance is not None and not (self.cumulative and self.flying):
            raise ValueError(
                "`opening_balance` is for running totals in `flying`. "
                "Set `cumulative: true` with `flying`, or take it away."
            )
        if self.ruled_out() and not self.removals:
            raise ValueError(
                "`scored_out` needs a removal log with a reason column. "
                "Give `flying` and `removals`, or take `scored_out` away."
            )
        return self

    @model_validator(mode="after")
    def _lots_agree(self) -> Self:
        if len({lot.casefold() for lot in self.lots}) < len(self.lots):
            raise ValueError("`lots` names a lot twice. List each once, oldest first.")
        if unknown := [lot for lot in self.lot_mix if lot not in self.lots]:
            raise ValueError(f"`lot_mix` has '{unknown[0]}', which is not in `lots`. Add it there.")
        if self.lot_mix and not any(self.lot_mix.values()):
            raise ValueError("Every share in `lot_mix` is 0. Give at least one lot a share.")
        return self
