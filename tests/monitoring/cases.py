"""Notional fleets with no noise, whose answers can be worked out by hand."""

import pandas as pd

MONTHS = pd.period_range("2024-01", "2026-12", freq="M")


def even_fleet(monthly, months=MONTHS):
    """Four aircraft that fly 250 hours a month each, and share each part's monthly removals.

    `monthly` gives each part one count, or one for each month. Every estimate is 10 a month.
    """
    counts = pd.DataFrame(monthly, months).stack()
    month, part = zip(*counts.index.repeat(counts), strict=True)
    turn = pd.Series(range(len(part)))
    log = {
        "work_order": turn,
        "part": part,
        "date": pd.PeriodIndex(month).start_time + pd.to_timedelta(turn % 28, "D"),
        "aircraft": [f"N{number % 4}" for number in pd.Series(part).groupby(list(part)).cumcount()],
    }
    flying = [(str(month), f"N{number}", 250) for month in months for number in range(4)]
    parts = {"part": list(monthly), "category": "Fuel", "mtbf_estimate": 100, "cost": 1000}
    return {
        "parts": pd.DataFrame(parts).assign(turnaround_days=36.525),
        "flying": pd.DataFrame(flying, columns=["period", "aircraft", "hours"]),
        "removals": pd.DataFrame(log),
    }


def actions(*rows):
    return pd.DataFrame(rows, columns=["part", "date", "status", "rate_factor", "cost"])


def row(result, table, name, key="part"):
    return result.rows(table).set_index(key).loc[name]


def said(result):
    return " ".join(warning.text for warning in result.warnings)
