"""The whole analysis of one product."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from relcore.storage.maths import information
from relcore.storage.maths.backtest import CONSTANT_RATE, HoldoutScores, backtest
from relcore.storage.maths.checks import groupings, held_out_check, predictive_check
from relcore.storage.maths.choice import PLAUSIBLE, CandidateModels, Reason, choose, single_age
from relcore.storage.maths.crossing import Crossing, crossing_ages, first_fall
from relcore.storage.maths.fitting import CurveFit, bayesian, maximum_likelihood
from relcore.storage.maths.forecast import StockForecast, expected_failures, simulate
from relcore.storage.maths.history import Inspections, Stock, join
from relcore.storage.maths.logistic import LogisticFits, regress
from relcore.storage.maths.models import AgeingModel
from relcore.storage.maths.options import StudyOptions
from relcore.storage.maths.product import Product
from relcore.storage.maths.terms import AGE
from relcore.storage.maths.typical import TypicalUnit
from relcore.streams import stream

SEARCH_REACH = 10
"""A crossing is sought up to this many times the oldest age tested."""


@dataclass(frozen=True)
class Study:
    """Each answer is worked out when first asked for, on a random stream of its own."""

    product: Product
    settings: StudyOptions
    seed: int
    interval: float
    date: dt.date | None
    cost_years: int

    @property
    def name(self) -> str:
        return self.product.name

    @property
    def requirement(self) -> float | None:
        return self.settings.requirement

    @property
    def oldest(self) -> float:
        """The oldest age tested: anything older is extrapolation."""
        return float(self.product.lives.age.max())

    @cached_property
    def typical(self) -> TypicalUnit:
        """One that borrows is still like its own units: those tested, or else those in store."""
        product = self.product
        pooled = TypicalUnit.of(product.lives, self.settings.accumulating)
        if product.borrowed and len(own := product.own.to_first_failure()):
            return pooled.like(own.at, own.counts)
        if product.borrowed and product.stock:
            return pooled.like(product.stock.at, product.stock.quantity)
        return pooled

    @cached_property
    def stock(self) -> Stock | None:
        return self.product.stock and self.typical.completed(self.product.stock)

    @property
    def far_age(self) -> float:
        """Where models are compared: the stock's mean age at the horizon, or beyond the tests."""
        horizon = self.settings.horizon_years * self.settings.ages_per_year
        if self.stock:
            return float(np.average(self.stock.age, weights=self.stock.quantity)) + horizon
        return self.oldest + min(horizon, self.oldest / 2 or horizon)

    def _rng(self, purpose: str) -> np.random.Generator:
        return stream(self.seed, "storage", self.name, purpose)

    def _sampled(
        self, model: AgeingModel, tests: Inspections, purpose: str, *, brief: bool = False
    ) -> CurveFit:
        chains, draws = self.settings.chains, self.settings.draws
        draws = min(draws, max(draws // 4, 2000 // chains)) if brief else draws
        prior, rng = self.settings.prior, self._rng(purpose)
        return bayesian(model, tests, prior, chains=chains, draws=draws, rng=rng)

    def _logistic_over(self, tests: Inspections) -> AgeingModel:
        return AgeingModel.logistic(self.product.terms, tests, self.settings.prior.terms)

    @cached_property
    def regression(self) -> LogisticFits | None:
        """On the product's own tests alone."""
        return regress(self.product.terms, self.product.own) if len(self.product.own) else None

    @cached_property
    def candidates(self) -> CandidateModels:
        return CandidateModels(self.product.terms, self.product.lives, self.settings.prior)

    @cached_property
    def constant_rate(self) -> CurveFit | None:
        """The old practice: one failure rate for every unit, at every age."""
        lives = self.product.lives
        model = AgeingModel.over("exponential", (), lives)
        return maximum_likelihood(model, lives) if model and self.candidates.fits else None

    @property
    def rivals(self) -> list[str]:
        """The fitted models that say something of ages not tested."""
        flat = single_age(self.product.lives)
        return [name for name in self.candidates.curves if not flat or name == "exponential"]

    @property
    def plausible(self) -> list[str]:
        return [name for name in self.rivals if self.candidates.gap(name) <= PLAUSIBLE]

    @cached_property
    def choice(self) -> tuple[str, Reason]:
        return choose(
            self.settings.model,
            self.candidates,
            self.product.pool,
            age_prior=AGE in self.settings.prior.terms,
            improved=bool(self.product.pool.shift.any()),
        )

    @cached_property
    def fit(self) -> CurveFit:
        """The Bayesian fit behind the curve and the forecast."""
        name, lives = self.choice[0], self.product.lives
        if name == "logistic":
            return self._sampled(self._logistic_over(lives), lives, "chains")
        # Tests that all passed say nothing of which covariates matter.
        model = (
            self.candidates.models[name]
            if lives.failed.any()
            else AgeingModel.over(name, (), lives)
        )
        return self._sampled(model or self.candidates.models[name], lives, "chains")

    @cached_property
    def logistic(self) -> CurveFit:
        """The Bayesian counterpart of `regression`, with any borrowed tests."""
        if self.regression and self.product.own.retested:
            tests = self.product.pool.unlinked()
            tests = replace(tests, weight=tests.weight / self.regression.design_effect)
            return self._sampled(self._logistic_over(tests), tests, "logistic")
        if self.choice[0] == "logistic":
            return self.fit
        lives = self.product.lives
        return self._sampled(self._logistic_over(lives), lives, "logistic")

    @cached_property
    def recent(self) -> Inspections | None:
        """The product's own tests within the window, if there is one and they have dates."""
        own, years = self.product.own.to_first_failure(), self.settings.window_years
        if years is None or not len(own) or np.isnat(own.date).any():
            return None
        end = np.datetime64(self.date, "D") if self.date else own.date.max()
        return own.take((end - own.date).astype(float) < years * 365.25)

    @cached_property
    def window(self) -> CurveFit | None:
        """None if the window holds no failure, since only the prior would then speak."""
        if self.recent is None or not self.recent.failed.any():
            return None
        if len(self.recent) == len(self.product.own.to_first_failure()):
            return self.fit
        tests = join([self.recent, *self.product.borrowed.values()]).to_first_failure()
        return self._sampled(self.fit.model, tests, "window", brief=True)

    def crossing_of(self, fit: CurveFit) -> Crossing | None:
        if self.requirement is None:
            return None
        ages = crossing_ages(fit, self.typical, self.requirement, self.search_limit)
        return Crossing.of(ages, self.interval)

    @property
    def search_limit(self) -> float:
        return max(SEARCH_REACH * self.oldest, 2 * self.far_age)

    @cached_property
    def crossing(self) -> Crossing | None:
        """The typical unit's age."""
        return self.crossing_of(self.fit)

    @cached_property
    def outlook(self) -> StockForecast | None:
        """To the horizon, or over the years of the report's costs if those are more."""
        if self.stock is None:
            return None
        years = max(self.settings.horizon_years, self.cost_years)
        ages = np.arange(years + 1) * self.settings.ages_per_year
        return simulate(self.fit, self.stock, self.typical, ages, self._rng("forecast"))

    @cached_property
    def outlook_by_model(self) -> Mapping[str, np.ndarray]:
        if self.stock is None:
            return {}
        ages = np.arange(self.settings.horizon_years + 1) * self.settings.ages_per_year
        fits = {**self.candidates.curves, CONSTANT_RATE: self.constant_rate}
        return {
            name: expected_failures(fit, self.stock, self.typical, ages)
            for name, fit in fits.items()
            if fit
        }

    @cached_property
    def stock_crossing(self) -> Crossing | None:
        """Years until the stock's mean reliability is below the requirement, within the horizon."""
        if self.outlook is None or self.stock is None or self.requirement is None:
            return None
        sound = 1 - self.outlook.expected[: self.settings.horizon_years + 1] / self.stock.units
        years = np.arange(len(sound))
        spread = Crossing.of(first_fall(years, sound, self.requirement), self.interval)
        # The date is that of the mean, so that it agrees with the forecast and the verdict.
        when = float(first_fall(years, sound.mean(axis=1, keepdims=True), self.requirement)[0])
        return Crossing(when, min(spread.low, when), max(spread.high, when))

    @property
    def decisive_age(self) -> float:
        """The age at which the curve matters most: the crossing, if there is one."""
        found = self.crossing
        return found.middle if found and 0 < found.middle < np.inf else self.far_age

    @cached_property
    def plans(self) -> list[information.AgeAllocation]:
        if self.crossing is None or self.crossing.high == 0:
            return []
        supply = self.stock
        if supply is None:
            units = self.typical.at(np.linspace(0, self.oldest, information.AGE_BANDS + 1)[1:])
            plenty = np.full(len(units), 1e9)
            supply = Stock(units, units.assign(age=np.nan), plenty, plenty * np.nan, plenty < 0)
        totals = information.budgets(self.product.lives.counts.sum())
        return information.plan_tests(self.fit, supply, self.typical.at(self.decisive_age), totals)

    @cached_property
    def checks(self) -> pd.DataFrame | None:
        own = self.product.own.to_first_failure()
        if not len(own):
            return None
        return predictive_check(self.fit, own, groupings(own), self.interval, self._rng("checks"))

    @cached_property
    def backtest(self) -> HoldoutScores | None:
        if self.product.rests_on_predecessors:
            return None
        return backtest(
            self.product,
            self.candidates.models,
            self.settings.prior,
            lambda tests: self._sampled(self.fit.model, tests, "earlier", brief=True),
            self.interval,
            self._rng("backtest"),
        )

    @cached_property
    def shares(self) -> Mapping[str, float]:
        """Of the information behind the answer, by the product whose tests gave it."""
        sources = {self.name: self.product.own, **self.product.borrowed}
        lives = {name: tests.to_first_failure() for name, tests in sources.items() if len(tests)}
        if len(lives) == 1:
            return dict.fromkeys(lives, 1.0)
        return information.information_shares(self.fit, lives, self.typical.at(self.decisive_age))

    @property
    def borrowed_share(self) -> float:
        return 1 - self.shares.get(self.name, 0.0)

    @cached_property
    def inherited(self) -> CurveFit | None:
        """The fit to the borrowed tests alone, where there are own tests to check it against."""
        if not self.product.borrowed or not len(self.product.own):
            return None
        tests = join(list(self.product.borrowed.values())).to_first_failure()
        # Of a level that the predecessors lack, only the prior would speak.
        if any(set(self.product.own.at[n]) - set(tests.at[n]) for n in self.typical.categories):
            return None
        return self._sampled(self.fit.model, tests, "inherited", brief=True)

    @cached_property
    def agreement(self) -> pd.Series | None:
        """The product's own failures against those that its predecessors foretell."""
        if self.inherited is None:
            return None
        own, rng = self.product.own.to_first_failure(), self._rng("agreement")
        return held_out_check(self.inherited, own, self.interval, rng)
