import numpy as np
from scipy.special import ndtri

from relcore.uncertainty.maths.scores import normal_scores
from relcore.uncertainty.maths.sobol import BITS


def test_scores_match_scipy_for_every_level_that_a_sobol_point_can_take():
    tail = np.geomspace(2.0 ** -(BITS + 1), 0.5, 200_000)
    levels = np.concatenate([tail, 1 - tail, np.arange(1, 2**17) / 2**17])
    np.testing.assert_allclose(normal_scores(levels), ndtri(levels), rtol=0, atol=2e-7)
