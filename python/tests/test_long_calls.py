"""The GIL, progress, Ctrl-C and other processes."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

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


def wait_for_threads(count: int) -> None:
    deadline = time.monotonic() + 30
    while threads() > count:
        assert time.monotonic() < deadline, "the job goes on"
        time.sleep(0.01)


@pytest.mark.parametrize("job", LONG)
def test_ctrl_c_stops_a_call(job: str) -> None:
    """The signal comes from a Python thread, which could not run if the call kept the GIL."""
    reports, begun, before = [], threading.Event(), threads()

    def report(*news: object) -> None:
        reports.append(news)
        begun.set()

    def interrupt() -> None:
        begun.wait()
        os.kill(os.getpid(), signal.SIGINT)
        reports.clear()

    h = Transfer(progress=report)
    begun.clear()
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        LONG[job](h)
    # Reports come ten times a second, so this counts the delay without a clock.
    assert len(reports) <= 1
    wait_for_threads(before)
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
