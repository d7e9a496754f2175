"""statsforecast's simple methods, for forecasts.py: python forecast_peers.py RATES.npy OUT.npz.

This imports nothing of relcore's, since statsforecast may need an environment of its own.
RATES is origins by periods by parts, with NaN where a part did not run or the period is to come.
"""

import sys
import warnings

import numpy as np
from statsforecast import models

METHODS = {
    "historic average": models.HistoricAverage(),
    "naive": models.Naive(),
    "exponential smoothing, 0.2": models.SimpleExponentialSmoothing(0.2),
    "exponential smoothing, fitted": models.SimpleExponentialSmoothingOptimized(),
    "Croston": models.CrostonClassic(),
    "Croston, SBA": models.CrostonSBA(),
    "TSB": models.TSB(0.2, 0.2),
    "ADIDA": models.ADIDA(),
    "IMAPA": models.IMAPA(),
}


def forecast(model: object, series: np.ndarray) -> float:
    series = series[~np.isnan(series)]
    if len(series) < 2 or not series.any():
        return series.mean() if len(series) else np.nan
    return model.forecast(series, h=1)["mean"][0]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    rates = np.load(sys.argv[1])
    found = {
        name: [[forecast(model, series) for series in origin.T] for origin in rates]
        for name, model in METHODS.items()
    }
    np.savez(sys.argv[2], **found)
