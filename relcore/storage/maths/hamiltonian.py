"""Hamiltonian Monte Carlo, for the posteriors that a single t distribution cannot cover."""

import numpy as np

from relcore.storage.maths.posterior import CoefficientPosterior

WARM_UP, RESHAPED_AT = 400, 250
TARGET_ACCEPTANCE = 0.85
PATH_LENGTH = 3.5
MOST_LEAPS = 24


def hamiltonian_chains(
    posterior: CoefficientPosterior,
    starts: np.ndarray,
    covariance: np.ndarray,
    draws: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """Return draws by chain, from leapfrog paths of random length (Neal, 2011).

    The chains move together, in coordinates whitened by `covariance`, and then by the warm-up's.
    """
    root = np.linalg.cholesky(covariance)
    points, heights = starts.copy(), posterior(starts)
    forces = posterior.gradients(points) @ root
    kept = np.empty((len(points), WARM_UP + draws, points.shape[1]))
    stride = 0.4
    for step in range(WARM_UP + draws):
        if step == RESHAPED_AT:
            seen = kept[:, step // 5 : step].reshape(-1, points.shape[1])
            trust = len(seen) / (len(seen) + 3 * points.shape[1])
            root = np.linalg.cholesky(trust * np.cov(seen.T) + (1 - trust) * covariance)
            forces = posterior.gradients(points) @ root
        momentum = rng.standard_normal(points.shape)
        energy = heights - (momentum**2).sum(axis=1) / 2
        leaps = 1 + int(rng.random() * min(PATH_LENGTH / stride, MOST_LEAPS))
        moved, force = points, forces
        with np.errstate(all="ignore"):
            for _ in range(leaps):
                momentum = momentum + stride / 2 * force
                moved = moved + stride * momentum @ root.T
                force = posterior.gradients(moved) @ root
                momentum = momentum + stride / 2 * force
            reached = posterior(moved)
            gain = reached - (momentum**2).sum(axis=1) / 2 - energy
            chance = np.nan_to_num(np.exp(np.minimum(gain, 0)))
        accept = rng.random(len(points)) < chance
        points[accept], heights[accept] = moved[accept], reached[accept]
        forces[accept] = force[accept]
        kept[:, step] = points
        if step < WARM_UP:
            # A step size rounded to a few digits keeps rounding errors from steering the chain.
            change = (chance.mean() - TARGET_ACCEPTANCE) * 2 / np.sqrt(step % RESHAPED_AT + 10)
            stride = max(round(float(stride * np.exp(change)), 3), 0.02)
    return kept[:, WARM_UP:]
