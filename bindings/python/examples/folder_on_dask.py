"""Converts each model in a folder to GLB on a Dask cluster, and gathers the quantities in one table.

    python folder_on_dask.py models out --workers 2

A model that fails is reported and stops no other. The exit status is then 1.
"""

import argparse
import csv
import sys
from pathlib import Path

from dask.distributed import Client, LocalCluster

import voidfill

COLUMNS = ["global_id", "ifc_class", "name", "gross_volume", "net_volume", "gross_area", "net_area"]
LIMITS = voidfill.Limits(time=600)


def convert(path: Path, out: Path) -> tuple[voidfill.Report, voidfill.Quantities]:
    """Runs on a worker. Its result, or its exception, is pickled and sent back."""
    # Dask already gives each core a model.
    voidfill.set_threads(1)
    model = voidfill.open(path)
    scene, quantities = model.scene(limits=LIMITS), model.quantities(limits=LIMITS)
    scene.write(out / f"{path.name}.glb")
    return scene.report, quantities


def convert_folder(client: Client, folder: Path, out: Path) -> int:
    """Writes a GLB for each model and `quantities.csv` into `out`, and returns how many models failed."""
    paths = sorted(path for path in folder.iterdir() if path.suffix.lower() in (".ifc", ".ifczip"))
    out.mkdir(parents=True, exist_ok=True)
    futures = client.map(convert, paths, out=out, pure=False)
    failures = 0
    with (out / "quantities.csv").open("w", newline="", encoding="utf-8") as file:
        table = csv.writer(file)
        table.writerow(["model", *COLUMNS])
        for path, future in zip(paths, futures, strict=True):
            try:
                report, quantities = future.result()
            except Exception as error:  # voidfill's own, or Dask's for a worker that died.
                print(f"{path.name}: {type(error).__name__}: {error}", file=sys.stderr)
                failures += 1
                continue
            print(f"{path.name}: {report.elements} elements, {len(report.diagnostics)} diagnostics")
            table.writerows([path.name, *(getattr(host, column) for column in COLUMNS)] for host in quantities.hosts)
    return failures


def main() -> int:
    """Runs on a local cluster. A `Client` of any other works too, if its workers see the same folders."""
    parser = argparse.ArgumentParser(description="Converts a folder of IFC models, and gathers their quantities.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--workers", type=int, help="default: one for each core")
    arguments = parser.parse_args()
    cluster = LocalCluster(n_workers=arguments.workers, threads_per_worker=1, dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster) as client:
        return 1 if convert_folder(client, arguments.folder.resolve(), arguments.out.resolve()) else 0


if __name__ == "__main__":
    sys.exit(main())
