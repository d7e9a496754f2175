"""What `assess` returns."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from relcore.monitoring.maths.watch import WatchedSeries
from relcore.monitoring.reading.calendar import Calendar
from relcore.monitoring.reporting.words import MonitoringWords
from relcore.monitoring.settings import Settings
from relcore.results import Result


@dataclass(frozen=True, kw_only=True)
class MonitoringResult(Result):
    settings: Settings
    words: MonitoringWords
    calendar: Calendar
    series: WatchedSeries
    series_order: tuple[int, ...]
    """The position among the series of each row of the table `alerts`."""
    compared: tuple[str, ...]
    """Those of aircraft, base and serial that the tables allow to be compared."""
    missing: str
    """A sentence on what the columns that are absent would add, or nothing."""

    def rows(self, key: str) -> pd.DataFrame:
        """A table's rows, of which there are none if the table is absent."""
        return self.tables[key].frame if key in self.tables else pd.DataFrame()

    @property
    def window_start(self) -> int:
        return max(len(self.calendar) - self.settings.window, 0)

    @property
    def window(self) -> str:
        return self.calendar.span(self.window_start)

    @property
    def baseline(self) -> str:
        return self.calendar.span(self.window_start - self.settings.baseline, self.window_start)
