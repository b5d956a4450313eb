import csv
import zipfile

import pytest
from pytest import approx

import voidfill
from support import (
    FLOOR,
    GROSS_VOLUME,
    HOLE_VOLUME,
    LEFT_OPENING,
    LEFT_WINDOW,
    NET_VOLUME,
    NORTH_WALL,
    PROJECT,
    RIGHT_OPENING,
    WALL,
    area,
    corners,
    volume,
    wall_with,
)


def test_relationships(wall):
    north, opening, window = map(wall.product, (NORTH_WALL, LEFT_OPENING, LEFT_WINDOW))
    assert north.openings == (opening, wall.product(RIGHT_OPENING))
    assert (opening.hosts, opening.fillers, window.fills) == ((north,), (window,), (opening,))
    assert north in north.parent.children
    assert wall.product(PROJECT).parent is None


def test_product_by_either_id(wall):
    north = wall.product(NORTH_WALL)
    assert wall.product(north.global_id) in {north} <= set(wall.products)
    assert north != voidfill.open(WALL).product(NORTH_WALL)
    with pytest.raises(KeyError):
        wall.product(1)


def test_body_and_mesh_of_one_product(wall):
    north = wall.product(NORTH_WALL)
    volumes = [volume(corners(element)) for element in (north.body(), north.mesh(), north.openings[0].body())]
    assert volumes == approx([GROSS_VOLUME, NET_VOLUME, HOLE_VOLUME])


def test_properties(wall):
    properties = wall.product(NORTH_WALL).properties
    common = {"IsExternal": True, "FireRating": "REI 90", "ThermalTransmittance": 0.24}
    assert properties.values == {"Pset_WallCommon": common}
    assert properties.sets[0].properties[1].value_type == "IFCLABEL"
    assert [(each.name, each.thickness) for each in properties.materials][2] == ("Brick", 0.24)
    assert wall.scene(properties=True).element(NORTH_WALL).properties == properties
    assert wall.scene().element(NORTH_WALL).properties is None


def test_nested_property_values():
    records = """#300=IFCPROPERTYLISTVALUE('List',$,(IFCINTEGER(1),IFCINTEGER(2)),$);
        #301=IFCPROPERTYSINGLEVALUE('Unset',$,$,$);#302=IFCCOMPLEXPROPERTY('Group',$,'use',(#300,#301));
        #303=IFCPROPERTYSET('a',$,'Set',$,(#302));#304=IFCRELDEFINESBYPROPERTIES('b',$,$,$,(#203),#303);"""
    values = voidfill.open(wall_with(records)).product(FLOOR).properties.values
    assert values == {"Set": {"Group": {"List": [1, 2], "Unset": None}}}


def test_type(house):
    window = next(product for product in house.products if product.ifc_class == "IfcWindow")
    assert (window.properties.type.ifc_class, window.properties.type.name) == ("IfcWindowType", "Tall window")


def test_opening_that_misses_is_a_finding_and_a_remark(wall):
    assert not wall.check().has_errors
    model = voidfill.open(WALL.read_bytes().replace(b"((0.5,0.,0.8))", b"((50.,0.,0.8))"))
    audit = model.check()
    finding = audit.findings[0]
    assert (audit.has_errors, finding.code, finding.severity) == (True, "opening-misses-host", "error")
    assert finding.elements[0].step_id == LEFT_OPENING
    assert [remark.code for remark in model.quantities().hosts[0].remarks] == ["opening-misses"]


def test_quantities(wall):
    quantities = wall.quantities()
    (north,) = quantities.hosts
    assert (north.step_id, north.name, north.openings) == (NORTH_WALL, "North wall", 2)
    assert (north.gross_volume, north.net_volume) == approx((GROSS_VOLUME, NET_VOLUME))
    assert north.net_area == approx(area(corners(wall.product(NORTH_WALL).mesh())))
    assert north.gross_area == approx(area(corners(wall.product(NORTH_WALL).body())))
    assert float(next(csv.DictReader(quantities.csv.splitlines()))["netVolume"]) == approx(NET_VOLUME)
    assert sum(layer.net_volume for layer in wall.quantities(layers=True).hosts[0].layers) == approx(NET_VOLUME)


@pytest.mark.parametrize(
    ("mode", "name", "body"), [("add", "a.ifc", GROSS_VOLUME), ("replace", "a.ifczip", NET_VOLUME)]
)
def test_written_file_needs_no_cutting(wall, tmp_path, mode, name, body):
    written = wall.write_back(mode=mode)
    written.write(tmp_path / name)
    model = voidfill.open(tmp_path / name)
    assert (written.hosts, zipfile.is_zipfile(tmp_path / name)) == (1, name.endswith("zip"))
    assert model.scene().report.openings_cut == 0
    assert volume(corners(model.scene().element(NORTH_WALL))) == approx(NET_VOLUME)
    assert volume(corners(model.product(NORTH_WALL).body())) == approx(body)
