"""Computes the table of records, docs/records.csv, with the release build of the command.

python3 scripts/records.py

Hensley's constant is then checked three ways, and each dimension in the plane at a second size. Each
run is kept in target/records, so that an interrupted table can be continued; remove that folder to
start afresh.
"""

import csv
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal, localcontext
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CONSTANTS = "mu delta2 chi mu_hat delta2_hat entropy eta delta1 eta_hat delta1_hat"
HEADER = "system quotients cost pairs name digits error cpu_seconds value"
RECORD = 10_000
# A little more, so that every size differs and every digit of the record is compared.
OTHER_SIZES = RECORD + 100
# The digits of each record in the plane, and those of its check.
PLANE = {"apollonian": (260, 265), "julia:-1": (200, 203), "rabbit": (130, 132)}


@dataclass
class Job:
    """One run of the command."""

    command: str
    digits: int
    system: str = "standard"
    cost: str = "steps"
    quotients: str = ""
    pairs: str = ""
    method: str = ""

    def arguments(self) -> list[str]:
        options = {
            "system": self.system,
            "cost": self.cost,
            "quotients": self.quotients,
            "pairs": self.pairs,
            "method": self.method,
            "digits": str(self.digits),
            "format": "json",
        }
        given = [f"--{name}={value}" for name, value in options.items() if value]
        return self.command.split() + given


@dataclass
class Run:
    values: dict[str, dict[str, str]]
    seconds: float
    cpu_seconds: float
    megabytes: float


def run(job: Job) -> Run:
    kept = ROOT / "target/records" / "".join(job.arguments())
    if not kept.exists():
        start = time.perf_counter()
        with subprocess.Popen([ROOT / "target/release/ruelle", *job.arguments()], stdout=subprocess.PIPE) as process:
            output = process.stdout.read() if process.stdout else b""
            _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            sys.exit(f"failed: {job}")
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
        measures = [time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes]
        kept.parent.mkdir(exist_ok=True)
        kept.write_text(json.dumps([json.loads(output)["values"], *measures]))
    done = Run(*json.loads(kept.read_text()))
    if not all(result["proved"] for result in done.values.values()):
        sys.exit(f"not proved: {job}")
    cost = f"{done.seconds:.2f} s, {done.cpu_seconds:.2f} s of processors, {done.megabytes:.0f} MB:"
    print(cost, *job.arguments(), file=sys.stderr)
    return done


def jobs() -> Iterator[Job]:
    for system, digits in [("standard", RECORD), ("centered", 3000), ("odd", 3000)]:
        yield Job("constants delta2", digits, system)
        yield Job("spectrum --index 2", digits, system)
    yield Job("dimension", RECORD, quotients="1,2")
    yield Job("zero --near=0.5+9.5i --z=-1", 1000)
    for system, (digits, _) in PLANE.items():
        yield Job("dimension", digits, system)
    yield Job("constants brent delta2", 500, "binary")
    for system, digit in [("standard", 1), ("centered", 2), ("odd", 1)]:
        for cost in ["steps", f"digit:{digit}", "bits", "log"]:
            yield Job(f"constants {CONSTANTS}", 100, system, cost, pairs="coprime")
            yield Job("constants eta delta1", 100, system, cost, pairs="all")


def rows(job: Job) -> Iterator[list[str]]:
    done = run(job)
    for name, result in done.values.items():
        pairs = job.pairs if name in ("eta", "delta1") else ""
        name, value = ("maass", result["imag"]) if name == "s" else (name, result["value"])
        about = [job.system, job.quotients, job.cost, pairs, name, str(job.digits)]
        yield [*about, result["error"], f"{done.cpu_seconds:.2f}", value]


def arctangent(n: int, sign: int, one: int) -> int:
    """arctan(1/n) for the sign -1, and artanh(1/n) for +1, in units of 1/one."""
    total, power, k = 0, one // n, 0
    while power:
        total += sign**k * (power // (2 * k + 1))
        power, k = power // (n * n), k + 1
    return total


def entropy(digits: int) -> Decimal:
    """pi^2 / (6 log 2) in Python's integers, to ten more digits."""
    one = 10 ** (digits + 20)
    pi = 16 * arctangent(5, -1, one) - 4 * arctangent(239, -1, one)
    return Decimal(pi * pi // (12 * arctangent(3, 1, one))).scaleb(-digits - 20)


def ball(job: Job) -> tuple[Decimal, Decimal]:
    (result,) = run(job).values.values()
    return Decimal(result["value"]), Decimal(result["error"])


def check() -> None:
    with localcontext(prec=2 * RECORD):
        record = ball(Job("constants delta2", RECORD))
        closed_form = entropy(RECORD), Decimal(1).scaleb(-RECORD - 10)
        checks = {
            "the entropy and its closed form": (ball(Job("constants entropy", RECORD)), closed_form),
            "collocation": (ball(Job("constants delta2", 2000, method="collocation")), record),
            "other sizes": (ball(Job("constants delta2", OTHER_SIZES)), record),
        }
        for system, (digits, more) in PLANE.items():
            checks[system] = ball(Job("dimension", more, system)), ball(Job("dimension", digits, system))
        for name, ((x, x_error), (y, y_error)) in checks.items():
            if abs(x - y) > x_error + y_error:
                sys.exit(f"{name}: they differ by {abs(x - y):.1e}")
            print(f"{name}: {abs(x - y):.1e} apart, within {x_error + y_error:.1e}", file=sys.stderr)


def main() -> None:
    build = ["cargo", "build", "--release", "--features", "c-no-tests"]
    subprocess.run(build, check=True, cwd=ROOT)
    table = [row for job in jobs() for row in rows(job)]
    check()
    with (ROOT / "docs/records.csv").open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([HEADER.split(), *table])


if __name__ == "__main__":
    main()
