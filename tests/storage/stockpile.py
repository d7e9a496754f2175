"""Small stockpiles with known truths, and assessments of them."""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy.special import expit

from relcore import read_assessment, storage
from relcore.errors import InputError
from relcore.storage.maths.history import StoredUnits, link_tests
from relcore.storage.maths.product import Product
from relcore.storage.maths.study import Study
from relcore.storage.maths.terms import covariates, parse_terms
from relcore.storage.reading.evidence import options_of
from relcore.storage.settings import Settings

ROOT = Path(__file__).parents[2]
TODAY = dt.date(2026, 12, 31)


def wheels():
    return pd.read_csv(ROOT / "parameters/published/turbine_wheels.csv").drop(columns="product")


def counts(ages, tested, failed, **columns):
    return pd.DataFrame({"age": ages, "tested": tested, "failed": failed, **columns})


def exact(intercept=4.0, slope=-0.2, tested=10**6, **columns):
    """So many tests, so close to the curve, that the coefficients are as good as known."""
    ages = np.arange(1.0, 21)
    failed = np.round(tested * expit(-intercept - slope * ages)).astype(int)
    return counts(ages, tested, failed, **columns)


def tested_once(rng, size, intercept=4.0, slope=-0.2):
    age = rng.uniform(0, 20, size).round(2)
    return counts(age, 1, (rng.random(size) > expit(intercept + slope * age)).astype(int))


def retested(rng, units, shape=2.0, scale=23.0, gap=2.0, end=16.0):
    """Weibull lives, tested about every `gap` years until they fail and are removed."""
    life = scale * rng.weibull(shape, units)
    ages = np.cumsum(rng.uniform(0.7 * gap, 1.3 * gap, (units, int(2 * end / gap))), axis=1).round(
        2
    )
    since = np.column_stack([np.zeros(units), ages[:, :-1]])
    unit, visit = np.nonzero((ages <= end) & (since < life[:, None]))
    age = ages[unit, visit]
    return counts(age, 1, (age >= life[unit]).astype(int), serial=[f"S{u}" for u in unit])


def dated(records, rng, years=12):
    """The same tests, made on days spread over the last `years` years."""
    tested = pd.Timestamp(TODAY) - pd.to_timedelta(rng.integers(0, years * 365, len(records)), "D")
    delivered = tested - pd.to_timedelta((records["age"].to_numpy() * 365.25).round(), "D")
    return records.drop(columns="age").assign(delivery_date=delivered, test_date=tested)


def write(folder, records, inventory=None, *, top=None, **settings):
    section = {"age_unit": "years", "draws": 500, **settings}
    for key, table in {"records": records, "inventory": inventory}.items():
        if table is not None:
            text = table if isinstance(table, str) else table.to_csv(index=False)
            (folder / f"{key}.csv").write_text(text, encoding="utf-8")
            section[key] = f"{key}.csv"
    whole = {"program": "Notional", "period": "2026-Q4", **(top or {}), "storage": section}
    path = folder / "assessment.yml"
    path.write_text(yaml.safe_dump(whole), encoding="utf-8")
    return path


def assessed(folder, records, inventory=None, **settings):
    return storage.assess(read_assessment(write(folder, records, inventory, **settings)))


def rows(result, key, **where):
    frame = result.tables[key].frame
    for column, value in where.items():
        frame = frame[frame[column] == value]
    return frame.reset_index(drop=True)


def reliability(result, age, fit="bayes", **where):
    curve = rows(result, "curve", fit=fit, **where)
    return np.interp(age, curve["age"], curve["reliability"])


def warned(result, *words):
    return [w for w in result.warnings if all(word in w.text for word in words)]


def studied(records, stock_ages=None, quantity=1.0, seed=1, **settings):
    """One product's study with no files, for simulations that need many."""
    settings = Settings(records="unused", **{"age_unit": "years", "draws": 500, **settings})
    terms, stock = parse_terms(settings.terms), None
    if stock_ages is not None:
        at, ones = pd.DataFrame({"age": stock_ages}, dtype=float), np.ones(len(stock_ages))
        stock = StoredUnits(at, at * np.nan, quantity * ones, np.nan * ones, ones < 0)
    product = Product("Missile", terms, link_tests(records, covariates(terms)), stock=stock)
    return Study(product, options_of(settings, "Missile"), seed, 0.8, TODAY, 5)


def in_lots(rng, count, sd, tested=12, ages=(4, 8, 12, 16), intercept=4.0, slope=-0.13):
    """Tests of lots whose effects are normal, and those effects."""
    effects = rng.normal(0, sd, count)
    lot, age = np.repeat(np.arange(count), len(ages)), np.tile(ages, count)
    failed = rng.binomial(tested, expit(-(intercept + slope * age + effects[lot])))
    return counts(age, tested, failed, lot=[f"L{each:02}" for each in lot]), effects


def refusal(folder, records, inventory=None, **settings):
    with pytest.raises(InputError) as caught:
        assessed(folder, records, inventory, **settings)
    return str(caught.value)


def headline(result, key):
    return next((each for each in result.headlines if each.key == key), None)
