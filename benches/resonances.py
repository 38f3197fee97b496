"""Times the estimate of every resonance in each box of resonances.csv, beside a prototype that only counts them.

    scripts/compare resonances PROTOTYPE

PROTOTYPE is a Python file on NumPy. In it `reflections(theta)` gives the intervals and the edges of three reflections,
and `Refined(intervals, edges, longest).determinant(nodes)` their determinant in doubles. It counts by the argument
principle, with the cheapest of some sizes and steps that gives the right count. Its time is that of this one count.
Ours is that of the whole process on two threads.
"""

import cmath
import json
import math
import re
import runpy
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

from cases import proved, table
from compare import BUILD, ROOT

# The longest piece times the height of the box, and the nodes on each piece.
SIZES = [(10, 6), (10, 9), (3, 6)]
# The boundary is first cut into steps of such a length. One is halved until log det changes little along each half.
STEPS = [0.2, 0.1, 0.05]


def turning(value: Callable[[complex], complex], a: complex, b: complex, at_a: complex, at_b: complex) -> float:
    middle = (a + b) / 2
    at_middle = value(middle)
    changes = [cmath.log(at_middle / at_a), cmath.log(at_b / at_middle)]
    if max(map(abs, changes)) < 1 or abs(b - a) < 1e-6:
        return sum(changes).imag
    return turning(value, a, middle, at_a, at_middle) + turning(value, middle, b, at_middle, at_b)


def count(value: Callable[[complex], complex], corners: list[complex], step: float) -> int:
    points = []
    for a, b in zip(corners, corners[1:] + corners[:1], strict=True):
        steps = math.ceil(abs(b - a) / step)
        points += [a + (b - a) * k / steps for k in range(steps)]
    values = [value(s) for s in points]
    turns = (turning(value, points[k - 1], points[k], values[k - 1], values[k]) for k in range(len(points)))
    return round(sum(turns) / math.tau)


def system(prototype: dict[str, Any], arguments: str) -> tuple[Any, Any]:
    """Three funnels of the length 7 belong to the even words in three reflections whose mirrors are 7/2 apart."""
    if "schottky" not in arguments:
        intervals, edges = prototype["reflections"](math.pi / 3)
        return intervals, edges
    intervals, edges = prototype["reflections"](2 * math.asin(math.sqrt(1.5 / (1 + math.cosh(3.5)))))
    doubled = {(state, parity): ends for state, ends in intervals.items() for parity in (0, 1)}
    return doubled, [((i, parity), (j, 1 - parity), *maps) for i, j, *maps in edges for parity in (0, 1)]


def fastest_count(prototype: dict[str, Any], row: dict[str, str]) -> float:
    (left, right), (bottom, top) = (map(float, ends) for ends in re.findall(r"([\d.]+)\.\.([\d.]+)", row["arguments"]))
    corners = [complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top)]
    seconds = []
    for length, nodes in SIZES:
        for step in STEPS:
            start = time.perf_counter()
            refined = prototype["Refined"](*system(prototype, row["arguments"]), length / top)
            if count(refined.determinant(nodes), corners, step) == int(row["count"]):
                seconds.append(time.perf_counter() - start)
                break
    return min(seconds)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    subprocess.run(BUILD, check=True, cwd=ROOT)
    prototype = runpy.run_path(sys.argv[1])
    print("| input | every zero, to 8 digits | the prototype's count | ratio |\n|---|---|---|---|")
    for row in table("resonances.csv"):
        line = f"{row['arguments']} --digits 8 --no-proof".replace("systems/", "examples/systems/")
        ours, theirs = proved(line), fastest_count(prototype, row)
        if json.loads(ours.value)["values"]["count"]["value"] != row["count"]:
            sys.exit(f"wrong count: {line}")
        print(f"| `{line}` | {ours} | {theirs:.3g} s | {theirs / ours.seconds:.1f}× |", flush=True)


if __name__ == "__main__":
    main()
