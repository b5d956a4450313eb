"""Inputs and measures that the tests share."""

import subprocess
import sys
import textwrap
from collections import Counter
from pathlib import Path

import numpy as np

import voidfill

PACKAGE = Path(__file__).parents[1]
HOUSE = PACKAGE.parents[1] / "assets/house.ifc"
WALL = PACKAGE.parents[1] / "assets/wall.ifc"

# Records of wall.ifc.
PROJECT, STOREY, NORTH_WALL, WEST_WALL, FLOOR = 13, 23, 77, 95, 203
LEFT_OPENING, LEFT_WINDOW, RIGHT_OPENING, RIGHT_WINDOW = 158, 165, 179, 186

# The north wall is a trapezoid in plan, and each of its two windows is 1 by 1.3 m.
FOOTPRINT = (3.4 + 3.79) / 2 * 0.39
GROSS_VOLUME = FOOTPRINT * 2.6
HOLE_VOLUME = 1.3 * 0.39
NET_VOLUME = GROSS_VOLUME - 2 * HOLE_VOLUME

# Only a hang takes this long.
TIMEOUT = 120
UNLIMITED = voidfill.Limits(work=2**60)


def wall_with(records):
    """The content of wall.ifc with more records."""
    head, tail = WALL.read_text().rsplit("ENDSEC;", 1)
    return f"{head}{records}\nENDSEC;{tail}".encode()


def slow_model():
    """A model that takes minutes, unless it is stopped: many walls, each cut by the same thousand round openings."""
    records = ["#1000=IFCCIRCLEPROFILEDEF(.AREA.,$,$,0.005);"]
    openings = range(2000, 12000, 10)
    for index, n in enumerate(openings):
        records.append(
            f"#{n}=IFCCARTESIANPOINT(({0.1 + index % 100 * 0.03:.3f},{0.05 + index // 100 * 0.03:.3f},-1.));"
            f"#{n + 1}=IFCAXIS2PLACEMENT3D(#{n},$,$);#{n + 2}=IFCEXTRUDEDAREASOLID(#1000,#{n + 1},#72,5.);"
        )
    items = ",".join(f"#{n + 2}" for n in openings)
    records.append(f"#1001=IFCSHAPEREPRESENTATION(#12,'Body','SweptSolid',({items}));")
    records.append("#1002=IFCPRODUCTDEFINITIONSHAPE($,$,(#1001));")
    for n in range(20000, 100000, 4):
        records.append(
            f"#{n}=IFCWALL('{n:022}',$,$,$,$,#75,#76,$,$);"
            f"#{n + 1}=IFCOPENINGELEMENT('{n + 1:022}',$,$,$,$,#75,#1002,$,$);"
            f"#{n + 2}=IFCRELVOIDSELEMENT('{n + 2:022}',$,$,$,#{n},#{n + 1});"
        )
    return wall_with("\n".join(records))


def corners(element):
    """The (m, 3, 3) corners of an element's triangles, in world coordinates."""
    return np.concatenate(
        [(i.mesh.positions @ i.transform[:3, :3].T + i.transform[:3, 3])[i.mesh.indices] for i in element.instances]
    )


def volume(triangles):
    return np.linalg.det(triangles.astype(float)).sum() / 6


def area(triangles):
    a, b, c = triangles.transpose(1, 0, 2)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


def is_closed(triangles):
    """Whether each edge is run along as often in one direction as in the other."""
    edges = Counter((tuple(triangle[k - 1]), tuple(triangle[k])) for triangle in triangles for k in range(3))
    return all(edges[b, a] == count for (a, b), count in edges.items())


def run_python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, timeout=TIMEOUT, check=False)


def run_script(script):
    """What a script prints in a new interpreter, which must end without a complaint."""
    prelude = f"import sys; sys.path.insert(0, {str(PACKAGE / 'tests')!r})\nimport voidfill\nfrom support import *\n"
    result = run_python("-W", "ignore::DeprecationWarning", "-c", prelude + textwrap.dedent(script))
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.strip()
