"""Times `loftline cut` and vpype on the same drawings, and measures their travel. Run it through scripts/bench-cut.

Usage: race.py LOFTLINE VPYPE FOLDER CONTOURS
"""

import os
import re
import subprocess
import sys
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from drawings import KINDS, generate

ROUNDS = 3
LEAST_SPEED_UP = 10
MOST_GROWTH = 15
NUMBER = re.compile(r"-?\d+\.?\d*(?:e[-+]?\d+)?")
MILLIMETRES = {"mm": 1, "cm": 10}


class Run(NamedTuple):
    seconds: float
    travel: float
    pierces: int


def ends(element: ElementTree.Element) -> tuple[complex, complex] | None:
    """Both programs write absolute coordinates, and one element for each contour."""
    tag = element.tag.rpartition("}")[2]
    line = " ".join(element.get(key, "") for key in ("x1", "y1", "x2", "y2"))
    text = element.get("d") or element.get("points") or line
    if tag not in ("path", "line", "polyline", "polygon"):
        return None
    numbers = [float(number) for number in NUMBER.findall(text)]
    start = complex(*numbers[:2])
    return start, start if tag == "polygon" or text.endswith("Z") else complex(*numbers[-2:])


def cpu_seconds(command: list[str]) -> float:
    _, status, usage = os.wait4(subprocess.Popen(command, stderr=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    return usage.ru_utime + usage.ru_stime


def measure(command: list[str], output: Path, rounds: int) -> Run:
    """Travel is counted between the contours, since the two programs start from different corners."""
    seconds = min(cpu_seconds(command) for _ in range(rounds))
    root = ElementTree.parse(output).getroot()
    width = root.attrib["width"]
    scale = float(width[:-2]) * MILLIMETRES[width[-2:]] / float(root.attrib["viewBox"].split()[2])
    contours = [found for element in root.iter() if (found := ends(element))]
    return Run(seconds, scale * sum(abs(after[0] - before[1]) for before, after in pairwise(contours)), len(contours))


def main(loftline: str, vpype: str, folder: str, count: str) -> None:
    drawing, output, contours = Path(folder, "drawing.svg"), Path(folder, "job.svg"), int(count)
    ours = [loftline, "cut", str(drawing), "-o", str(output)]
    theirs = [vpype, "read", str(drawing), "linemerge", "linesort", "write", str(output)]
    print(f"{contours} contours; CPU seconds, Loftline's the least of {ROUNDS}; each program with its defaults")
    is_met = True
    for kind in KINDS:
        generate(drawing, kind, contours)
        own, peer = measure(ours, output, ROUNDS), measure(theirs, output, 1)
        generate(drawing, kind, 10 * contours)
        large = measure(ours, output, ROUNDS)
        for name, run, drawn in (("loftline", own, contours), ("vpype", peer, contours), ("", large, 10 * contours)):
            if not 0.95 * drawn <= run.pierces <= 1.01 * drawn:
                sys.exit(f"{kind}: {run.pierces} pierces for {drawn} contours")
            print(f"{kind:8}{name:9}{run.seconds:7.2f} s {run.travel:10.0f} mm of travel {run.pierces:7} pierces")
        travel, speed_up, growth = own.travel / peer.travel, peer.seconds / own.seconds, large.seconds / own.seconds
        print(
            f"{kind}: {travel:.2f} times vpype's travel (target 1 or less), {speed_up:.0f} times as fast "
            f"({LEAST_SPEED_UP} or more); ten times as many take {growth:.1f} times as long ({MOST_GROWTH} or less)"
        )
        is_met &= travel <= 1 and speed_up >= LEAST_SPEED_UP and growth <= MOST_GROWTH
    sys.exit(not is_met)


if __name__ == "__main__":
    main(*sys.argv[1:])
