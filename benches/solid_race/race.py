"""Races Loftline's mesher against OpenCascade's BRepMesh at equal true error. Run it through scripts/bench-solids.

Usage: race.py MESH_PART FOLDER [PART...]

BRepMesh is asked for a thousandth of the part's diagonal, with no limit on angles. Its true error is measured, and is
then Loftline's tolerance. Both run on one thread, and only the CPU time of meshing counts.
"""

import math
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepTools import BRepTools
from OCP.IGESControl import IGESControl_Reader
from OCP.Message import Message, Message_Gravity
from OCP.Poly import Poly_Triangulation
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Face, TopoDS_Shape

from parts import generate

Floats = NDArray[np.float64]

DEFLECTION_SHARE = 1e-3
# The true error is measured at this many vertices, and as many middles, of a mesh that is this many times finer.
PROBES = 1500
FINER = 12
ROUNDS = 10
MOST_TRIANGLES = 1.25
MOST_TIME = 1.0


def read(path: Path) -> TopoDS_Shape:
    reader = IGESControl_Reader() if path.suffix.lower() in (".igs", ".iges") else STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    return reader.OneShape()


def brepmesh(shape: TopoDS_Shape, deflection: float) -> float:
    """Meshes the shape afresh, and returns the CPU seconds that this took."""
    BRepTools.Clean_s(shape)
    start = time.process_time()
    BRepMesh_IncrementalMesh(shape, deflection, False, math.pi, False)
    return time.process_time() - start


def meshed_faces(shape: TopoDS_Shape) -> Iterator[tuple[TopoDS_Face, Poly_Triangulation, TopLoc_Location]]:
    faces = TopExp_Explorer(shape, TopAbs_FACE)
    while faces.More():
        face, location = TopoDS.Face(faces.Current()), TopLoc_Location()
        if mesh := BRep_Tool.Triangulation_s(face, location):
            yield face, mesh, location
        faces.Next()


def triangles_of(shape: TopoDS_Shape) -> Floats:
    """The corners of the shape's last mesh, as an array of (count, 3, 3)."""
    corners = []
    for _, mesh, location in meshed_faces(shape):
        placement = location.Transformation()
        points = [mesh.Node(index + 1).Transformed(placement).Coord() for index in range(mesh.NbNodes())]
        corners += [[points[at - 1] for at in mesh.Triangle(i + 1).Get()] for i in range(mesh.NbTriangles())]
    return np.array(corners)


def middles_of(shape: TopoDS_Shape) -> Floats:
    """The point of the exact surface under the middle of each triangle of the shape's last mesh.

    Vertices alone would miss the error of a hole in a flat face. They all lie on its rim, which a coarse mesh of that
    face covers, whereas these lie on its wall.
    """
    points = []
    for face, mesh, _ in meshed_faces(shape):
        surface = BRepAdaptor_Surface(face)
        places = np.array([mesh.UVNode(index + 1).Coord() for index in range(mesh.NbNodes())])
        corners = np.array([mesh.Triangle(index + 1).Get() for index in range(mesh.NbTriangles())]) - 1
        points += [surface.Value(u, v).Coord() for u, v in places[corners].mean(axis=1)]
    return np.array(points)


def error(triangles: Floats, probes: Floats, reach: float) -> float:
    """The farthest that a probe is from the triangles, up to `reach`."""
    low, high, worst = triangles.min(axis=1) - reach, triangles.max(axis=1) + reach, 0.0
    for probe in probes:
        near = triangles[((low <= probe) & (probe <= high)).all(axis=1)] - probe
        sides = np.roll(near, -1, axis=1) - near
        along = np.clip(-(near * sides).sum(axis=2) / ((sides**2).sum(axis=2) + 1e-300), 0, 1)
        distances = np.linalg.norm(near + along[..., None] * sides, axis=2).min(axis=1)
        normals = np.cross(sides[:, 0], sides[:, 1])
        over = ((np.cross(near, sides) * normals[:, None]).sum(axis=2) > 0).all(axis=1)
        distances[over] = np.abs((near[over, 0] * normals[over]).sum(axis=1)) / np.linalg.norm(normals[over], axis=1)
        worst = max(worst, distances.min(initial=reach))
    return float(worst)


def loftline(program: str, part: Path, tolerance: float, output: Path) -> tuple[float, Floats]:
    """The CPU seconds of one meshing, from runs with and without extra rounds, and the triangles."""

    def seconds(rounds: int) -> float:
        child = subprocess.Popen([program, str(part), repr(tolerance), str(rounds), str(output)])
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            sys.exit(f"Loftline failed on {part}")
        return usage.ru_utime + usage.ru_stime

    rounds = 5 * ROUNDS
    each = (seconds(1 + rounds) - seconds(1)) / rounds
    records = np.frombuffer(output.read_bytes(), [("vectors", "<f4", (4, 3)), ("spare", "<u2")], offset=84)
    return each, records["vectors"][:, 1:].astype(float)


def race(program: str, part: Path, output: Path) -> tuple[float, float]:
    """Prints one row, and returns Loftline's triangles and time as multiples of BRepMesh's."""
    shape = read(part)
    brepmesh(shape, 1e9)
    deflection = DEFLECTION_SHARE * float(np.linalg.norm(np.ptp(triangles_of(shape), axis=(0, 1))))
    brepmesh(shape, deflection / FINER)
    random, vertices = np.random.default_rng(0), np.unique(triangles_of(shape).reshape(-1, 3), axis=0)
    exact = np.concatenate([random.permutation(points)[:PROBES] for points in (vertices, middles_of(shape))])

    their_time = statistics.mean(brepmesh(shape, deflection) for _ in range(ROUNDS))
    theirs = triangles_of(shape)
    # A part with only flat faces has no error to match.
    their_error = max(error(theirs, exact, 10 * deflection), deflection / 10)
    our_time, ours = loftline(program, part, their_error, output)
    our_error = error(ours, exact, 10 * deflection)
    print(
        f"{part.name[:24]:24}{their_error / deflection:8.2f}{len(theirs):10}{1e3 * their_time:8.1f}"
        f"{our_error / deflection:12.2f}{len(ours):10}{1e3 * our_time:8.1f}"
    )
    if our_error > 1.001 * their_error:
        sys.exit(f"Loftline's mesh of {part} is off by more than its tolerance")
    return len(ours) / len(theirs), our_time / their_time


def main(program: str, folder: str, *given: str) -> None:
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    parts = [Path(name) for name in given] or generate(Path(folder))
    print(f"{'':24}{'BRepMesh':>26}{'Loftline':>30}")
    print(f"{'Error in deflections':24}{'error':>8}{'triangles':>10}{'ms':>8}{'error':>12}{'triangles':>10}{'ms':>8}")
    ratios = [race(program, part, Path(folder, "mesh.stl")) for part in parts]
    triangles, seconds = (statistics.geometric_mean(column) for column in zip(*ratios, strict=True))
    print(f"Loftline takes {triangles:.2f} times the triangles (target {MOST_TRIANGLES} or less)")
    print(f"and {seconds:.2f} times the CPU time (target {MOST_TIME} or less), as geometric means")
    sys.exit(triangles > MOST_TRIANGLES or seconds > MOST_TIME)


if __name__ == "__main__":
    main(*sys.argv[1:])
