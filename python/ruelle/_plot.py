"""The command's figures. It draws them in a process of its own, as it owns the threads and streams of its process."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from ._base import Base, Recipe
from ._native import Unreached
from ._numbers import Span, span, word
from ._progress import Report, reporting

#: The child must find this very package, even where it is not installed.
COMMAND = "import sys; sys.path[:] = {path!r}; from ruelle.__main__ import main; sys.exit(main())"
TICK = 0.1
REFUSED = 2


@dataclass(frozen=True)
class Plot:
    """A figure, which shows itself in Jupyter. Its points are not proved.

    Attributes:
        svg: The figure as SVG text.
        notes: What it leaves out, if anything.
    """

    svg: str = field(repr=False)
    notes: tuple[str, ...]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the SVG to a file."""
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg


class Plots(Base):
    def plot(self, figure: str, **options: Span) -> Plot:
        """A figure of `ruelle plot`, with its options as keywords, as in `plot("pressure", s="0.6..2:30")`.

        A range may also be the pair of its ends. The figures are `system`, `eigenfunctions`, `pressure`, `sigma`,
        `spectrum`, `census`, `rate`, `resolvent`, `convergence` and `zeros`.
        """
        if self._dry:
            raise ValueError("a plot has no forecast; ask for that of the quantity that it shows")
        if not word("figure", figure).isalpha() or figure == "help":
            raise ValueError(f"there is no figure {figure!r}; choose one such as 'pressure'")
        if "output" in options:
            raise ValueError("a plot takes no output; call its method save")
        own = [f"--{name.replace('_', '-')}={span(name, value)}" for name, value in options.items()]
        with tempfile.TemporaryDirectory() as folder, reporting(self._progress) as report:
            code, svg, messages = _command(["plot", figure, *own, *_common(self._recipe, Path(folder))], report)
        if code != 0:
            # The usage that follows a mistake in the options is that of the command line.
            cause = messages.split("error: ", 1)[-1].split("\n\nUsage:")[0].split("\n\nFor more")[0].strip()
            kind = {1: Unreached, REFUSED: ValueError}.get(code, RuntimeError)
            raise kind(cause or f"the process that draws the figure ended with code {code}; it may have lacked memory")
        notes = (line.removeprefix("note: ") for line in messages.splitlines() if line.startswith("note: "))
        return Plot(svg, tuple(notes))


def _common(recipe: Recipe, folder: Path) -> list[str]:
    system = recipe.system
    if recipe.file is not None:
        system = str(folder / "system.toml")
        Path(system).write_bytes(recipe.file)
    given = {name: getattr(recipe, name) for name in ("quotients", "forbid", "cost", "threads", "memory", "method")}
    words = [f"--{name}={value}" for name, value in {"system": system, **given}.items() if value is not None]
    return words + [f"--set={name}={value}" for name, value in recipe.set] + ([] if recipe.proof else ["--no-proof"])


def _command(words: list[str], report: Report) -> tuple[int, str, str]:
    program = COMMAND.format(path=[*map(str, sys.path), str(Path(__file__).parent.parent)])
    pipe = subprocess.PIPE
    try:
        child = subprocess.Popen([sys.executable, "-c", program, *words], stdout=pipe, stderr=pipe, encoding="utf-8")
    except OSError as error:
        raise ValueError(
            f"the figure could not be begun ({error.strerror}); put long options in a system file"
        ) from None
    with child:
        try:
            while True:
                try:
                    svg, messages = child.communicate(timeout=TICK)
                    return child.returncode, svg, messages
                except subprocess.TimeoutExpired:
                    report("drawing", 0.0, None)
        finally:
            child.kill()
