"""The Fredholm determinant, its zeros, traces, the Dirichlet series, and the norm of (I − H)⁻¹."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _native
from ._arrays import array
from ._base import DIGITS, Base
from ._numbers import Number, Span, point, span, text, word
from ._value import Value
from ._values import Values

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ._native import _Parts

POLES = "The operator has poles in the box. A zero that agrees with one to all digits cancels against it."


class Zeros(Values):
    """`s_1`, `s_2`, …: the zeros in a box, by rising imaginary part, then real part, and repeated by multiplicity.

    Attributes:
        count: Their number.
        proved: Whether that is proved, and so each of them.
        reason: If not, why not.
        poles: The poles of the operator in the box, in double precision.
    """

    def __init__(self, _zeros: list[_Parts], _reason: str | None, _poles: list[complex]) -> None:
        status = "proved" if _reason is None else f"estimated: {_reason}"
        notes = [f"The count is {len(_zeros)} ({status}).", *([POLES] if _poles else [])]
        super().__init__(((f"s_{k}", parts) for k, parts in enumerate(_zeros, 1)), notes)
        self.count: int = len(_zeros)
        self.proved: bool = _reason is None
        self.reason: str | None = _reason
        self.poles: tuple[complex, ...] = tuple(_poles)


@dataclass(frozen=True)
class Resolvent:
    """Estimates of the (1, t) norm of (I − H)⁻¹, which move by a few percent when their grid is refined.

    Attributes:
        lower: The estimate from below.
        upper: The estimate from above.
        nodes: The number of collocation nodes.
        reason: Why they are not proved.
    """

    lower: float
    upper: float
    nodes: int
    reason: str


class Series(Base):
    def determinant(self, s: Number, w: Number = 0, *, z: Number = 1, digits: int = DIGITS) -> Value:
        """The Fredholm determinant det(I − z H), continued in s."""
        return Value(self._run(_native.determinant, point(s, w), text("z", z), text("digits", digits)))

    def zero(self, near: Number, *, z: Number = 1, digits: int = DIGITS) -> Value:
        """The zero in s of det(I − z H) that a search from `near` finds."""
        return Value(self._run(_native.zero, text("near", near), text("z", z), text("digits", digits)))

    def zeros(self, re: Span, im: Span, *, z: Number = 1, digits: int = DIGITS) -> Zeros:
        """Every zero in s of det(I − z H) in a box, whose sides are pairs of ends or text such as `"0..1"`."""
        within = span("re", re), span("im", im), text("z", z)
        return Zeros(*self._run(_native.zeros, within, text("digits", digits)))

    def zeros_f64(self, re: Span, im: Span, *, z: Number = 1) -> NDArray[Any]:
        """The same zeros to about four decimal places, fast enough for thousands of them. Some may be missed."""
        return array(self._run(_native.zeros_f64, (span("re", re), span("im", im), text("z", z))), complex)

    def trace(self, s: Number, w: Number = 0, *, power: int = 1, digits: int = DIGITS) -> Value:
        """The trace of that power of H, continued in s."""
        return Value(self._run(_native.trace, point(s, w), text("power", power), text("digits", digits)))

    def periodic_orbits(self, s: Number, w: Number = 0, *, power: int = 1, digits: int = DIGITS) -> Values:
        """That `trace`, and the `mean` and `variance` of the cost over the orbits of that period, as it weighs them."""
        values = self._run(_native.periodic_orbits, point(s, w), text("power", power), text("digits", digits))
        named = [(name, parts) for name, parts in zip(("trace", "mean", "variance"), values, strict=True) if parts]
        return Values(named, [] if all(values) else ["The cost has no mean or variance where the trace is 0."])

    def dirichlet(self, s: Number, w: Number = 0, *, pairs: str = "coprime", digits: int = DIGITS) -> Value:
        """The Dirichlet series S(2s, w), over the `coprime` pairs or over `all`."""
        return Value(self._run(_native.dirichlet, point(s, w), word("pairs", pairs), text("digits", digits)))

    def resolvent(self, s: Number, w: Number = 0) -> Resolvent:
        """The norm of (I − H)⁻¹ for ‖f‖ = sup |f| + sup |f′|/|Im s|, estimated in double precision."""
        return Resolvent(*self._run(_native.resolvent, point(s, w)))
