"""Eigenvalues and eigenfunctions, σ(w), the dimension, and the matrix."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, overload

from . import _native
from ._arrays import array, axis, columns, rounded
from ._base import DIGITS, Base, Kept
from ._numbers import Number, optional, point, text
from ._value import Value
from ._values import Values

if TYPE_CHECKING:
    from numpy.typing import NDArray

NOT_INVARIANT = "The branches do not tile the interval, or have weights, so this need not be an invariant density."


class Eigenfunction:
    """An eigenfunction, from `Transfer.eigenfunction`.

    Attributes:
        eigenvalue: Its eigenvalue.
        rank: The place of that by falling modulus, from 1.
        tied_ranks: The ranks of all eigenvalues whose modulus cannot be told from it.
        anchor: The point where the function is 1, or None if its integral is 1.
        notes: What a reader must know so as not to misread it.
    """

    def __init__(self, _kept: Kept[_native.Eigenpair]) -> None:
        rank, (first, last), parts = _kept.get().ranked
        self._kept = _kept
        self.eigenvalue: Value = Value(parts)
        self.rank: int = rank
        self.tied_ranks: range = range(first, last + 1)
        self.anchor: Fraction | None = _kept.get().anchor
        self.notes: tuple[str, ...] = (NOT_INVARIANT,) if _kept.get().untiled else ()

    def at(self, x: Number) -> Value:
        """The function at one point of the interval, to all the digits."""
        return Value(self._kept.transfer._run(self._kept.get().at, [text("x", x)])[0])

    def __call__(self, x: Any) -> NDArray[Any]:
        """The function on an array of points or on a range `A..B:POINTS`, rounded to double precision."""
        points = axis("x", x)
        values = self._kept.transfer._run(self._kept.get().at, [text("x", p) for p in points.flat])
        return rounded(values).reshape(points.shape)

    def __repr__(self) -> str:
        scale = "of integral 1" if self.anchor is None else f"1 at x = {self.anchor}"
        summary = f"<Eigenfunction of rank {self.rank}, {scale}, with eigenvalue {self.eigenvalue!r}>"
        return "\n# ".join([summary, *self.notes])


@dataclass(frozen=True, eq=False)
class Matrix:
    """The operator collocated in double precision. Nothing here is proved.

    Attributes:
        nodes: The points of the interval, in rising order.
        entries: The complex matrix that takes f(nodes) to (H f)(nodes). Its small eigenvalues are not the operator's.
    """

    nodes: NDArray[Any]
    entries: NDArray[Any]


class Spectral(Base):
    @overload
    def eigenvalue(self, s: Number = 1, w: Number = 0, *, order: None = None, digits: int = DIGITS) -> Value: ...
    @overload
    def eigenvalue(self, s: Number = 1, w: Number = 0, *, order: int, digits: int = DIGITS) -> Values: ...
    def eigenvalue(
        self, s: Number = 1, w: Number = 0, *, order: int | None = None, digits: int = DIGITS
    ) -> Value | Values:
        """λ(s, w), the eigenvalue of largest modulus.

        With `order`, all derivatives up to it: `lambda`, `lambda_s`, `lambda_w`, `lambda_ss`, …
        """
        return self._jet("lambda", point(s, w), order, digits)

    @overload
    def pressure(self, s: Number = 1, w: Number = 0, *, order: None = None, digits: int = DIGITS) -> Value: ...
    @overload
    def pressure(self, s: Number = 1, w: Number = 0, *, order: int, digits: int = DIGITS) -> Values: ...
    def pressure(
        self, s: Number = 1, w: Number = 0, *, order: int | None = None, digits: int = DIGITS
    ) -> Value | Values:
        """Λ(s, w) = log λ(s, w).

        With `order`, all derivatives up to it: `pressure`, `pressure_s`, `pressure_w`, …
        """
        return self._jet("pressure", point(s, w), order, digits)

    def _jet(self, name: str, at: tuple[str, str], order: int | None, digits: int) -> Value | Values:
        highest = optional("order", order) or "0"
        jet = self._run(_native.derivatives, name == "pressure", at, highest, text("digits", digits))
        values = Values((_derivative(name, in_s, in_w), parts) for in_s, in_w, parts in jet)
        return values[name] if order is None else values

    @overload
    def sigma(self, w: Number = 0, *, order: None = None, digits: int = DIGITS) -> Value: ...
    @overload
    def sigma(self, w: Number = 0, *, order: int, digits: int = DIGITS) -> Values: ...
    def sigma(self, w: Number = 0, *, order: int | None = None, digits: int = DIGITS) -> Value | Values:
        """σ(w), the s at which λ(s, w) = 1.

        With `order`, all derivatives up to it: `sigma`, `sigma_w`, `sigma_ww`, …
        """
        jet = self._run(_native.sigma, text("w", w), optional("order", order) or "0", text("digits", digits))
        values = Values((_derivative("sigma", 0, k), parts) for k, parts in enumerate(jet))
        return values["sigma"] if order is None else values

    def dimension(self, *, digits: int = DIGITS) -> Value:
        """The Hausdorff dimension of the limit set."""
        return Value(self._run(_native.dimension, text("digits", digits)), self._caveats())

    def spectrum(
        self, s: Number = 1, w: Number = 0, *, count: int | None = None, index: int | None = None, digits: int = DIGITS
    ) -> Values:
        """`lambda_1`, `lambda_2`, … by falling modulus: the first `count`, five by default, or that of rank `index`."""
        if count is not None and index is not None:
            raise ValueError("count and index exclude each other; give one of them")
        which = optional("count", count) or "5", optional("index", index)
        pairs = self._run(_native.spectrum, point(s, w), *which, text("digits", digits))
        ties = (
            f"Ranks {first} to {last} cannot be told apart in modulus, "
            "and are ordered by falling imaginary part, then real part."
            for _, (first, last), _ in pairs
            if first < last
        )
        return Values(((f"lambda_{rank}", parts) for rank, _, parts in pairs), ties)

    def eigenfunction(
        self, s: Number = 1, w: Number = 0, *, index: int | None = None, invariant: bool = False, digits: int = DIGITS
    ) -> Eigenfunction:
        """The eigenfunction of rank `index`, by default the first.

        With `invariant`, the first at (1, 0) is scaled to have integral 1: the invariant density.
        """
        which = optional("index", index), bool(invariant)
        return Eigenfunction(Kept(self, _native.eigenfunction, point(s, w), *which, text("digits", digits)))

    def matrix(self, s: Number = 1, w: Number = 0, *, nodes: int | None = None) -> Matrix:
        """The collocation matrix in double precision, by default on as many nodes as the first eigenfunction needs."""
        points, entries = self._run(_native.matrix, point(s, w), optional("nodes", nodes))
        return Matrix(array(points), array(entries, complex).reshape((len(points), -1), order="F"))

    def convergence(self, s: Number = 1, w: Number = 0, *, digits: int = 150) -> tuple[NDArray[Any], NDArray[Any]]:
        """Numbers of nodes, and the correct digits of λ(s, w) on each, up to `digits`. They are not proved."""
        nodes, reached = columns(self._run(_native.convergence, point(s, w), text("digits", digits)))
        return nodes.astype(int), reached


def _derivative(name: str, in_s: int, in_w: int) -> str:
    return f"{name}_{'s' * in_s}{'w' * in_w}".rstrip("_")
