"""The manual, the docstrings, the notebook and the notices."""

import doctest
import importlib.metadata
import inspect
import re
from pathlib import Path

import nbclient
import nbformat
import pytest

import ruelle

ROOT = Path(__file__).parents[2]


def blocks(page: str, language: str) -> list[str]:
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.M | re.S)


def test_the_manual_prints_what_it_shows() -> None:
    text = "\n".join([ruelle.__doc__, *blocks("docs/python.md", "pycon")])
    examples = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    failed, tried = doctest.DocTestRunner().run(examples)
    assert failed == 0 and tried > 20


@pytest.mark.parametrize("block", blocks("README.md", "python"), ids=lambda _: "example")
def test_the_readme_prints_a_number(block: str, capsys: pytest.CaptureFixture[str]) -> None:
    exec(block, {})
    assert re.search(r"\d\.\d", capsys.readouterr().out)


def test_the_notebook_runs_and_shows_its_results() -> None:
    notebook = nbformat.read("python/paper.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=300).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("0.5160624088999918068" in data.get("text/html", "") for data in shown)
    assert sum(data.get("image/svg+xml", "").startswith("<svg") for data in shown) >= 3


def test_html_is_escaped() -> None:
    assert "&lt;b&gt;" in ruelle.Value(ruelle.Transfer().eigenvalue()._parts, ["<b>"])._repr_html_()


def test_all_that_is_public_has_a_docstring() -> None:
    for name in ruelle.__all__:
        kind = getattr(ruelle, name)
        members = inspect.getmembers(kind, lambda member: inspect.isfunction(member) or isinstance(member, property))
        assert kind.__doc__ and not kind.__doc__.startswith(f"{name}(")
        assert [key for key, member in members if not key.startswith("_") and not member.__doc__] == []


def test_the_wheel_has_its_notices_and_types() -> None:
    files = {file.name: file for file in importlib.metadata.files("ruelle")}
    assert {"LICENSE", "GPL-3.0.txt", "THIRD-PARTY.txt", "py.typed", "_native.pyi"} <= set(files)
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in files["LGPL-3.0.txt"].read_text()
    lock = Path("python/Cargo.lock").read_text()
    for crate in ("rug", "gmp-mpfr-sys"):
        version = re.search(rf'name = "{crate}"\nversion = "(.*)"', lock)[1]
        assert f"{crate} {version} " in files["NOTICE.txt"].read_text()
