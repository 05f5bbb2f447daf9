import numpy as np
import pytest
from geopy.distance import geodesic

from toplanner.travel.straight import geodesic_km, most_central, projected_km


@pytest.mark.parametrize("centre", [(41.9, 12.5), (0, 0), (-17, 180), (89.5, 30), (-60, -179.9)])
@pytest.mark.parametrize("spread", [1e-5, 0.05, 1.5, 90])
def test_geodesic_matrix_agrees_with_geopy_to_a_millimetre(centre, spread):
    points = centre + np.random.default_rng(0).uniform(-spread, spread, (36, 2))
    points = np.column_stack([points[:, 0].clip(-90, 90), (points[:, 1] + 180) % 360 - 180])
    matrix = geodesic_km(points)
    rows = [0, 17, 35]
    expected = [[geodesic(points[row], other).km for other in points] for row in rows]
    assert np.abs(matrix[rows] - expected).max() < 1e-6
    assert (matrix == matrix.T).all()


def test_antipodes_and_twins():
    matrix = geodesic_km(np.array([(0, 0), (0, 180), (0, 0)], float))
    assert matrix[0] == pytest.approx([0, geodesic((0, 0), (0, 180)).km, 0], abs=1e-6)


def test_the_local_projection_works_across_the_date_line():
    points = np.array([(-17, 179.99), (-17, -179.99), (-17.01, 180)])
    assert projected_km(points) == pytest.approx(geodesic_km(points), abs=1e-4)
    assert most_central(points, planar=False) == 2
