import numpy as np
import pytest
from arviz_stats.base import array_stats
from pytest import approx
from scipy.special import expit, log_expit

from relcore.storage.maths.fitting import posterior_of
from relcore.storage.maths.hamiltonian import hamiltonian_chains
from relcore.storage.maths.sampler import MarkovChains
from tests.storage import stockpile
from tests.storage.stockpile import assessed, counts, rows, studied, warned, wheels

# Notional: three failures in 1,500 tests, all at old ages, so the posterior is skewed.
SPARSE = counts(
    [1, 3, 5, 7, 9, 11, 13, 15, 17],
    [250, 300, 300, 280, 200, 100, 45, 20, 5],
    [0, 0, 0, 0, 1, 0, 1, 0, 1],
)


def quadrature(data, log_prior):
    """Intercept, slope and posterior mass on a fine grid."""
    mean = np.average(data["age"], weights=data["tested"])
    sd = np.average((data["age"] - mean) ** 2, weights=data["tested"]) ** 0.5
    centre, scaled = np.meshgrid(np.linspace(2, 22, 500), np.linspace(-8, 2, 500))
    slope, intercept = scaled / sd, centre - scaled / sd * mean
    log_mass = log_prior(centre, scaled, intercept, slope)
    for age, tested, failed in data.itertuples(index=False):
        eta = intercept + slope * age
        log_mass = log_mass + (tested - failed) * log_expit(eta) + failed * log_expit(-eta)
    mass = np.exp(log_mass - log_mass.max()).ravel()
    return intercept.ravel(), slope.ravel(), mass / mass.sum()


def default_prior(centre, scaled, intercept, slope):
    return -((centre / 10) ** 2 + (scaled / 2.5) ** 2) / 2


def stated_prior(centre, scaled, intercept, slope):
    return -(((intercept - 8) / 1.5) ** 2 + ((slope + 0.2) / 0.1) ** 2) / 2


STATED = {"terms": {"intercept": {"mean": 8, "sd": 1.5}, "age": {"mean": -0.2, "sd": 0.1}}}


@pytest.mark.parametrize(("log_prior", "prior"), [(default_prior, {}), (stated_prior, STATED)])
def test_posterior_matches_quadrature_with_three_failures(log_prior, prior):
    study = studied(SPARSE, draws=10_000, prior=prior, requirement=0.9)
    intercept, slope, mass = quadrature(SPARSE, log_prior)
    found = study.fit.coefficients(0.8).to_dict("records")
    for row, values in zip(found, (intercept, slope), strict=True):
        mean = mass @ values
        sd = (mass @ (values - mean) ** 2) ** 0.5
        ends = np.quantile(values, [0.1, 0.9], weights=mass, method="inverted_cdf")
        assert row["estimate"] == approx(mean, abs=0.025 * sd)
        assert row["std_error"] == approx(sd, rel=0.02)
        assert [row["low"], row["high"]] == approx(ends, abs=0.06 * sd)
    curve = study.fit.band(study.typical.at(20), 0.8)
    assert curve["reliability"][0] == approx(mass @ expit(intercept + 20 * slope), abs=0.005)
    crossing = np.where(slope < 0, (np.log(9) - intercept) / slope, np.inf)
    ends = np.quantile(crossing, [0.5, 0.1, 0.9], weights=mass, method="inverted_cdf")
    assert study.crossing.ends() == approx(ends, rel=0.015)


def test_hamiltonian_chains_match_quadrature():
    study = studied(SPARSE)
    model, tests = study.fit.model, study.product.lives
    posterior = posterior_of(model, tests, study.settings.prior)
    mode, covariance = posterior.peak(model.start(tests))
    rng = np.random.default_rng(1)
    draws = hamiltonian_chains(posterior, np.tile(mode, (32, 1)), covariance, 400, rng)
    _, slope, mass = quadrature(SPARSE, default_prior)
    found = model.own_units(draws)[..., 1]
    assert found.mean() == approx(mass @ slope, rel=0.02)
    assert found.var() == approx(mass @ slope**2 - (mass @ slope) ** 2, rel=0.08)


def test_many_sparse_sites_still_converge():
    rng = np.random.default_rng(5)
    sites = np.repeat([f"Site {number}" for number in range(45)], 2)
    data = counts([5, 15] * 45, 12, rng.binomial(12, [0.01, 0.05] * 45), site=sites)
    chains = studied(data, terms=["age", "site"], draws=600, chains=8).fit.chains
    assert (chains.sampler, chains.converged) == ("Hamiltonian", True)


def test_chains_that_disagree_have_not_converged():
    draws = np.random.default_rng(1).normal(size=(4, 1000, 1))
    assert MarkovChains(draws, "", np.eye(1)).converged
    draws[0] += 0.6
    assert not MarkovChains(draws, "", np.eye(1)).converged


def test_short_chains_are_reported(tmp_path):
    result = assessed(tmp_path, wheels(), age_unit="hours", draws=20)
    assert warned(result, "not converged", "R-hat")[0].serious
    assert not rows(result, "products")["converged"][0]


def test_intervals_cover_four_times_in_five():
    """The curve, the crossing age and the count of failed units, over simulated stockpiles."""
    rng, ages, runs = np.random.default_rng(2026), np.array([4.0, 8.0, 12.0]), 300
    hits = []
    for seed in range(runs):
        tested = np.full(10, 60)
        failed = rng.binomial(tested, expit(-4 + 0.2 * np.arange(1, 20, 2)))
        data = counts(np.arange(1, 20, 2), tested, failed)
        study = studied(
            data,
            ages,
            300,
            seed,
            requirement=0.9,
            chains=2,
            draws=390,
            horizon_years=5,
            model="logistic",
        )
        curve = study.fit.band(study.typical.at(15), 0.8).iloc[0]
        low, high = np.quantile(study.outlook.failed[5], [0.1, 0.9], method="inverted_cdf")
        hits.append(
            [
                curve["low"] <= expit(4 - 0.2 * 15) <= curve["high"],
                study.crossing.low <= (4 - np.log(9)) / 0.2 <= study.crossing.high,
                low <= rng.binomial(300, expit(-4 + 0.2 * (ages + 5))).sum() <= high,
            ]
        )
    # 2.5 standard errors of a share of 300.
    assert np.mean(hits, axis=0) == approx([0.8] * 3, abs=0.058)


def test_large_samples_agree_with_the_classical_fit():
    study = studied(stockpile.tested_once(np.random.default_rng(6), 5000))
    bayes, classical = (fit.coefficients(0.8) for fit in (study.fit, study.regression.classical))
    assert bayes["estimate"].tolist() == approx(classical["estimate"].tolist(), rel=0.005)
    assert bayes["std_error"].tolist() == approx(classical["std_error"].tolist(), rel=0.06)


def test_diagnostics_are_those_of_arviz_with_its_own_ranking():
    rng = np.random.default_rng(5)
    draws = rng.exponential(size=(4, 200, 2)).repeat(3, axis=1).astype(np.float32).astype(float)
    draws[0, :, 1] *= 2
    chains, axes = MarkovChains(draws, "", np.eye(2)), {"chain_axis": 0, "draw_axis": 1}
    assert chains.r_hat == approx(array_stats.rhat(draws, **axes))
    assert chains.effective == approx(array_stats.ess(draws, **axes))
    tail = array_stats.ess(draws, method="tail", prob=(0.05, 0.95), **axes)
    assert chains.effective_tail == approx(tail)
