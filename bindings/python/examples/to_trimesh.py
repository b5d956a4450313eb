"""Loads a model into trimesh, and prints the volume of each wall.

python to_trimesh.py house.ifc
"""

import sys

import trimesh

import voidfill


def to_trimesh(element: voidfill.Element) -> trimesh.Trimesh:
    """The element as one mesh in world coordinates. trimesh welds equal positions, which closes a solid's surface."""
    parts = [
        trimesh.Trimesh(instance.mesh.positions, instance.mesh.indices).apply_transform(instance.transform)
        for instance in element.instances
    ]
    mesh = trimesh.util.concatenate(parts)
    # A solid whose faces have several materials is in several instances.
    mesh.merge_vertices()
    return mesh


def main(path: str) -> None:
    """Prints a line for each wall that has something to draw."""
    for wall in voidfill.open(path).scene(include="IfcWall").elements:
        if wall.instances:
            mesh = to_trimesh(wall)
            print(f"{wall.name}: {mesh.volume:.3f} m3, {'watertight' if mesh.is_watertight else 'open'}")


if __name__ == "__main__":
    main(sys.argv[1])
