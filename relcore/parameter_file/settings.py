"""The parameter file's top level."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from pydantic import (
    Field,
    PrivateAttr,
    SerializationInfo,
    ValidationError,
    create_model,
    field_serializer,
    field_validator,
    model_validator,
)

from relcore.errors import InputError, Problem
from relcore.inputs import limits
from relcore.inputs.context import Money
from relcore.inputs.dates import parse_date
from relcore.inputs.fields import File, Section
from relcore.inputs.periods import parse_period
from relcore.inputs.spelling import did_you_mean, listing, quote
from relcore.methods import METHODS, method_module
from relcore.parameter_file import layers
from relcore.parameter_file.report_settings import ReportSettings
from relcore.parameter_file.setting_problems import setting_problems
from relcore.parameter_file.yaml_text import Place, yaml_problem

FORMAT = 1
LATEST = "latest"
SCENARIO_KEYS = (*METHODS, "as_of", "seed", "interval", "money")


class Supersedes(Section):
    """The issued edition that this one corrects."""

    edition: File
    """Its folder, such as reports/fleet/2026-q3/r1."""
    reason: str = Field(min_length=1, max_length=2000, pattern=r"\S")
    """What was wrong with it, for the report's readers."""


class SharedSettings(Section):
    """The keys that belong to no method."""

    format: int = Field(FORMAT, ge=1, le=FORMAT)
    """The version of the parameter file's format."""
    program: str = Field(min_length=1, max_length=200)
    """The programme's name."""
    period: str = Field(min_length=1, max_length=100)
    """The period that the report is for. It is always text: 2026.10 is not 2026.1."""
    as_of: dt.date | None = None
    """Later data is left out, and counted. The default is a calendar period's last day."""
    previous: File | None = None
    """The edition folder, or the parameter file, to compare with; or `latest`, for the newest
    revision of the latest earlier period in the output folder, if there is one."""
    supersedes: Supersedes | None = None
    """The edition of this period that this one corrects, and why. `extends` does not inherit it."""
    seed: int = Field(1, ge=0, lt=2**63)
    """The seed of every simulation."""
    interval: float = Field(0.8, ge=0.5, lt=1)
    """The probability of the central interval behind every low and high figure."""
    fiscal_year_start: int = Field(1, ge=1, le=12)
    """The month in which years and quarters start. A year is named for the one in which it ends."""
    money: Money = Money()
    """The currency, base year and inflation of costs."""
    report: ReportSettings = ReportSettings()
    """Who issues the report, and what they add to it."""
    scenarios: dict[str, dict[str, Any]] = Field({}, max_length=limits.SCENARIOS)
    """Named what-ifs, each stating only the settings that differ."""


def _section(method: str) -> Any:
    settings = method_module(method, "settings").Settings
    return settings | None, None


if TYPE_CHECKING:

    class _Sections(SharedSettings):
        def __getattr__(self, method: str) -> Any: ...

else:
    _Sections = create_model(
        "_Sections", __base__=SharedSettings, **{method: _section(method) for method in METHODS}
    )


class Assessment(_Sections):
    """A parameter file, as validated."""

    _path: Path = PrivateAttr(Path("assessment.yml"))
    _folder: Path = PrivateAttr(Path())
    _places: Mapping[str, Place] = PrivateAttr({})
    _key_prefix: str = PrivateAttr("")
    _release: str = PrivateAttr("")
    _held: dict[Any, File] = PrivateAttr({})
    _from_another_period: list[str] = PrivateAttr([])

    @property
    def path(self) -> Path:
        """The parameter file."""
        return self._path

    @property
    def methods(self) -> list[str]:
        """The methods present, in the report's order."""
        return [method for method in METHODS if getattr(self, method) is not None]

    @property
    def date(self) -> dt.date | None:
        """`as_of`, or else the period's last day; None where the period is not a calendar one."""
        period = parse_period(self.period, self.fiscal_year_start)
        return self.as_of or (period.end if period else None)

    @property
    def follows_latest(self) -> bool:
        """Whether `previous` is the word `latest`, which only an output folder can resolve."""
        previous = self.previous
        return previous is not None and previous.written == LATEST and not previous.path.exists()

    @property
    def from_another_period(self) -> list[str]:
        """The keys of commentary and sign-offs that `extends` brought from another period."""
        return self._from_another_period

    def scenario(self, name: str) -> Assessment:
        """The assessment with one scenario's settings in place of its own."""
        if name not in self.scenarios:
            remedy = did_you_mean(name, self.scenarios) + "Name one under `scenarios`."
            raise InputError([self.problem("scenarios", f"There is no {quote(name)}.", remedy)])
        changes, prefix = self.scenarios[name], f"scenarios.{name}."
        if fixed := [key for key in changes if key not in SCENARIO_KEYS]:
            allowed = f"It can change {listing(SCENARIO_KEYS)}."
            message = "A scenario cannot set this."
            raise InputError(
                self.problem(prefix + key, message, did_you_mean(key, SCENARIO_KEYS) + allowed)
                for key in fixed
            )
        base = self.model_dump(mode="json", by_alias=True, exclude={"scenarios"})
        own = {k.removeprefix(prefix): v for k, v in self._places.items() if k.startswith(prefix)}
        return Assessment.from_tree(
            layers.overlay(base, changes),
            self._path,
            folder=self._folder,
            places={**self._places, **own},
            defaults=layers.still_unstated(layers.unstated(self), changes),
            key_prefix=prefix,
            release=self._release,
            held=self._held,
        )

    def problem(self, key: str, message: str, remedy: str) -> Problem:
        """A problem with a setting, at the file and line that gave it."""
        place = layers.place_of(key, self._places, Place(str(self._path)))
        return yaml_problem(place, self._key_prefix + key, message, remedy)

    @classmethod
    def from_tree(
        cls,
        tree: Any,
        path: Path,
        *,
        folder: Path,
        places: Mapping[str, Place],
        defaults: list[str],
        key_prefix: str = "",
        release: str = "",
        held: dict[Any, File] | None = None,
    ) -> Assessment:
        """Validate settings as read from YAML. Their files are relative to `folder`.

        `release` is the one that stored them in an edition, and empty for a user's own file.
        `held` has the data frames that the settings name, and gains their queries.
        """
        held = {} if held is None else held
        context = {"folder": folder, "release": release, "held": held}
        try:
            assessment = cls.model_validate(tree, context=context)
        except ValidationError as error:
            problems = setting_problems(error, cls, tree, places, str(path), key_prefix)
            raise InputError(problems) from None
        assessment._path, assessment._folder = path, folder
        assessment._places, assessment._key_prefix = places, key_prefix
        assessment._release, assessment._held = release, held
        layers.mark_unstated(assessment, defaults)
        return assessment

    @field_validator("program", "period")
    @classmethod
    def _one_line(cls, text: str) -> str:
        if not text.strip():
            raise ValueError("This is empty. Give it a value.")
        return " ".join(text.split())

    @field_validator("previous", mode="wrap")
    @classmethod
    def _latest(cls, value: Any, handler: Any) -> Any:
        file = handler(value)
        if isinstance(value, str) and value.casefold() == LATEST and not file.path.exists():
            return File(LATEST, file.path)
        return file

    @field_validator("as_of", mode="before")
    @classmethod
    def _plain_date(cls, value: Any) -> Any:
        if isinstance(value, str):
            if day := parse_date(value):
                return day
            raise ValueError(f"{quote(value)} is not one clear date. Write it as 2026-12-31.")
        return value

    @model_validator(mode="after")
    def _has_a_method(self) -> Self:
        if not self.methods:
            sections = listing(list(METHODS), last="or")
            raise ValueError(f"There is nothing to assess. Add a section: {sections}.")
        return self

    @field_serializer("scenarios")
    def _dump_scenarios(self, scenarios: dict[str, Any], info: SerializationInfo) -> dict[str, Any]:
        # Only a validated scenario knows which of its values are files.
        return {
            name: layers.same_keys(
                changes,
                self.scenario(name).model_dump(
                    mode="json", by_alias=True, exclude_unset=True, context=info.context
                ),
            )
            for name, changes in scenarios.items()
        }
