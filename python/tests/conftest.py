"""What the tests share: the reference data of the crate, and the installed command."""

import csv
import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def in_the_checkout(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(ROOT)


@pytest.fixture(scope="session")
def data() -> Callable[[str], list[dict[str, str]]]:
    return lambda name: list(csv.DictReader((ROOT / "tests" / "data" / name).read_text().splitlines()))


@pytest.fixture(scope="session")
def published(data: Callable[[str], list[dict[str, str]]]) -> dict[str, str]:
    return {row["name"]: row["value"] for row in data("published.csv")}


@pytest.fixture(scope="session")
def program() -> Path:
    return Path(sys.executable).with_name("ruelle")


@pytest.fixture(scope="session")
def command(program: Path) -> Callable[[str], subprocess.CompletedProcess[str]]:
    return lambda line: subprocess.run([program, *line.split()], capture_output=True, encoding="utf-8", timeout=300)


@pytest.fixture(scope="session")
def printed(command: Callable[[str], subprocess.CompletedProcess[str]]) -> Callable[[str], Any]:
    return lambda line: json.loads(command(f"{line} --format json").stdout)
