import numpy as np
import pytest

from pmd.solvers.mip.matrix import MatrixBuilder
from pmd.solvers.one_day.mip.bands import Banded


@pytest.fixture
def matrix():
    """Maximise 3x + 5y with x <= 4, y <= 6 and 3x + 2y <= 18: 36, at a price of 1."""
    builder = MatrixBuilder()
    columns = builder.columns([4, 6], gain=[3, 5])
    builder.add(builder.rows([18]), columns, [3, 2])
    return builder.build()


def test_the_right_duals_give_the_optimum(matrix):
    assert matrix.bound_from(np.array([1.0])) == pytest.approx(36)


@pytest.mark.parametrize(("dual", "bound"), [(-2, 42), (0, 42), (0.5, 39), (10, 180)])
def test_any_duals_give_a_bound(matrix, dual, bound):
    assert matrix.bound_from(np.array([float(dual)])) == pytest.approx(bound)


def test_a_band_moves_its_columns_in_proportion_and_keeps_the_rows():
    builder = MatrixBuilder()
    columns = builder.columns([3, 6, 5], lower=[1, 0, 0], gain=[4, 8, 1])
    builder.add(builder.rows([18]), columns, [2, 6, 1])
    banded = Banded(builder.build(), np.array([0, 0]))
    assert banded.matrix.upper.tolist() == [8, 5]
    assert banded.matrix.gain.tolist() == [7, 1]
    assert banded.matrix.coefficient.tolist() == [5, 1]
    assert banded.matrix.limit.tolist() == [16]
    assert banded.spread(np.array([4.0, 2.0])).tolist() == [2, 3, 2]
