"""The Fredholm determinant, its zeros, the Dirichlet series, and the norm of (I − H)⁻¹."""

from __future__ import annotations

from dataclasses import dataclass

from . import _native
from ._base import DIGITS, Base
from ._numbers import Number, point, text, word
from ._value import Value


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

    def dirichlet(self, s: Number, w: Number = 0, *, pairs: str = "coprime", digits: int = DIGITS) -> Value:
        """The Dirichlet series S(2s, w), over the `coprime` pairs or over `all`."""
        return Value(self._run(_native.dirichlet, point(s, w), word("pairs", pairs), text("digits", digits)))

    def resolvent(self, s: Number, w: Number = 0) -> Resolvent:
        """The norm of (I − H)⁻¹ for ‖f‖ = sup |f| + sup |f′|/|Im s|, estimated in double precision."""
        return Resolvent(*self._run(_native.resolvent, point(s, w)))
