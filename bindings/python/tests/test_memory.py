import gc
import pickle
import sys

import numpy as np
import pytest

import voidfill
from support import (
    FLOOR,
    HOUSE,
    WALL,
    run_script,
)


def arrays_of(instance):
    return [
        instance.mesh.positions,
        instance.mesh.normals,
        instance.mesh.indices,
        instance.mesh.edges,
        instance.transform,
    ]


def test_arrays_are_read_only_views(wall):
    instance = wall.scene(edges=True).element(FLOOR).instances[0]
    arrays = arrays_of(instance)
    assert [array.shape for array in arrays] == [(24, 3), (24, 3), (12, 3), (12, 2), (4, 4)]
    assert [array.dtype for array in arrays] == ["float32", "float32", "uint32", "uint32", "float64"]
    for array, again in zip(arrays, arrays_of(instance), strict=True):
        assert (array.flags.owndata, array.flags.c_contiguous, np.shares_memory(array, again)) == (False, True, True)
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True


def test_arrays_outlive_their_model_and_scene():
    scene = voidfill.open(HOUSE).scene(edges=True)
    arrays = [array for element in scene.elements for instance in element.instances for array in arrays_of(instance)]
    copies = [array.copy() for array in arrays]
    del scene
    gc.collect()
    others = [voidfill.open(HOUSE).scene(circle_segments=count) for count in range(5, 15)]
    assert others
    assert all(map(np.array_equal, arrays, copies))


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_stays_level_over_many_conversions():
    growth = run_script("""
        import gc, mmap
        gc.disable()
        voidfill.set_threads(2)

        def resident_after(count):
            for _ in range(count):
                model = voidfill.open(HOUSE)
                for elements in (model.scene().elements, model.stream()):
                    [(i.mesh.positions, i.transform) for element in elements for i in element.instances]
            return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE

        print(-resident_after(50) + resident_after(200))
    """)
    # Leaking only the file's bytes would take 20 MB.
    assert int(growth) < 5e6


@pytest.mark.parametrize("protocol", [2, pickle.HIGHEST_PROTOCOL])
def test_elements_pickle_with_their_shared_meshes(wall, protocol):
    elements = wall.scene(edges=True, properties=True, layers=True).elements
    copies = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(elements, protocol)), protocol))
    plain = {name for name in dir(voidfill.Element) if name[0] != "_"} - {"transform", "instances", "filling"}
    for element, copy in zip(elements, copies, strict=True):
        assert all(getattr(copy, name) == getattr(element, name) for name in plain)
        assert np.array_equal(copy.transform, element.transform)
        for old, new in zip(element.instances, copy.instances, strict=True):
            assert all(map(np.array_equal, arrays_of(old), arrays_of(new)))
            assert not any(array.flags.writeable for array in arrays_of(new))
            assert (new.material, new.layer, new.mesh_index) == (old.material, old.layer, old.mesh_index)
            assert (new.mesh.bounds, new.mesh.two_sided) == (old.mesh.bounds, old.mesh.two_sided)
    left, right = (copy for copy in copies if copy.filling)
    assert left.instances[0].mesh is right.instances[0].mesh


def test_reports_and_options_pickle(house):
    scene = house.scene(include=voidfill.Filter.attribute("Name", "*wall", "none"))
    assert scene.report.diagnostics
    options = (voidfill.Filter.layers("A*"), voidfill.Limits(time=1))
    for value in (scene.report, scene.plans(), house.check(), house.quantities(), house.write_back(), *options):
        assert pickle.loads(pickle.dumps(value)) == value


@pytest.mark.parametrize(
    "call",
    [
        lambda: voidfill.open(b"nothing"),
        lambda: voidfill.open("none.ifc"),
        lambda: voidfill.open(WALL).scene(limits=voidfill.Limits(work=1)),
        lambda: voidfill.open(WALL).edit().remove_opening(1),
        lambda: voidfill.Solid.cuboid((0, 0, 0), (0, 0, 0)),
    ],
)
def test_errors_pickle(call):
    with pytest.raises((voidfill.Error, OSError)) as raised:
        call()
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (type(copy), str(copy)) == (raised.type, str(raised.value))
