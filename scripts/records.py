"""Computes the table of records, docs/records.csv, with the release build of the command.

python3 scripts/records.py
"""

import csv
import json
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CONSTANTS = "mu delta2 chi mu_hat delta2_hat entropy eta delta1 eta_hat delta1_hat"
HEADER = "system quotients cost pairs name digits error seconds value"


@dataclass
class Job:
    """One run of the command."""

    command: str
    digits: int
    system: str = "standard"
    cost: str = "steps"
    quotients: str = ""
    pairs: str = ""

    def arguments(self) -> list[str]:
        options = {
            "system": self.system,
            "cost": self.cost,
            "quotients": self.quotients,
            "pairs": self.pairs,
            "digits": str(self.digits),
            "format": "json",
        }
        given = [f"--{name}={value}" for name, value in options.items() if value]
        return self.command.split() + given


def jobs() -> Iterator[Job]:
    for system, digits in [("standard", 2000), ("centered", 1000), ("odd", 1000)]:
        yield Job("constants delta2", digits, system)
        yield Job("spectrum --index 2", digits, system)
    yield Job("dimension", 1000, quotients="1,2")
    for system, digit in [("standard", 1), ("centered", 2), ("odd", 1)]:
        for cost in ["steps", f"digit:{digit}", "bits", "log"]:
            yield Job(f"constants {CONSTANTS}", 100, system, cost, pairs="coprime")
            yield Job("constants eta delta1", 100, system, cost, pairs="all")


def rows(job: Job) -> Iterator[list[str]]:
    command = [str(ROOT / "target/release/ruelle"), *job.arguments()]
    start = time.perf_counter()
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    seconds = f"{time.perf_counter() - start:.2f}"
    print(f"{seconds} s:", *job.arguments(), file=sys.stderr)
    for name, result in json.loads(output)["values"].items():
        if not result["proved"]:
            sys.exit(f"{name} was not proved")
        pairs = job.pairs if name in ("eta", "delta1") else ""
        about = [job.system, job.quotients, job.cost, pairs, name, str(job.digits)]
        yield [*about, result["error"], seconds, result["value"]]


def main() -> None:
    build = ["cargo", "build", "--release", "--features", "c-no-tests"]
    subprocess.run(build, check=True, cwd=ROOT)
    table = [row for job in jobs() for row in rows(job)]
    with (ROOT / "docs/records.csv").open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([HEADER.split(), *table])


if __name__ == "__main__":
    main()
