"""The GIL, progress, Ctrl-C and other processes."""

import contextlib
import ctypes
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy  # noqa: F401  Its own threads must start before any are counted.
import pytest

from ruelle import Transfer

#: Each takes minutes or more.
LONG = {
    "series": lambda h: h.constants(digits=6000),
    "collocation": lambda h: h.eigenvalue("1+2i", "0.1", order=30, digits=100),
    "census": lambda h: h.census(2_000_000),
    "sample": lambda h: h.sample(2**20_000, count=10**7),
    "sweep": lambda h: h.sweep(s="1..2:20000", digits=200),
    "plot": lambda h: h.plot("sigma", w="-1..1:10000"),
}


class Stop(Exception):
    pass


@pytest.fixture(autouse=True)
def listening() -> Iterator[None]:
    """A shell's background jobs start with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def threads() -> int:
    return len(os.listdir("/proc/self/task"))


def workers_running(others: set[str]) -> list[str]:
    """A thread that has been joined may be listed a moment longer, but it has given up its memory."""
    running = []
    for task in set(os.listdir("/proc/self/task")) - others:
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            running += [task] if "VmSize" in Path(f"/proc/self/task/{task}/status").read_text() else []
    return running


def wait_for_threads(count: int) -> None:
    deadline = time.monotonic() + 30
    while threads() > count:
        assert time.monotonic() < deadline, "the job goes on"
        time.sleep(0.01)


@pytest.mark.parametrize("job", LONG)
def test_ctrl_c_stops_a_call(job: str) -> None:
    """The signal comes from a Python thread, which could not run if the call kept the GIL."""
    reports, begun, before = [], threading.Event(), set(os.listdir("/proc/self/task"))

    def report(*news: object) -> None:
        reports.append(news)
        begun.set()

    def interrupt() -> None:
        begun.wait()
        os.kill(os.getpid(), signal.SIGINT)
        reports.clear()

    h = Transfer(progress=report)
    begun.clear()
    sender = threading.Thread(target=interrupt, daemon=True)
    sender.start()
    with pytest.raises(KeyboardInterrupt):
        LONG[job](h)
    # Reports come ten times a second, so this counts the delay without a clock.
    assert len(reports) <= 1
    sender.join()
    assert workers_running(before | {str(sender.native_id)}) == []
    assert str(h.eigenvalue(digits=3)) == "1.00"


def test_progress_is_reported_and_may_stop_the_call() -> None:
    seen = []

    def report(stage: str, fraction: float, left: float | None) -> None:
        seen.append((stage, fraction, left))
        if stage and fraction > 0:
            raise Stop

    with pytest.raises(Stop):
        Transfer(progress=report).constants(digits=3000)
    assert 0 < seen[-1][1] <= 1 and any(left for _, _, left in seen)


@pytest.mark.parametrize("progress", [True, False, None])
def test_the_line_is_drawn_and_erased(progress: bool | None, capfd: pytest.CaptureFixture[str]) -> None:
    timer = threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT))
    h = Transfer(progress=progress)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        LONG["series"](h)
    out, err = capfd.readouterr()
    assert out == "" and (" left" in err and err.endswith(" \r") if progress else err == "")


def test_an_interrupted_sweep_keeps_its_finished_points() -> None:
    """The Cantor set has λ(s) = 2^(1 − 2s)."""

    def report(stage: str, fraction: float, left: float | None) -> None:
        if stage == "points" and fraction > 0:
            raise Stop

    with pytest.raises(Stop) as stop:
        Transfer("quarters", progress=report).sweep(s="1..2:50000", digits=300)
    part = vars(stop.value)["finished"]
    assert 0 < len(part.s) < 50000 and set(part.status) == {"proved"}
    assert part.value == pytest.approx(2 ** (1 - 2 * part.s), rel=1e-14)


def test_a_result_outlives_an_interruption() -> None:
    stops = []

    def report(stage: str, fraction: float, left: float | None) -> None:
        if stops:
            raise stops.pop()

    f = Transfer(progress=report).eigenfunction(digits=200)
    stops.append(Stop)
    with pytest.raises(Stop):
        f("0..1:100000")
    assert f([1]).tolist() == [0.5]


def test_calls_leave_no_memory_behind() -> None:
    """MPFR keeps its logarithm of 2 for each thread. At these digits it takes 8 kB."""

    class Usage(ctypes.Structure):
        _fields_ = [("before", ctypes.c_size_t * 7), ("in_use", ctypes.c_size_t), ("after", ctypes.c_size_t * 2)]

    usage, h = ctypes.CDLL(None).mallinfo2, Transfer(cost="log", threads=1)
    usage.restype = Usage

    def in_use_after(calls: int) -> int:
        for _ in range(calls):
            h.run(2, 7, digits=20_000)
        return usage().in_use

    before = in_use_after(3)
    assert in_use_after(40) - before < 40 * 4000


def test_threads_share_an_operator(published: dict[str, str]) -> None:
    h = Transfer(quotients=[1, 2])
    with ThreadPoolExecutor(4) as pool:
        values = list(pool.map(lambda digits: h.dimension(digits=digits), range(40, 60)))
    assert all(str(value)[:30] == published["dimension_1_2"][:30] for value in values)


@pytest.mark.parametrize("method", ["fork", "forkserver", "spawn"])
def test_multiprocessing(method: str, published: dict[str, str]) -> None:
    h, before = Transfer(), threads()
    # The parent has used its threads before it forks.
    here = [h.eigenvalue(s) for s in (1, 2, 3)]
    wait_for_threads(before)
    with multiprocessing.get_context(method).Pool(2) as pool:
        there = pool.map_async(h.eigenvalue, (1, 2, 3)).get(timeout=120)
        with pytest.raises(ValueError, match="diverges"):
            pool.apply_async(h.eigenvalue, ("1/2",)).get(timeout=120)
    assert there == here and str(there[1]).startswith(published["vallee"])


def test_a_forked_child_uses_what_its_parent_made() -> None:
    f = Transfer().eigenfunction()

    def job() -> None:
        assert f([1]).tolist() == [0.5]

    child = multiprocessing.get_context("fork").Process(target=job, daemon=True)
    child.start()
    child.join(120)
    assert child.exitcode == 0
