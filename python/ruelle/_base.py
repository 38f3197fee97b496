"""What a `Transfer` is made of, and how it turns a call into the words of a request."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeVar

from . import _native, _system
from ._code import Code, Function
from ._numbers import Number, Span, span, text, word
from ._progress import Progress, Report, reporting
from ._value import Value, value_of
from ._values import Values

if TYPE_CHECKING:
    from ._native import _Answer, _Place, _Report

P = ParamSpec("P")
T = TypeVar("T")

DIGITS = 30
# An earlier result is computed again to this many digits more than those of a request that it is an argument of.
SPARE_DIGITS = 10


class Computed(str):
    """The word of an option for which an earlier result stands."""

    option: str
    value: Value


def option(name: str, x: Any) -> str:
    if not (isinstance(x, Value) and x._handle and x.error != 0 and name in ("s", "w", "z", "at")):
        return f"--{name.replace('_', '-')}={text(name, x)}"
    computed = Computed(f"--{name}={x}")
    computed.option, computed.value = name, x
    return computed


def options(**required: Any) -> list[str]:
    """Keywords as the words of a request. Each value is a number or text."""
    return [option(name, x) for name, x in required.items()]


def given(**optional: Any) -> list[str]:
    """The same, without those that are None."""
    return options(**{name: x for name, x in optional.items() if x is not None})


def ranges(**spans: Span) -> list[str]:
    """The same, where a value may also be the pair of the ends of a range."""
    return options(**{name: x if isinstance(x, Value) else span(name, x) for name, x in spans.items()})


def switches(**flags: object) -> list[str]:
    """The switches that are on."""
    return [f"--{name.replace('_', '-')}" for name, is_on in flags.items() if is_on]


def assignments(option: str, values: Iterable[tuple[str, Number]]) -> list[str]:
    return [f"--{option}={word(option, name)}={text(name, x)}" for name, x in values]


def size(max: Number | None, denominator: Number | None) -> str:
    """The word for the bound on the pairs, or for their one denominator."""
    words = given(max=max, denominator=denominator)
    if len(words) != 1:
        raise TypeError("give either max, the bound on the pairs, or their denominator")
    return words[0]


@contextmanager
def keeping(gather: Callable[[list[int], _Report], object]) -> Iterator[None]:
    """Gives an exception that ends a call the attribute `finished`, made of the points and the report so far."""
    try:
        yield
    except BaseException as error:
        if kept := vars(error).pop("_kept", None):
            vars(error)["finished"] = gather(*kept)
        raise


class Foreseen(Exception):
    """Ends a dry run. Its arguments are the fields of a `Forecast`."""


class Base:
    def __init__(
        self,
        system: _system.System = "standard",
        cost: str | Function | None = None,
        *,
        map: str | None = None,
        branches: Iterable[Function] | None = None,
        interval: Span | None = None,
        quotients: str | Iterable[Number] | None = None,
        forbid: str | Iterable[Iterable[Number]] | None = None,
        reversals: bool = False,
        hole: Span | Iterable[Span] | None = None,
        set: Mapping[str, Number] | None = None,
        proof: bool = True,
        threads: int | None = None,
        memory: int | str | None = None,
        method: str = "auto",
        progress: bool | Progress | None = None,
        **further: Number,
    ) -> None:
        name, file = _system.source(system)
        state = {
            "system": name,
            "file": file,
            "map": None if map is None else word("map", map),
            "branches": None if branches is None else _system.functions(branches),
            "interval": None if interval is None else span("interval", interval),
            "hole": [] if hole is None else _system.holes(hole),
            "reversals": bool(reversals),
            "set": [(key, text(key, value)) for key, value in dict(set or {}).items()],
            "quotients": None if quotients is None else _system.quotients(quotients),
            "forbid": None if forbid is None else _system.words(forbid) or None,
            "cost": cost if cost is None or callable(cost) else word("cost", cost),
            "proof": bool(proof),
            "threads": threads,
            "memory": memory,
            "method": word("method", method),
            "progress": progress,
        }
        self.__setstate__({**further, **state})

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Every key of the state that is not special is the option of the command line that has its name."""
        special = ["file", "set", "hole", "reversals", "branches", "proof", "progress"]
        self._code, branches, cost = Code(), None, None
        if state.get("branches") is not None:
            branches = self._code.branches(state["branches"], state["interval"] or (0, 1))
            special.append("interval")
        if callable(state["cost"]):
            cost = self._code.cost(state["cost"])
            special.append("cost")
        words = given(**{key: x for key, x in state.items() if key not in special})
        words += assignments("set", state["set"]) + [f"--hole={ends}" for ends in state.get("hole", [])]
        words += switches(no_proof=not state["proof"], reversals=state.get("reversals"))
        self._state, self._dry = state, False
        try:
            self._operator: _native.Operator = self._run(_native.Operator, words, state["file"], branches, cost)
        except ValueError as error:
            if state["file"] is None:
                raise
            raise ValueError(_system.located(str(error), state["file"])) from None

    def __getstate__(self) -> dict[str, Any]:
        # A callback belongs to its process.
        progress = self._state["progress"]
        return {**self._state, "file": self._operator.contents, "progress": False if callable(progress) else progress}

    @property
    def system(self) -> str:
        """The name of the system."""
        return self._operator.system

    @property
    def cost(self) -> str:
        """The cost, as a formula."""
        return self._operator.cost

    @property
    def interval(self) -> tuple[Fraction, Fraction]:
        """The ends of an interval that holds the system, or its real parts if it lies in the plane."""
        return self._operator.interval

    def __repr__(self) -> str:
        return f"<Transfer: system {self.system}, cost {self.cost}>"

    def _run(self, job: Callable[Concatenate[Report, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
        try:
            with reporting(self._state["progress"]) as report:
                return job(self._code.watching(report), *args, **kwargs)
        finally:
            # The library saw only that a function gave no number, so its own error is not the cause.
            self._code.raise_failure()

    def _answer(self, words: list[str], places: list[_Place] | None = None) -> _Answer:
        if self._dry:
            raise Foreseen(*self._run(self._operator.forecast, words))
        earlier = [(x.option, x.value) for x in words if isinstance(x, Computed)]
        asked = next((x.removeprefix("--digits=") for x in words if x.startswith("--digits=")), "")
        digits = int(asked) if asked.isdecimal() and len(asked) < 6 else DIGITS
        working = digits + SPARE_DIGITS
        while True:
            finer = [(name, value._to(min(working, _native.MOST_DIGITS))._handle) for name, value in earlier]
            try:
                return self._run(self._operator.answer, words, places, [(name, x) for name, x in finer if x])
            except _native.Unreached:
                if not earlier or working >= 4 * digits + 100:
                    raise
                working = 2 * working + 30

    def _report(self, *words: str, **required: Any) -> _Report:
        end = words.index("--") if "--" in words else len(words)
        with keeping(lambda _, report: Values(report["values"], report["notes"])):
            return self._answer([*words[:end], *options(**required), *words[end:]])[0]

    def _values(self, *words: str, **required: Any) -> Values:
        report = self._report(*words, **required)
        values = Values(report["values"], report["notes"])
        for name, value in values.items() if "digits" in required else ():
            value._again = partial(self._one_of, name, words, required)
        return values

    def _value(self, *words: str, **required: Any) -> Value:
        report = self._report(*words, **required)
        value = value_of(report["values"][0], report["notes"])
        value._again = partial(self._one_of, report["values"][0]["name"], words, required)
        return value

    def _one_of(self, name: str, words: tuple[str, ...], required: dict[str, Any], digits: int) -> Value:
        return self._values(*words, **{**required, "digits": digits})[name]


class Kept:
    """A request whose solution stays in the library, to compute further.

    The solution cannot be pickled, and an interruption cancels it for good. After either it is computed again.
    """

    def __init__(self, transfer: Base, job: str, *args: Any) -> None:
        self.transfer, self.job, self.args = transfer, job, args
        self.result: Any = None

    def solve(self) -> _Report:
        if self.job == "eigenfunction":
            (s, w), index, invariant, digits = self.args
            words = options(s=s, w=w, digits=digits) + given(index=index) + switches(invariant=invariant)
        else:
            bound, pairs, _, unshifted, digits = self.args
            # An older pickle holds N itself, and not its word.
            words = [bound] if bound.startswith("--") else options(max=bound)
            words += options(pairs=pairs, digits=digits) + switches(unshifted=unshifted)
        report, self.result = self.transfer._answer([self.job, "--summary", *words])
        return report

    def get(self) -> Any:
        if self.result is None or self.result.cancelled:
            self.solve()
        return self.result

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "result": None}
