"""The line that shows how far a long call has come."""

import contextlib
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from typing import TypeAlias

#: Takes the stage, the part of it that is done, and the seconds that are still forecast.
Report: TypeAlias = Callable[[str, float, float | None], object]

PATIENCE = 0.5
BAR = 20


@contextlib.contextmanager
def reporting(progress: bool | Report | None) -> Iterator[Report]:
    """The report for one call. By default a line is drawn on a terminal and in a notebook."""
    if callable(progress):
        yield progress
    elif progress or (progress is None and _is_watched()):
        line = _Line()
        try:
            yield line.draw
        finally:
            line.erase()
    else:
        yield lambda stage, fraction, left: None


def _is_watched() -> bool:
    stream = sys.stderr
    return stream is not None and (type(stream).__module__.startswith("ipykernel") or stream.isatty())


class _Line:
    def __init__(self) -> None:
        self.start = time.monotonic()
        self.text = ""

    def draw(self, stage: str, fraction: float, left: float | None) -> None:
        elapsed = time.monotonic() - self.start
        if elapsed < PATIENCE:
            return
        text = f"{elapsed:.0f} s {stage or 'computing'}"
        if fraction > 0:
            text += f" [{'=' * int(BAR * fraction):{BAR}}] {fraction:.0%}"
        if left is not None:
            text += f", about {_span(left)} left"
        self.write(text[: shutil.get_terminal_size().columns - 1])

    def erase(self) -> None:
        if self.text:
            self.write("", end="\r")

    def write(self, text: str, end: str = "") -> None:
        if text != self.text:
            print("\r" + text.ljust(len(self.text)), end=end, file=sys.stderr, flush=True)
            self.text = text


def _span(seconds: float) -> str:
    """In the largest unit of which there are two or more."""
    for unit, name in ((86400, "days"), (3600, "hours"), (60, "minutes")):
        if seconds >= 2 * unit:
            return f"{seconds / unit:.0f} {name}"
    return f"{max(seconds, 1):.0f} s"
