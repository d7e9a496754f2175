import numpy as np
import pytest
from pytest import approx

from relcore.components.maths.counts import Counts
from relcore.components.maths.totals import GammaMixture

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("costs", "means"), [([], []), ([2e7], [0.003]), ([2e6], [0.05]), ([2e7, 1e6], [0.003, 0.04])]
)
def test_a_total_with_rare_dear_parts_agrees_with_drawing_every_part(costs, means):
    rng = np.random.default_rng(1)
    cost = np.append(rng.uniform(500, 2000, 40), costs)
    mean = np.append(rng.uniform(0.5, 3, 40), means)
    shared = rng.gamma(100, 0.01, (100_000, 1))
    drawn = rng.poisson(shared * rng.gamma(5, mean / 5, (100_000, len(mean)))) @ cost

    total = GammaMixture.of(Counts(mean[None], np.full((1, len(mean)), 5.0)), cost, 0.01)

    levels = [0.1, 0.5, 0.9]
    assert [total.quantile(level) for level in levels] == approx(
        np.quantile(drawn, levels), rel=0.01
    )
    centre = total.shape * total.scale
    variance = cost**2 @ (mean + 1.01 * mean**2 / 5) + 0.01 * (cost @ mean) ** 2
    assert total.weight @ centre == approx(cost @ mean)
    assert total.weight @ (centre * (centre + total.scale)) == approx(variance + (cost @ mean) ** 2)
