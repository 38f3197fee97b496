"""λ, Λ, σ or the dimension on arrays of points."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native
from ._arrays import array, axis, too_many
from ._base import DIGITS, Base
from ._numbers import point, text, word
from ._value import Value

if TYPE_CHECKING:
    from numpy.typing import NDArray

#: Each function, with the variables that it has.
FUNCTIONS = {"lambda": "sw", "eigenvalue": "sw", "pressure": "sw", "sigma": "w", "dimension": ""}


@dataclass(frozen=True, eq=False)
class Sweep:
    """A function on a grid. The arrays have one shape, and are real where they can be.

    Attributes:
        s: The points' s, rounded to double precision.
        w: The same for w.
        value: The function, rounded to double precision; NaN where it has no value.
        error: Its distance from the true value is at most this, proved or estimated as `status` says.
        status: `proved`, `estimated`, `diverges`, `tie`, `refused` or `unreached`.
        reason: Why a point is not proved; empty where it is.
        values: Each `Value` with all its digits; None where there is none, or only one in double precision.
        notes: What a reader must know so as not to misread the numbers.
    """

    s: NDArray[Any]
    w: NDArray[Any]
    value: NDArray[Any]
    error: NDArray[Any]
    status: NDArray[Any]
    reason: NDArray[Any] = field(repr=False)
    values: NDArray[Any] = field(repr=False)
    notes: tuple[str, ...]


class Sweeps(Base):
    def sweep(
        self,
        function: str = "lambda",
        *,
        s: Any = None,
        w: Any = None,
        set: Mapping[str, Any] | None = None,
        double: bool = False,
        digits: int = DIGITS,
    ) -> Sweep:
        """A function at many points, on all the threads. A point without a value does not end the sweep.

        Args:
            function: `lambda`, `pressure`, `sigma` or `dimension`.
            s: A number, an array of numbers, or exact points as `"A..B:POINTS"`. The default is 1.
            w: The same; the default is 0.
            set: The same for names in the system's `let`. All these arrays are broadcast together.
            double: Estimate λ or Λ to ten digits, in double precision where that is enough. It is much faster.
            digits: Significant digits.
        """
        import numpy as np

        if self._dry:
            raise ValueError("a sweep has no forecast; ask for that of one of its points")
        _refuse_misuse(word("function", function), {"s": s, "w": w}, double)
        settings = {word("set", name): axis(name, points) for name, points in dict(set or {}).items()}
        axes = [axis("s", 1 if s is None else s), axis("w", 0 if w is None else w), *settings.values()]
        shape = np.broadcast_shapes(*(points.shape for points in axes))
        if math.prod(shape) > _native.MOST_POINTS:
            raise too_many("sweep")
        places = [
            (point(at_s, at_w), [(name, text(name, x)) for name, x in zip(settings, values, strict=True)])
            for at_s, at_w, *values in zip(*(np.broadcast_to(points, shape).flat for points in axes), strict=True)
        ]
        cells = self._run(_native.sweep, function, places, bool(double), text("digits", digits))

        def column(key: str, kind: type) -> NDArray[Any]:
            return array([cell[key] for cell in cells], kind).reshape(shape)

        at_s, at_w = (z if z.imag.any() else z.real.copy() for z in (column("s", complex), column("w", complex)))
        value = column("value", complex)
        return Sweep(
            s=at_s,
            w=at_w,
            value=value.real.copy() if all(cell["is_real"] for cell in cells) else value,
            error=column("error", float),
            status=column("status", str),
            reason=column("reason", object),
            values=array([cell["parts"] and Value(cell["parts"]) for cell in cells], object).reshape(shape),
            notes=tuple(self._caveats() if function == "dimension" else ()),
        )


def _refuse_misuse(function: str, given: Mapping[str, object], double: bool) -> None:
    if function not in FUNCTIONS:
        raise ValueError(f"there is no sweep of {function!r}; choose lambda, pressure, sigma or dimension")
    for name, points in given.items():
        if points is not None and name not in FUNCTIONS[function]:
            raise ValueError(f"{function} is no function of {name}; leave that out")
    if double and "s" not in FUNCTIONS[function]:
        raise ValueError("only λ and Λ come in double precision; leave out double, or use proof=False")
