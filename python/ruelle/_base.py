"""What a `Transfer` is made of, and how it makes a call."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any, Concatenate, Generic, NamedTuple, ParamSpec, Protocol, TypeVar

from . import _native, _system
from ._numbers import Number, optional, text, word
from ._progress import Report, reporting

P = ParamSpec("P")
T = TypeVar("T")

DIGITS = 30


class Recipe(NamedTuple):
    """The arguments of `Transfer` as text, with the contents of the system's file."""

    system: str
    file: bytes | None
    set: list[tuple[str, str]]
    quotients: str | None
    forbid: str | None
    cost: str | None
    proof: bool
    threads: str | None
    memory: str | None
    method: str


class Call(NamedTuple):
    operator: _native.Operator
    report: Report
    dry: bool


class Base:
    def __init__(
        self,
        system: _system.System = "standard",
        cost: str | None = None,
        *,
        quotients: str | Iterable[Number] | None = None,
        forbid: str | Iterable[Iterable[Number]] | None = None,
        set: Mapping[str, Number] | None = None,
        proof: bool = True,
        threads: int | None = None,
        memory: int | str | None = None,
        method: str = "auto",
        progress: bool | Report | None = None,
    ) -> None:
        name, file = _system.source(system)
        recipe = Recipe(
            system=name,
            file=file,
            set=[(word("set", key), text(key, value)) for key, value in dict(set or {}).items()],
            quotients=None if quotients is None else _system.quotients(quotients),
            forbid=None if forbid is None else _system.words(forbid) or None,
            cost=None if cost is None else word("cost", cost),
            proof=bool(proof),
            threads=optional("threads", threads),
            memory=optional("memory", memory),
            method=word("method", method),
        )
        self._build(recipe, progress)

    def _build(self, recipe: Recipe, progress: bool | Report | None) -> None:
        self._recipe, self._progress, self._dry = recipe, progress, False
        try:
            with reporting(progress) as report:
                self._operator = _native.Operator(recipe, report)
        except ValueError as error:
            raise ValueError(_system.located(str(error), recipe.system, recipe.file)) from None

    def __getstate__(self) -> dict[str, Any]:
        # A callback belongs to its process.
        return {**self._recipe._asdict(), "progress": False if callable(self._progress) else self._progress}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._build(Recipe(*(state[field] for field in Recipe._fields)), state["progress"])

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
        """The ends of an interval that holds the system."""
        return self._operator.interval

    def __repr__(self) -> str:
        return f"<Transfer: system {self.system}, cost {self.cost}>"

    def _run(self, job: Callable[Concatenate[Call, P], T], *args: P.args, **kwargs: P.kwargs) -> T:
        with reporting(self._progress) as report:
            return job(Call(self._operator, report, self._dry), *args, **kwargs)

    def _caveats(self) -> list[str]:
        """For results whose meaning needs images that do not overlap."""
        caveat = self._operator.caveat
        return [] if caveat is None else [f"The numbers are those of the operator. {caveat}"]


class Resumable(Protocol):
    @property
    def spent(self) -> bool: ...


R = TypeVar("R", bound=Resumable)


class Kept(Generic[R]):
    """A result that stays in the library, to compute further.

    It cannot be pickled, and an interruption spends it. After either it is computed again.
    """

    def __init__(self, transfer: Base, job: Callable[Concatenate[Call, P], R], *args: P.args, **kwargs: P.kwargs):
        self.transfer, self.job, self.args = transfer, job.__name__, args
        self.result: R | None = transfer._run(job, *args, **kwargs)

    def get(self) -> R:
        if self.result is None or self.result.spent:
            self.result = self.transfer._run(getattr(_native, self.job), *self.args)
        return self.result

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "result": None}
