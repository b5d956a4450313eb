import csv
import shutil

from pytest import approx

from support import (
    HOUSE,
    NET_VOLUME,
    PACKAGE,
    WALL,
    run_python,
)


def test_trimesh():
    result = run_python(PACKAGE / "examples/to_trimesh.py", WALL)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.splitlines()[0] == f"North wall: {NET_VOLUME:.3f} m3, watertight"


def test_one_bad_model_stops_no_other_on_two_dask_workers(tmp_path):
    (models := tmp_path / "models").mkdir()
    shutil.copy(HOUSE, models)
    shutil.copy(WALL, models)
    (models / "cut-off.ifc").write_bytes(WALL.read_bytes()[:3000])
    result = run_python(PACKAGE / "examples/folder_on_dask.py", models, out := tmp_path / "out", "--workers", "2")
    assert result.returncode == 1
    assert "cut-off.ifc: ReadError: cannot read" in result.stderr
    assert sorted(path.name for path in out.iterdir()) == ["house.ifc.glb", "quantities.csv", "wall.ifc.glb"]
    rows = list(csv.DictReader((out / "quantities.csv").read_text().splitlines()))
    assert {row["model"] for row in rows} == {"house.ifc", "wall.ifc"}
    assert float(rows[-1]["net_volume"]) == approx(NET_VOLUME)
