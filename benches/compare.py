"""Times the command against the Arb baseline in the same run, and its growth with the digits.

    scripts/compare baseline [DIGITS...]
    scripts/compare growth [DIGITS...]

Our time is that of the whole process; the baseline's is only what it spends computing. Each is the
best of as many runs as fit a few seconds. The two must agree on the digits.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from math import log
from pathlib import Path
from statistics import linear_regression

ROOT = Path(__file__).resolve().parent.parent
JOBS = {"hensley": ["constants", "delta2"], "vallee": ["eigenvalue", "--s", "2"]}
SECONDS_OF_REPEATS = 3.0


@dataclass
class Run:
    value: str
    seconds: float
    megabytes: float


def execute(command: list[str]) -> Run:
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}")
    unit = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    return Run(output, time.perf_counter() - start, usage.ru_maxrss / unit)


def best(measure: Callable[[], Run]) -> Run:
    runs = [measure()]
    while sum(run.seconds for run in runs) < SECONDS_OF_REPEATS:
        runs.append(measure())
    return min(runs, key=lambda run: run.seconds)


def ours(job: str, digits: int, *options: str, threads: int = 2) -> Run:
    common = [f"--digits={digits}", f"--threads={threads}", "--format=json"]
    command = [str(ROOT / "target/release/ruelle"), *JOBS[job], *common, *options]
    run = best(lambda: execute(command))
    (result,) = json.loads(run.value)["values"].values()
    return Run(result["value"], run.seconds, run.megabytes)


def theirs(job: str, digits: int) -> Run:
    def measure() -> Run:
        script = str(ROOT / "benches/arb_baseline.py")
        run = execute([sys.executable, script, job, str(digits), "2"])
        value, seconds, _ = run.value.split()
        return Run(value, float(seconds), run.megabytes)

    return best(measure)


def baseline(sizes: list[int]) -> None:
    modes = {
        "estimated": ["--no-proof"],
        "proved": [],
        "AVX2, estimated": ["--no-proof", "--kernel=avx2"],
        "portable, estimated": ["--no-proof", "--kernel=portable"],
    }
    probe = [str(ROOT / "target/release/ruelle"), "constants", "--digits=1", "--kernel=avx2"]
    if subprocess.run(probe, capture_output=True, check=False).returncode != 0:
        del modes["AVX2, estimated"]
    print("| job | digits | baseline |", " | ".join(modes), "| two threads against one |")
    print("|---" * (len(modes) + 4) + "|")
    for digits in sizes or [100, 300]:
        for job in JOBS:
            base = theirs(job, digits)
            runs = [ours(job, digits, *options) for options in modes.values()]
            single = ours(job, digits, "--no-proof", threads=1)
            for run in [*runs, single]:
                if abs(int(run.value[2:]) - int(base.value[2:].ljust(digits, "0"))) > 1:
                    sys.exit(f"{job} differs from the baseline at {digits} digits")
            cells = [f"{base.seconds:.3g} s, {base.megabytes:.0f} MB"]
            cells += [f"{r.seconds:.3g} s, {base.seconds / r.seconds:.1f}×" for r in runs]
            cells += [f"{single.seconds / runs[0].seconds:.2f}×"]
            print(f"| {job} | {digits} |", " | ".join(cells), "|", flush=True)


def growth(sizes: list[int]) -> None:
    sizes = sizes or [100, 200, 300, 500, 1000, 2000]
    print("| digits | proved Hensley's constant | peak memory |\n|---|---|---|")
    runs = []
    for digits in sizes:
        runs.append(ours("hensley", digits))
        print(f"| {digits} | {runs[-1].seconds:.3g} s | {runs[-1].megabytes:.0f} MB |", flush=True)
    for start in [0, len(sizes) // 2]:
        x = [log(digits) for digits in sizes[start:]]
        time_slope = linear_regression(x, [log(run.seconds) for run in runs[start:]]).slope
        size_slope = linear_regression(x, [log(run.megabytes) for run in runs[start:]]).slope
        print(f"| exponent from {sizes[start]} | {time_slope:.2f} | {size_slope:.2f} |")


def main() -> None:
    reports = {"baseline": baseline, "growth": growth}
    if len(sys.argv) < 2 or sys.argv[1] not in reports:
        sys.exit(__doc__)
    build = ["cargo", "build", "--release", "--features", "c-no-tests"]
    subprocess.run(build, check=True, cwd=ROOT)
    reports[sys.argv[1]]([int(word) for word in sys.argv[2:]])


if __name__ == "__main__":
    main()
