import pytest
from pytest import approx

import voidfill
from support import (
    FLOOR,
    GROSS_VOLUME,
    LEFT_OPENING,
    LEFT_WINDOW,
    NET_VOLUME,
    NORTH_WALL,
    RIGHT_OPENING,
    RIGHT_WINDOW,
    WEST_WALL,
    corners,
    volume,
    wall_with,
)
from voidfill import Filter, Limits


def drawn(scene):
    return [element.step_id for element in scene.elements if element.instances]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"include": "IfcWall"}, [NORTH_WALL, WEST_WALL]),
        ({"include": {"ifcwall", "IfcSlab"}}, [NORTH_WALL, WEST_WALL, FLOOR]),
        ({"include": ["IfcWall", Filter.attribute("Name", "N*", "Floor")]}, [NORTH_WALL]),
        ({"include": Filter.attribute("Name", "North*", descendants=True)}, [NORTH_WALL, LEFT_WINDOW, RIGHT_WINDOW]),
        ({"include": Filter.layers("A-*")}, [WEST_WALL]),
        ({"exclude": [Filter.classes("IfcWall", "IfcWindow")]}, [FLOOR]),
        ({"exclude": ["IfcWall", "IfcWindow"], "openings": True}, [LEFT_OPENING, RIGHT_OPENING, FLOOR]),
    ],
)
def test_filters(options, expected):
    model = voidfill.open(wall_with("#300=IFCPRESENTATIONLAYERASSIGNMENT('A-WALL',$,(#92),$);"))
    assert drawn(model.scene(**options)) == expected


def test_uncut(wall):
    assert volume(corners(wall.scene(subtract_openings=False).element(NORTH_WALL))) == approx(GROSS_VOLUME)


def test_edges(wall):
    counts = [len(wall.scene(edges=edges).element(FLOOR).instances[0].mesh.edges) for edges in (False, True)]
    assert counts == [0, 12]


def test_layers_add_up_to_the_wall(wall):
    north = wall.scene(layers=True).element(NORTH_WALL)
    assert [(i.layer, i.material.name) for i in north.instances] == [(0, "Plaster"), (1, "Insulation"), (2, "Brick")]
    assert volume(corners(north)) == approx(NET_VOLUME)


def test_origin_offset_and_rotation(wall):
    assert wall.scene(origin=(1, 2, 3), offset=[1, 1, 1]).origin == (0, 1, 2)
    assert wall.scene(origin="center-of-geometry").origin == approx((1.505, -0.405, 1.175))
    assert wall.scene(rotation=(0, 0, 1, 0)).bounds.min == approx((-3.4, -0.39, -0.25))


def test_finer_chords_give_more_triangles(house):
    def triangles(**options):
        return sum(len(mesh.indices) for mesh in house.scene(**options).meshes)

    assert triangles(circle_segments=6) < triangles() < triangles(linear_deflection=1e-4)
    assert triangles() < triangles(angular_deflection=0.05)


@pytest.mark.parametrize("name", voidfill.Options.__annotations__)
def test_each_declared_option_is_read_and_its_type_checked(wall, name):
    with pytest.raises(TypeError, match=f"^{name}"):
        wall.scene(**{name: object()})


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"tolerence": 1}, TypeError, "unexpected keyword argument 'tolerence'"),
        ({"edges": "no"}, TypeError, "edges"),
        ({"progress": 1}, TypeError, "progress"),
        ({"cancel": True}, TypeError, "cancel"),
        ({"include": Filter.classes(["IfcWall"])}, TypeError, "include"),
        ({"tolerance": -1}, ValueError, "tolerance is out of range"),
        ({"circle_segments": -1}, ValueError, "circle_segments is out of range"),
        ({"offset": (1, 2)}, ValueError, "offset"),
        ({"frame": "moon"}, ValueError, "'world', 'site', 'building'"),
        ({"include": "IfcWal"}, ValueError, "did you mean IfcWall"),
        ({"exclude": Filter.attribute("Nmae", "*")}, ValueError, "did you mean Name"),
        ({"limits": Limits(time=-1)}, ValueError, "limits.time"),
        ({"limits": Limits(scene_bytes=10)}, voidfill.LimitError, "10 bytes"),
        ({"limits": Limits(time=0)}, voidfill.LimitError, "0 seconds"),
    ],
)
def test_bad_option_raises_and_the_next_call_works(wall, options, error, message):
    with pytest.raises(error, match=message):
        wall.scene(**options)
    assert wall.scene().report.elements == 5


def test_each_call_that_passes_its_limit_raises(wall):
    def stream(**options):
        return list(wall.stream(**options))

    north = wall.product(NORTH_WALL)
    for call in (wall.scene, stream, wall.edit, wall.check, wall.quantities, wall.write_back, north.mesh, north.body):
        with pytest.raises(voidfill.LimitError, match="1 steps"):
            call(limits=Limits(work=1))


def test_item_past_the_triangle_limit_is_left_out_with_a_warning(wall):
    codes = {(each.code, each.severity) for each in wall.scene(limits=Limits(triangles=4)).report.diagnostics}
    assert codes == {("limit-exceeded", "warning")}
