"""Times dimensions in the plane, and the growth of the gasket's time with its digits.

    scripts/compare plane [PROTOTYPE]

PROTOTYPE is a Python program on python-flint, for which `PROTOTYPE TERMS apollonian` prints the gasket's dimension.
Each time is that of the whole process, ours on two threads. Every result must be proved, and those of the gasket must
agree with the published digits.
"""

import json
import subprocess
import sys
from fractions import Fraction
from math import log
from statistics import linear_regression

from cases import proved, table
from compare import BUILD, ROOT, Run, execute

SYSTEMS = ["gaussian:1+i,1-i,2", "gaussian", "julia:0.25i", "julia:-1", "rabbit"]
SIZES = [25, 50, 75, 100, 128]
# This many terms give the prototype 24 digits, so the comparison is slightly in its favour.
TERMS = 44


def require_published(value: str, digits: int) -> None:
    (truth,) = (row["value"] for row in table("published.csv") if row["name"] == "apollonian")
    if abs(Fraction(value) - Fraction(truth)) > Fraction(1, 10 ** (digits - 1)):
        sys.exit(f"wrong digits: {value}")


def gasket(digits: int) -> Run:
    run = proved(f"dimension --system apollonian --digits {digits}")
    require_published(json.loads(run.value)["values"]["dimension"]["value"], digits)
    return run


def against(prototype: str) -> None:
    theirs, ours = execute([sys.executable, prototype, str(TERMS), "apollonian"]), gasket(25)
    require_published(theirs.value.strip(), 24)
    print("| the gasket, to 25 digits | the prototype, to 24 and unproved | ratio |\n|---|---|---|")
    print(f"| {ours} | {theirs} | {theirs.seconds / ours.seconds:.0f}× |\n", flush=True)


def systems() -> None:
    print("| system | 10 digits | 20 digits |\n|---|---|---|")
    for system in SYSTEMS:
        runs = (proved(f"dimension --system {system} --digits {digits}") for digits in [10, 20])
        print(f"| `{system}` |", " | ".join(map(str, runs)), "|", flush=True)


def growth() -> None:
    print("\n| digits of the gasket | time and memory |\n|---|---|")
    seconds = []
    for digits in SIZES:
        run = gasket(digits)
        seconds.append(run.seconds)
        print(f"| {digits} | {run} |", flush=True)
    slope = linear_regression([log(x) for x in SIZES[1:]], [log(x) for x in seconds[1:]]).slope
    print(f"| exponent from {SIZES[1]} | {slope:.2f} |")


def main() -> None:
    if len(sys.argv) > 2:
        sys.exit(__doc__)
    subprocess.run(BUILD, check=True, cwd=ROOT)
    for prototype in sys.argv[1:]:
        against(prototype)
    systems()
    growth()


if __name__ == "__main__":
    main()
