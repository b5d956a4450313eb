import numpy as np
import pytest
from pytest import approx

from support import area, is_closed, volume
from voidfill import Solid, SolidError

WALL = Solid.cuboid((0, 0, 0), (4, 0.25, 3))
WINDOW = Solid.cuboid((1, -1, 1), (3, 1, 2))
CORNERS = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
FACES = [(0, 2, 1), (0, 1, 3), (1, 2, 3), (0, 3, 2)]


@pytest.mark.parametrize(
    ("solid", "expected"),
    [(WALL - WINDOW, (2.5, 25)), (WALL | WINDOW, (6.5, 38)), (WALL & WINDOW, (0.5, 5.5))],
)
def test_operator_gives_a_closed_solid_of_the_right_volume_and_area(solid, expected):
    positions, indices = solid.to_triangles()
    mesh = solid.mesh()
    assert (solid.volume, solid.area) == approx(expected)
    for triangles in (positions[indices], mesh.positions[mesh.indices]):
        assert is_closed(triangles)
        assert (volume(triangles), area(triangles)) == approx(expected)


def test_several_operands():
    door = Solid.cuboid((3.25, 0, 0), (3.75, 0.25, 2))
    assert WALL.subtract(WINDOW, door).volume == approx(2.25)
    assert Solid().unite(WINDOW, door).volume == approx(4.25)
    assert WALL.intersect(WINDOW, door).is_empty


def test_tolerance_decides_whether_a_skin_is_left():
    short = Solid.cuboid((1, 0, 1), (3, 0.249, 2))
    assert (WALL - short).volume == approx(2.502)
    assert WALL.subtract(short, tolerance=0.002).volume == approx(2.5)


def test_empty_result_is_no_error():
    empty = WALL - WALL
    assert (empty.is_empty, empty.volume, empty.bounds, empty.mesh()) == (True, 0, None, None)
    assert empty.to_triangles().indices.shape == (0, 3)


def test_faces_from_lists_and_from_arrays_of_any_layout():
    assert Solid.from_triangles(CORNERS, FACES).volume == approx(1 / 6)
    assert Solid.from_triangles(np.array(CORNERS, "f4", order="F"), np.array(FACES, order="F")).volume == approx(1 / 6)
    assert Solid.from_polygons(CORNERS, iter(np.array(FACES))).volume == approx(1 / 6)


def test_transformed_and_meshed_far_from_zero():
    transform = np.eye(4)
    transform[:3, 3] = (500_000, 6_000_000, 0)
    far = WALL.transformed(transform)
    mesh = far.mesh(origin=far.bounds.min, edges=True)
    assert far.bounds.min == (500_000, 6_000_000, 0)
    assert (mesh.bounds, mesh.edges.shape) == (WALL.bounds, (12, 2))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Solid.from_triangles(CORNERS, FACES[:2]), SolidError, "gap"),
        (lambda: Solid.from_triangles(CORNERS, [(0, 1, 9)]), SolidError, "position 9"),
        (lambda: Solid.from_triangles(CORNERS, [(0, 1, -1)]), ValueError, "indices"),
        (lambda: Solid.from_triangles(CORNERS, [(0, 1, 2.5)]), TypeError, "integers"),
        (lambda: Solid.from_triangles([0, 0, 0], FACES), ValueError, "shape"),
        (lambda: Solid.from_polygons(CORNERS, [(0, 1, -1)]), ValueError, "polygons"),
        (lambda: Solid.cuboid((0, 0, 0), (1, 1, 0)), SolidError, "no volume"),
        (lambda: WALL.subtract(WINDOW, tolerance=0), ValueError, "tolerance"),
        (lambda: WALL.subtract([WINDOW]), TypeError, "not list"),
        (lambda: WALL - 1, TypeError, "unsupported operand"),
        (lambda: WALL.mesh(origin=(1e300, 0, 0)), ValueError, "origin"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
