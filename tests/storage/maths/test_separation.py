import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from relcore.storage.maths.separation import separating_columns


def separated(failed, *columns):
    failed = np.asarray(failed, dtype=float)
    matrix = np.column_stack([np.ones(len(failed)), *columns])
    return separating_columns(matrix, np.ones(len(failed)), failed)


@settings(derandomize=True, deadline=None, database=None, max_examples=80)
@given(st.lists(st.tuples(st.integers(0, 6), st.booleans()), min_size=2, max_size=8))
def test_one_covariate_separates_when_the_results_do_not_overlap(tests):
    tests = [*tests, (2, True), (3, False)]
    failures, passes = ([x for x, failed in tests if failed == side] for side in (True, False))
    apart = max(failures) <= min(passes) or max(passes) <= min(failures)
    assert separated([f for _, f in tests], [x for x, _ in tests]) == [1] * apart


def test_each_cause_is_named_among_many_rows_and_no_other():
    rng = np.random.default_rng(1)
    site, failed = rng.integers(0, 4, 20_000), rng.random(20_000) < 0.1
    columns = [rng.normal(size=20_000), site == 1, site == 2, site == 3]
    failed[site == 1], failed[site == 3] = False, True
    assert separated(failed, *columns) == [2, 4]
    failed[np.flatnonzero(site == 1)[77]] = True
    assert separated(failed, *columns) == [4]
