import numpy as np
from scipy.stats import qmc

from relcore.uncertainty.maths.sobol import KEPT_DIMENSIONS, Sobol, directions, scipy_directions


def test_the_direction_numbers_are_scipys():
    np.testing.assert_array_equal(
        directions(KEPT_DIMENSIONS), scipy_directions(KEPT_DIMENSIONS, 18)
    )


def test_scrambling_keeps_the_points_as_even_as_scipys():
    points = Sobol(6, np.random.default_rng(1)).points(0, 1024)
    assert (np.sort((points * 1024).astype(int)) == np.arange(1024)).all()
    assert (np.histogram2d(*points[:2], bins=32, range=[(0, 1)] * 2)[0] == 1).all()
    assert qmc.discrepancy(points.T) < 1.3 * qmc.discrepancy(qmc.Sobol(6, seed=1).random(1024))


def test_chunks_continue_the_sequence():
    sobol = Sobol(5, np.random.default_rng(1))
    chunks = [sobol.points(start, min(64, 230 - start)) for start in range(0, 230, 64)]
    np.testing.assert_array_equal(np.hstack(chunks), sobol.points(0, 230))
