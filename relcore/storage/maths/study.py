"""The whole analysis of one product."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.storage.maths import information
from relcore.storage.maths.assurance import (
    REACH,
    THIN,
    THIN_REACH,
    Assurance,
    Criterion,
    assure,
    best_record,
    passes_needed,
    success_run,
)
from relcore.storage.maths.backtest import CONSTANT_RATE, HoldoutScores, backtest, chances
from relcore.storage.maths.checks import groupings, held_out_check, predictive_check
from relcore.storage.maths.choice import PLAUSIBLE, CandidateModels, Reason, choose, single_age
from relcore.storage.maths.crossing import Crossing, first_fall
from relcore.storage.maths.curves import WHOLE, ReliabilityCurve
from relcore.storage.maths.fitting import CurveFit, bayesian, maximum_likelihood, tails
from relcore.storage.maths.forecast import StockForecast, draws_for, expected_failures, simulate
from relcore.storage.maths.history import Inspections, StoredUnits, join
from relcore.storage.maths.logistic import LogisticFits, regress
from relcore.storage.maths.lots import LotScreening, screen_lots
from relcore.storage.maths.models import AgeingModel
from relcore.storage.maths.modes import Refurbishment, hazard_shares, refurbish
from relcore.storage.maths.no_failures import fit_without_failures, model_without_failures
from relcore.storage.maths.options import StudyOptions
from relcore.storage.maths.product import FEW_FAILURES, Product
from relcore.storage.maths.standing import YEARS_AHEAD, GroupedStock, LotStanding, judge_lots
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
        """The product's name."""
        return self.product.name

    @property
    def requirement(self) -> float | None:
        """The least acceptable reliability, if there is one."""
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
    def stock(self) -> StoredUnits | None:
        """The units in store, with any covariates that they lack filled in."""
        return self.product.stock and self.typical.completed(self.product.stock)

    @property
    def far_age(self) -> float:
        """Where models are compared: the stock's mean age at the horizon, or beyond the tests."""
        horizon = self.settings.horizon_years * self.settings.ages_per_year
        if self.stock:
            return self.stock.mean_age + horizon
        return self.oldest + min(horizon, self.oldest / 2 or horizon)

    def _rng(self, purpose: str) -> np.random.Generator:
        return stream(self.seed, "storage", self.name, purpose)

    def _sampled(
        self,
        model: AgeingModel,
        tests: Inspections,
        purpose: str,
        *,
        brief: bool = False,
        lots: int = 0,
    ) -> CurveFit:
        chains, draws = self.settings.chains, self.settings.draws
        draws = min(draws, max(draws // 4, 2000 // chains)) if brief else draws
        prior, rng = self.settings.prior, self._rng(purpose)
        if model.name == "logistic" or tests.failed.any() or not tests.age.any():
            return bayesian(model, tests, prior, chains=chains, draws=draws, rng=rng, lots=lots)
        return fit_without_failures(
            tests,
            name=model.name,
            lots=lots,
            lot_sd=prior.lot_sd,
            chains=chains,
            draws=draws,
            rng=rng,
        )

    def _logistic_over(self, tests: Inspections) -> AgeingModel:
        return AgeingModel.logistic(self.product.terms, tests, self.settings.prior.terms)

    @cached_property
    def regression(self) -> LogisticFits | None:
        """On the product's own tests alone."""
        return regress(self.product.terms, self.product.own) if len(self.product.own) else None

    @cached_property
    def candidates(self) -> CandidateModels:
        """The four models, by maximum likelihood."""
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
        """Those of the rivals that their AIC does not rule out."""
        return [name for name in self.rivals if self.candidates.gap(name) <= PLAUSIBLE]

    @cached_property
    def choice(self) -> tuple[str, Reason]:
        """The model of the whole unit, and why it was chosen."""
        return choose(
            self.settings.model,
            self.candidates,
            self.product.pool,
            age_prior=AGE in self.settings.prior.terms,
            improved=bool(self.product.pool.shift.any()),
        )

    @cached_property
    def model(self) -> AgeingModel:
        """The chosen model, over the units tested."""
        name, lives = self.choice[0], self.product.lives
        if self.choice[1] == "no failures":
            return model_without_failures(name, lives)
        return self._logistic_over(lives) if name == "logistic" else self.candidates.models[name]

    @cached_property
    def fit(self) -> CurveFit:
        """The Bayesian fit of the whole unit, with all lots and failure modes together."""
        return self._sampled(self.model, self.product.lives, "chains")

    @cached_property
    def curve(self) -> ReliabilityCurve:
        """The curve behind every answer: `fit`, or its counterpart with lots and failure modes."""
        lots, fits = self.product.lot_count, {}
        for mode, product in self.product.modes.items():
            model = replace(self, product=product).model
            fits[mode] = self._sampled(model, product.lives, f"mode {mode}", lots=lots)
        if lots and not fits:
            fits[WHOLE] = self._sampled(self.model, self.product.lives, "lots", lots=lots)
        return ReliabilityCurve(fits or {WHOLE: self.fit}, self.typical)

    def curve_of(self, fit: CurveFit) -> ReliabilityCurve:
        """Return the curve of another fit, for the same typical unit."""
        return ReliabilityCurve.single(fit, self.typical)

    def band(self, ages: ArrayLike) -> pd.DataFrame:
        """Return a typical unit's reliability at these ages, with its interval."""
        return self.curve.band(ages, self.interval)

    @property
    def never_failed(self) -> bool:
        """Whether no test has failed, and no prior on age stands in for failures."""
        return not self.product.lives.failed.any() and AGE not in self.settings.prior.terms

    @cached_property
    def criterion(self) -> Criterion:
        """With no failures an expected value is the prior's, so verdicts go by the bound."""
        lives, stated = self.product.lives, self.settings.confidence
        failures = float(lives.failed @ lives.weight)
        assumed, confidence = AGE in self.settings.prior.terms, stated or tails(self.interval)[1]
        thin = (failures < FEW_FAILURES or single_age(lives)) and not assumed
        return Criterion(
            requirement=self.requirement,
            confidence=confidence,
            by_bound=stated is not None or self.never_failed,
            added_failures=0.5 if self.choice[1] == "no failures" else max(1 - failures / THIN, 0),
            never_failed=self.never_failed,
            oldest=np.inf if assumed else self.oldest * (THIN_REACH if thin else REACH),
            record=best_record(lives, confidence) if thin else None,
        )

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
        """Return the age at which another fit takes a typical unit below the requirement."""
        if self.requirement is None:
            return None
        ages = self.curve_of(fit).crossing_ages(self.requirement, self.search_limit)
        return Crossing.of(ages, self.interval)

    @property
    def search_limit(self) -> float:
        """The greatest age at which a crossing is sought."""
        return max(SEARCH_REACH * self.oldest, 2 * self.far_age)

    @cached_property
    def crossing_ages(self) -> np.ndarray | None:
        """Draws of the typical unit's crossing age. Tests that all passed cannot place it."""
        if self.requirement is None or self.never_failed:
            return None
        return self.curve.crossing_ages(self.requirement, self.search_limit)

    @cached_property
    def crossing(self) -> Crossing | None:
        """The median of those draws, with their interval."""
        ages = self.crossing_ages
        return None if ages is None else Crossing.of(ages, self.interval)

    @cached_property
    def service_life(self) -> Assurance:
        """The standing of a typical new unit, whose `years` are in the unit of age."""
        ages = self.curve.search_ages(self.search_limit)
        return assure(ages, self.curve.at(ages), self.criterion, self.criterion.oldest)

    @cached_property
    def outlook(self) -> StockForecast | None:
        """To the horizon, or over the years of the report's costs if those are more."""
        if self.stock is None:
            return None
        ages = np.arange(self._forecast_years) * self.settings.ages_per_year
        return simulate(self.curve, self.stock, ages, self._rng("forecast"))

    @property
    def _forecast_years(self) -> int:
        return max(self.settings.horizon_years, self.cost_years) + 1

    @property
    def forecast_draws(self) -> int | None:
        """The most posterior draws that the stock's forecast uses."""
        return draws_for(self.stock, self._forecast_years) if self.stock else None

    def _grouped(self, stock: StoredUnits) -> GroupedStock:
        dated = self.requirement is not None and (self.criterion.by_bound or self.product.lots)
        years, most = (
            YEARS_AHEAD if dated else YEARS_AHEAD[:1],
            draws_for(stock, self._forecast_years),
        )
        return GroupedStock.of(self.curve, stock, years, self.settings.ages_per_year, most)

    @cached_property
    def grouped(self) -> GroupedStock | None:
        """The stock by lot or by age, in the same draws as the forecast."""
        return self._grouped(self.stock) if self.stock else None

    @cached_property
    def _sound_now(self) -> np.ndarray:
        """Draws of the stock's reliability, or with no stock of a unit at the oldest age tested."""
        return self.grouped.sound()[0] if self.grouped else self.curve.at(self.oldest)[0]

    @cached_property
    def assurance(self) -> Assurance:
        """The standing of those units."""
        if self.grouped:
            return self.grouped.assurance(self.criterion)
        return assure(np.zeros(1), self._sound_now[None], self.criterion)

    @cached_property
    def tests_needed(self) -> int | None:
        """The further passes that would demonstrate the requirement, where it is in doubt."""
        if self.assurance.shown != "not demonstrated" or self.requirement is None:
            return None
        afresh = success_run(self.requirement, self.criterion.confidence)
        if np.isnan(self.assurance.lower):
            return afresh
        return passes_needed(self._sound_now, self.criterion)

    @cached_property
    def screening(self) -> LotScreening:
        """Each lot's own tests against the rest."""
        own = self.product.own.to_first_failure()
        chance = chances(self.fit, own) if len(own) else np.zeros(0)
        return screen_lots(own, chance, len(self.product.lots))

    @cached_property
    def lots(self) -> list[LotStanding]:
        """Each lot that was tested or is in store."""
        if not self.product.lots:
            return []
        others = self.product.unstocked
        unstocked = self._grouped(self.typical.completed(others)) if others else None
        return judge_lots(
            self.product.lots, self.grouped, unstocked, self.screening, self.criterion
        )

    @cached_property
    def mode_shares(self) -> Mapping[str, np.ndarray]:
        """Draws of each failure mode's share of the hazard at the decisive age."""
        return hazard_shares(self.curve, self.decisive_age) if self.product.modes else {}

    @cached_property
    def refurbishments(self) -> list[Refurbishment]:
        """One for each mode that can be refurbished, and one for all of them together."""
        work = {m: w for m, w in self.settings.refurbish.items() if m in self.product.modes}
        if self.crossing_ages is None or self.requirement is None:
            return []
        priced = self.stock.mean_cost if self.stock and self.stock.priced else None
        return [
            refurbish(
                self.curve,
                each,
                self.crossing_ages,
                requirement=self.requirement,
                limit=self.search_limit,
                unit_cost=self.settings.unit_cost if priced is None else priced,
                interval=self.interval,
            )
            for each in [*({m: w} for m, w in work.items()), *[work] * (len(work) > 1)]
        ]

    @cached_property
    def outlook_by_model(self) -> Mapping[str, np.ndarray]:
        """Each model's expected failed units in each year, with all lots and modes together."""
        if self.stock is None:
            return {}
        ages = np.arange(self.settings.horizon_years + 1) * self.settings.ages_per_year
        fits = {**self.candidates.curves, CONSTANT_RATE: self.constant_rate}
        return {
            name: expected_failures(self.curve_of(fit), self.stock, ages)[:, 0]
            for name, fit in fits.items()
            if fit
        }

    @cached_property
    def stock_crossing(self) -> Crossing | None:
        """Years until the stock's mean reliability is below the requirement, within the horizon."""
        if self.outlook is None or self.stock is None or self.requirement is None:
            return None
        if self.never_failed:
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
        """The best ages for a few round numbers of further tests."""
        # With lots, the range depends on how many lots are tested, which `fit` cannot tell.
        if self.crossing is None or self.crossing.high == 0 or self.product.lots:
            return []
        supply = self.stock
        if supply is None:
            units = self.typical.at(np.linspace(0, self.oldest, information.AGE_BANDS + 1)[1:])
            supply = StoredUnits.untested(units, 1e9)
        totals = information.budgets(self.product.lives.counts.sum())
        return information.plan_tests(self.fit, supply, self.typical.at(self.decisive_age), totals)

    @cached_property
    def checks(self) -> pd.DataFrame | None:
        """The posterior predictive checks of the curve on the product's own tests."""
        own = self.product.own.to_first_failure()
        if not len(own):
            return None
        rng = self._rng("checks")
        return predictive_check(self.curve.fits, own, groupings(own), self.interval, rng)

    @cached_property
    def backtest(self) -> HoldoutScores | None:
        """The scores of fits to the earlier tests, if there are enough."""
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
        """The predecessors' share of the information."""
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
