import json
import os
import struct
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

import voidfill
from support import (
    FLOOR,
    FOOTPRINT,
    HOUSE,
    LEFT_OPENING,
    LEFT_WINDOW,
    NET_VOLUME,
    NORTH_WALL,
    PROJECT,
    RIGHT_OPENING,
    RIGHT_WINDOW,
    STOREY,
    WALL,
    WEST_WALL,
    area,
    corners,
    is_closed,
    volume,
    wall_with,
)


def test_cut_wall_is_closed_and_has_the_volume_and_area_that_its_holes_leave(wall):
    scene = wall.scene()
    cut = corners(scene.element(NORTH_WALL))
    sides = (3.4 + 3.79 + 0.39 + 0.39 * 2**0.5) * 2.6
    assert is_closed(cut)
    assert volume(cut) == approx(NET_VOLUME)
    assert area(cut) == approx(2 * FOOTPRINT + sides + 2 * (4.6 * 0.39 - 2 * 1.3))
    assert (scene.report.openings_cut, scene.report.fillers_placed, scene.report.cuts.polygon) == (2, 2, 1)
    assert scene.element(NORTH_WALL).kernel == "polygon"


def test_transform_takes_a_column_to_the_world(wall):
    west = wall.scene().element(WEST_WALL)
    points = corners(west).reshape(-1, 3)
    expected = np.array([[-0.39, -1.2, 0], [0, 0.39, 2.6]])
    assert np.array([points.min(0), points.max(0)]) == approx(expected, abs=1e-6)
    assert np.array(west.bounds) == approx(expected, abs=1e-6)
    assert west.transform @ (1, 0, 0, 1) == approx((0, -0.2, 0, 1))


def test_repeated_geometry_is_one_object(house):
    scene = house.scene()
    instances = [instance for element in scene.elements for instance in element.instances]
    assert len(scene.meshes) == len({id(instance.mesh) for instance in instances}) < len(instances)
    assert all(scene.meshes[instance.mesh_index] is instance.mesh for instance in instances)
    assert all(scene.materials[instance.material_index] is instance.material for instance in instances)


def test_material(wall):
    (glass,) = [material for material in wall.scene().materials if material.name == "Glass"]
    assert glass.color == approx((0.45, 0.66, 0.8, 0.4))
    assert glass.linear_color[2:] == approx((0.6038, 0.4), abs=1e-4)


def test_element_by_either_id(wall):
    scene = wall.scene()
    north = scene.element(np.int64(NORTH_WALL))
    assert (north.ifc_class, north.name, north.parent) == ("IfcWall", "North wall", STOREY)
    assert scene.element(north.global_id) is north
    for missing in (LEFT_OPENING, "none"):
        with pytest.raises(KeyError):
            scene.element(missing)
    with pytest.raises(TypeError, match="the id"):
        scene.element(1.5)


def test_tree_and_links(wall):
    scene = wall.scene()
    assert scene.roots == (scene.element(PROJECT),)
    assert scene.children(scene.element(STOREY)) == scene.children(STOREY)
    assert [child.step_id for child in scene.children(STOREY)] == [
        NORTH_WALL,
        WEST_WALL,
        LEFT_WINDOW,
        RIGHT_WINDOW,
        FLOOR,
    ]
    assert [link.step_id for link in scene.element(NORTH_WALL).openings] == [LEFT_OPENING, RIGHT_OPENING]
    filling = scene.element(LEFT_WINDOW).filling
    assert (filling.opening.step_id, filling.host.step_id) == (LEFT_OPENING, NORTH_WALL)
    assert filling.transform == approx(np.eye(4))


def test_map(wall):
    assert (wall.scene().to_map, wall.scene().map_conversion) == (None, None)
    records = "#300=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,$);#301=IFCMAPCONVERSION(#11,#300,500.,600.,7.,0.,1.,1.);"
    scene = voidfill.open(wall_with(records)).scene()
    assert (scene.map_conversion.crs, scene.map_conversion.eastings) == ("EPSG:25832", 500)
    assert scene.to_map @ (1, 0, 0, 1) == approx((500, 601, 7, 1))


def test_fault_in_the_file_is_a_diagnostic():
    scene = voidfill.open(WALL.read_bytes().replace(b"SOLID(#87,", b"SOLID(#999,")).scene()
    (diagnostic,) = scene.report.diagnostics
    assert (diagnostic.code, diagnostic.severity, diagnostic.step_id) == ("dangling-reference", "warning", WEST_WALL)
    assert scene.element(WEST_WALL).diagnostics == (diagnostic,)


def test_ray_meets_the_wall_or_passes_through_its_hole(wall):
    scene = wall.scene(exclude="IfcWindow")
    hit = scene.pick((1.75, 5, 1.5), np.array([0, -2, 0]))
    assert hit.element is scene.element(NORTH_WALL)
    assert (*hit.point, *hit.normal, hit.distance) == approx((1.75, 0.39, 1.5, 0, 1, 0, 4.61), abs=1e-6)
    assert scene.pick((1, 5, 1.5), (0, -1, 0)) is None
    for origin, direction in [((0, 0), (0, 0, 1)), ((0, 0, np.nan), (0, 0, 1)), ((0, 0, 0), (0, 0, 0))]:
        with pytest.raises(ValueError, match=r"origin|direction"):
            scene.pick(origin, direction)


def test_level_section_through_the_windows_leaves_three_piers(wall):
    north = wall.scene().section(height=1.5).elements[0]
    (part,) = north.parts
    assert (north.step_id, len(part.rings), part.lines) == (NORTH_WALL, 3, ())
    assert north.area == approx(FOOTPRINT - 2 * 0.39)
    assert area(np.pad(part.points, ((0, 0), (0, 1)))[part.indices]) == approx(part.area)


def test_upright_section(wall):
    section = wall.scene().section(point=(1.75, 0, 0), normal=(1, 0, 0))
    assert section.elements[0].area == approx(0.39 * 2.6)
    assert section.transform @ (1, 2, 0, 1) == approx((1.75, 1, 2, 1))
    with pytest.raises(TypeError, match="either a height"):
        wall.scene().section(height=1, normal=(0, 0, 1))
    with pytest.raises(ValueError, match="normal is zero"):
        wall.scene().section(point=(0, 0, 0), normal=(0, 0, 0))


def test_plans(house, tmp_path):
    scene = house.scene()
    assert scene.plans(section_height=1).heights == approx((1, 3.8))
    scene.plans().write(tmp_path / "plans.svg")
    assert ElementTree.parse(tmp_path / "plans.svg").getroot().tag.endswith("svg")
    with pytest.raises(voidfill.LimitError):
        scene.plans(limits=voidfill.Limits(work=1))
    with pytest.raises(ValueError, match="section height"):
        scene.plans(section_height=np.inf)


def test_glb_and_gltf_name_their_nodes_as_asked(wall):
    scene = wall.scene()
    glb = scene.to_glb(names="name")
    magic, _, length, json_length = struct.unpack_from("<4sIII", glb)
    assert (magic, length) == (b"glTF", len(glb))
    for text in (glb[20 : 20 + json_length], scene.to_gltf(names="name")):
        assert "North wall" in [node.get("name") for node in json.loads(text)["nodes"]]


def test_each_gltf_flag_changes_the_output_in_its_own_way():
    scene = voidfill.open(HOUSE.read_bytes().replace(b"$,.METRE.", b".DECI.,.METRE.")).scene()
    flags = set(voidfill.GltfOptions.__annotations__) - {"names"}
    outputs = {scene.to_glb(**{flag: flag != "normals"}) for flag in flags} | {scene.to_glb()}
    assert len(outputs) == len(flags) + 1
    with pytest.raises(TypeError, match="'colour'"):
        scene.to_glb(colour=True)


def test_write_takes_the_format_from_the_path(wall, tmp_path):
    scene = wall.scene()
    scene.write(tmp_path / "a.GLB", merge=True)
    scene.write(str(tmp_path / "a.gltf"))
    assert (tmp_path / "a.GLB").read_bytes() == scene.to_glb(merge=True)
    assert (tmp_path / "a.gltf").read_text() == scene.to_gltf()
    with pytest.raises(ValueError, match=r"\.glb or \.gltf"):
        scene.write(tmp_path / "a.obj")
    with pytest.raises(FileNotFoundError, match=r"none.a\.glb"):
        scene.write(tmp_path / "none/a.glb")


def test_write_follows_a_link_and_keeps_permissions(wall, tmp_path):
    (target := tmp_path / "a.glb").touch(0o600)
    (link := tmp_path / "link.glb").symlink_to(target)
    wall.scene().write(link)
    assert (link.is_symlink(), target.read_bytes()[:4], target.stat().st_mode & 0o777) == (True, b"glTF", 0o600)


def test_failed_write_leaves_the_old_file_and_no_other(wall, tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    (path := tmp_path / "a.glb").write_text("old")
    monkeypatch.setattr(os, "replace", interrupt)
    with pytest.raises(KeyboardInterrupt):
        wall.scene().write(path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")
