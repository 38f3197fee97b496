"""Times the hard cases beside the release, and general systems.

    scripts/compare hard
    scripts/compare general

Each time is that of the whole process on two threads, and every result must be proved.
"""

import csv
import json
import random
import shlex
import subprocess
import sys
import time
from pathlib import Path

from compare import BUILD, OURS, ROOT, Run, best, built_release, execute

# Each with its aim in seconds.
HARD = {
    "eigenvalue --s 100": 0.3,
    "eigenvalue --s 500": 1,
    "eigenvalue --s 1+60i": 0.5,
    "eigenvalue --s 1+2i --w 0.1 --order 8 --cost bits": 0.5,
    "spectrum --count 70": 5,
    "dimension --quotients 1..9999": 0.1,
}
PATIENCE = 20
FINE = [
    "dimension --quotients primes --digits 300",
    "constants entropy delta2_hat --system examples/systems/lanford.toml --digits 300",
]


def command(binary: Path, line: str) -> list[str]:
    words = [word.replace("examples/", f"{ROOT}/examples/") for word in shlex.split(line)]
    return [str(binary), *words, "--threads=2", "--format=json"]


def proved(line: str) -> Run:
    run = best(lambda: execute(command(OURS, line)))
    if not all(value["proved"] for value in json.loads(run.value)["values"].values()):
        sys.exit(f"not proved: {line}")
    return run


def hard() -> None:
    release = built_release()
    print("| input | now | aim | release |\n|---|---|---|---|")
    for line, aim in HARD.items():
        run, start = proved(line), time.perf_counter()
        try:
            old = subprocess.run(command(release, line), capture_output=True, timeout=PATIENCE, check=False)
            seconds = time.perf_counter() - start
            before = f"{seconds:.2g} s, {seconds / run.seconds:.1f}×"
            before = "no proof" if old.returncode else before
        except subprocess.TimeoutExpired:
            before = f"over {PATIENCE} s"
        print(f"| `{line}` | {run.seconds:.2g} s | {aim} s | {before} |", flush=True)


def graph(words: list[tuple[int, ...]]) -> tuple[int, int]:
    """The states and the edges of the graph that avoids these words of one length in 1 and 2."""
    ends = {word[k:] for word in words for k in range(1, len(word) + 1)}
    edges = sum((m, *state) not in words for state in ends for m in (1, 2))
    return len(ends), edges


def general() -> None:
    print("| input | time and memory |\n|---|---|")
    with (ROOT / "tests/data/general.csv").open() as file:
        lines = [row["arguments"] for row in csv.DictReader(file) if row["name"] != "determinant"]
    for line in [*dict.fromkeys(lines), *FINE]:
        print(f"| `{line}` | {proved(line)} |", flush=True)
    draw = random.Random(0)
    for count in [25, 54, 125]:
        words = [tuple(draw.choices((1, 2), k=15)) for _ in range(count)]
        text = ",".join(" ".join(map(str, word)) for word in words)
        run = proved(f"dimension --quotients 1,2 --forbid '{text}' --digits 20")
        states, edges = graph(words)
        print(f"| a graph of {states} states and {edges} edges, 20 digits | {run} |", flush=True)


def main() -> None:
    reports = {"hard": hard, "general": general}
    if len(sys.argv) != 2 or sys.argv[1] not in reports:
        sys.exit(__doc__)
    subprocess.run(BUILD, check=True, cwd=ROOT)
    reports[sys.argv[1]]()


if __name__ == "__main__":
    main()
