"""Parts of our own, modelled with OpenCascade and saved as STEP."""

import math
from collections.abc import Callable
from pathlib import Path

from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeWire, BRepBuilderAPI_NurbsConvert
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepGProp import BRepGProp
from OCP.BRepOffsetAPI import BRepOffsetAPI_ThruSections
from OCP.BRepPrimAPI import (
    BRepPrimAPI_MakeBox,
    BRepPrimAPI_MakeCone,
    BRepPrimAPI_MakeCylinder,
    BRepPrimAPI_MakeSphere,
    BRepPrimAPI_MakeTorus,
)
from OCP.gp import gp_Ax2, gp_Dir, gp_Elips, gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.Interface import Interface_Static
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer
from OCP.TopAbs import TopAbs_EDGE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Shape

Triple = tuple[float, float, float]


def axes(origin: Triple, direction: Triple = (0, 0, 1)) -> gp_Ax2:
    return gp_Ax2(gp_Pnt(*origin), gp_Dir(*direction))


def rod(radius: float, length: float, origin: Triple, direction: Triple = (0, 0, 1)) -> TopoDS_Shape:
    return BRepPrimAPI_MakeCylinder(axes(origin, direction), radius, length).Shape()


def cut(shape: TopoDS_Shape, *tools: TopoDS_Shape) -> TopoDS_Shape:
    for tool in tools:
        shape = BRepAlgoAPI_Cut(shape, tool).Shape()
    return shape


def rounded(shape: TopoDS_Shape, radius: float, chosen: Callable[[float], bool] = lambda _: True) -> TopoDS_Shape:
    """The shape with fillets on the edges whose mean height is `chosen`."""
    fillet, edges = BRepFilletAPI_MakeFillet(shape), TopExp_Explorer(shape, TopAbs_EDGE)
    while edges.More():
        properties = GProp_GProps()
        BRepGProp.LinearProperties_s(edges.Current(), properties)
        if chosen(properties.CentreOfMass().Z()):
            fillet.Add(radius, TopoDS.Edge(edges.Current()))
        edges.Next()
    return fillet.Shape()


def flange() -> TopoDS_Shape:
    """A hub on a disc, with fillets, bolt holes and a bore across it."""
    hub = BRepPrimAPI_MakeCone(axes((0, 0, 10)), 26, 21, 34).Shape()
    body = rounded(BRepAlgoAPI_Fuse(rod(50, 10, (0, 0, 0)), hub).Shape(), 3, lambda z: min(abs(z - 10), 44 - z) < 0.1)
    angles = [math.radians(30 + 60 * step) for step in range(6)]
    bolts = [rod(4.5, 10, (38 * math.cos(angle), 38 * math.sin(angle), 0)) for angle in angles]
    return cut(body, rod(13, 44, (0, 0, 0)), rod(5, 40, (0, 0, 28), (0, -1, 0)), *bolts)


def die() -> TopoDS_Shape:
    pips = [BRepPrimAPI_MakeSphere(gp_Pnt(at, at, 21), 2.4).Shape() for at in (5, 10, 15)]
    return cut(rounded(BRepPrimAPI_MakeBox(20, 20, 20).Shape(), 2.5), *pips)


def valve_ball() -> TopoDS_Shape:
    return cut(BRepPrimAPI_MakeSphere(20).Shape(), rod(11, 60, (0, -30, 0), (0, 1, 0)), rod(4, 30, (3, 0, 0)))


def elbow() -> TopoDS_Shape:
    outer, inner = (BRepPrimAPI_MakeTorus(40, tube, math.radians(120)).Shape() for tube in (12, 10))
    return cut(outer, inner, rod(5, 30, (20, 34, 0)))


def sieve() -> TopoDS_Shape:
    holes = [rod(1.6, 3, (5 + 6 * i, 5 + 6 * j, 0)) for i in range(12) for j in range(8)]
    return cut(BRepPrimAPI_MakeBox(76, 52, 3).Shape(), *holes)


def handle() -> TopoDS_Shape:
    """A loft through ellipses, with a hole across it."""
    loft = BRepOffsetAPI_ThruSections(True)
    for x, z, wide, deep in [(0, 0, 14, 9), (3, 25, 11, 8), (-2, 55, 16, 11), (4, 90, 10, 7)]:
        edge = BRepBuilderAPI_MakeEdge(gp_Elips(axes((x, 0, z)), wide, deep)).Edge()
        loft.AddWire(BRepBuilderAPI_MakeWire(edge).Wire())
    return cut(loft.Shape(), rod(4, 40, (0, -20, 60), (0, 1, 0)))


def spline_flange() -> TopoDS_Shape:
    """The flange as some exporters write it, with every surface a B-spline."""
    return BRepBuilderAPI_NurbsConvert(flange()).Shape()


def generate(folder: Path) -> list[Path]:
    paths = []
    for make in flange, die, valve_ball, elbow, sieve, handle, spline_flange:
        writer = STEPControl_Writer()
        Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)
        writer.Transfer(make(), STEPControl_AsIs)
        paths.append(folder / f"{make.__name__}.step")
        writer.Write(str(paths[-1]))
    return paths
