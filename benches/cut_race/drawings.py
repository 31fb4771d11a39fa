"""Seeded SVG drawings of any number of contours, at one density and in no order. Points are complex, in millimetres."""

import cmath
import math
import random
from collections.abc import Callable, Iterator
from pathlib import Path

# The side of the square that each contour has to itself, on average.
ROOM = 10.0


def pair(point: complex) -> str:
    return f"{point.real:.3f},{point.imag:.3f}"


def step(rng: random.Random, shortest: float, longest: float) -> complex:
    return cmath.rect(rng.uniform(shortest, longest), rng.uniform(0, math.tau))


def spot(rng: random.Random, side: float) -> complex:
    return complex(rng.uniform(2 * ROOM, side - 2 * ROOM), rng.uniform(2 * ROOM, side - 2 * ROOM))


def strokes(rng: random.Random, side: float) -> Iterator[str]:
    """Short polylines, as a stippled or hatched plot has."""
    while True:
        start = spot(rng, side)
        middle = start + step(rng, 1, 4)
        yield f'<path d="M{pair(start)} L{pair(middle)} {pair(middle + step(rng, 1, 4))}"/>'


def curves(rng: random.Random, side: float) -> Iterator[str]:
    """Two cubics that join smoothly, as handwriting has."""
    while True:
        start, heading = spot(rng, side), step(rng, 2, 3)
        points = [pair(start + heading * index + step(rng, 0, 2)) for index in range(1, 6)]
        yield f'<path d="M{pair(start)} C{" ".join(points[:3])} S{" ".join(points[3:])}"/>'


def parts(rng: random.Random, side: float) -> Iterator[str]:
    """Rounded plates in a grid, each with three holes."""
    columns = int(side / (2 * ROOM))
    for cell in range(columns * columns):
        corner = 2 * ROOM * complex(cell % columns, cell // columns) + (1 + 1j)
        width, height = rng.uniform(15, 18), rng.uniform(15, 18)
        yield f'<rect x="{corner.real}" y="{corner.imag}" width="{width:.3f}" height="{height:.3f}" rx="2"/>'
        for offset in (4 + 4j, 11 + 5j, 7 + 11j):
            centre = corner + offset + step(rng, 0, 1)
            yield f'<circle cx="{centre.real:.3f}" cy="{centre.imag:.3f}" r="{rng.uniform(1, 2):.3f}"/>'


KINDS: dict[str, Callable[[random.Random, float], Iterator[str]]] = {
    "strokes": strokes,
    "curves": curves,
    "parts": parts,
}


def generate(path: Path, kind: str, contours: int) -> None:
    rng, side = random.Random(1), ROOM * (math.sqrt(contours) + 4)
    elements = [element for _, element in zip(range(contours), KINDS[kind](rng, side), strict=False)]
    rng.shuffle(elements)
    root = f'xmlns="http://www.w3.org/2000/svg" width="{side}mm" height="{side}mm" viewBox="0 0 {side} {side}"'
    body = "\n".join(elements)
    path.write_text(f'<svg {root}><g fill="none" stroke="black" stroke-width="0.1">\n{body}\n</g></svg>\n')
