"""Reference values of the zeta sums, from Arb's Hurwitz zeta (pip install python-flint).

    python scripts/arb_values.py

writes tests/data/arb_zeta_cases.csv and tests/data/arb_zeta_values.csv. A case is

    D_N = sum of exp(A + B len(m)) (m + offset)^(-Z - N) over m = first, first + step, ...

where len is the binary length and Z, A, B are linear in (ds, dw). A value is the coefficient of
ds^i dw^j in D_N. With B, the sum is taken block by block between powers of two, and stops when
twenty blocks in a row are negligible; all other errors are bounded by Arb.
"""

import csv
from dataclasses import dataclass
from math import comb, factorial
from pathlib import Path

from flint import acb, acb_series, arb, ctx

DATA = Path(__file__).resolve().parent.parent / "tests" / "data"
DIGITS = 110
NEGLIGIBLE_BITS = 430

# value + in_s ds + in_w dw. Doubles are exact, so Rust reads the same numbers.
Linear = tuple[complex, complex, complex]
Order = tuple[int, int]
Jet = dict[Order, acb]


@dataclass(frozen=True)
class Case:
    name: str
    z: Linear
    first: int = 1
    step: int = 1
    offset: int = 0
    a: Linear = (0, 0, 0)
    b: Linear = (0, 0, 0)
    shape: tuple[int, int, int] = (0, 0, 0)
    shifts: tuple[int, ...] = (0, 1, 5)

    def orders(self) -> list[Order]:
        s, w, total = self.shape
        return [(i, j) for i in range(s + 1) for j in range(w + 1) if i + j <= total]


S, W, BOTH = (2, 0, 2), (0, 2, 2), (2, 2, 2)
TINY = 2.0**-40
CASES = [
    Case("whole", (2, 2, 0), shape=S, shifts=(0, 1, 7, 40)),
    Case("real", (2.375, 2, -1), 2, a=(0.25, 0, 1), shape=BOTH),
    Case("complex", (1.5 + 7j, 2, 0), 3, 2, 1, a=(0.5j, 0, 1), shape=(1, 1, 2)),
    Case("critical", (0.5 + 200j, 0, 0)),
    Case("step 3", (3.25, 2, 0), 5, 3, -1, shape=S),
    Case("step 6", (1.125 - 2j, 2, 0), 7, 6, -6, shape=(1, 0, 1)),
    Case("long step", (2.5, 0, 0), 3, 10_000),
    Case("steep", (300.5, 0, 0), 2),
    Case("fast rates", (2.5, 64, -48), a=(0, 3, 100), shape=BOTH, shifts=(0, 3)),
    Case("high order", (2, 2, 0), shape=(24, 0, 24), shifts=(0,)),
    Case("far", (2.25, 2, 0), 10**9, shape=S),
    Case("far complex", (2 + 3j, 0, 0), 10**6, 3, 2, shifts=(0, 1, 9, 30)),
    Case("far complex rate", (3, 0, 1j), 5000, shape=W, shifts=(0, 30)),
    Case("farthest", (1.5, 0, 0), 10**18 - 1, 2),
    Case("near the pole", (1 + TINY, 0, 0)),
    Case("strip", (0.625, 2, 0), 2, 2, 1, shape=S),
    Case("zero", (0, 2, 0), 3, 2, shape=S, shifts=(0, 2, 3)),
    Case("near zero", (TINY, 2, 0), shape=S, shifts=(0, 2)),
    Case("minus three", (-3, 2, 0), 2, 3, shape=S, shifts=(0, 1, 3, 5)),
    Case("near minus two", (-2 - TINY + TINY * 1j, 2, 0), shape=S, shifts=(0, 2, 4)),
    Case("half way", (-1.5 + 0.5j, 2, 0), 4, 6, shape=S, shifts=(0, 1, 2, 3)),
    Case("far left", (-20.25, 2, 0), shape=(1, 0, 1), shifts=(0, 20, 23)),
    Case("bits", (4, 2, 0), b=(0, 0, 1), shape=BOTH),
    Case("bits step 2", (3.5, 2, 0), 3, 2, a=(1, 0, 1), b=(0.25, 0, 1), shape=W),
    Case("bits step 3", (4 + 2j, 2, 0), 2, 3, b=(0.5 - 1j, 0, 2), shape=(1, 1, 1)),
    Case("bits step 6", (3, 2, -1), 5, 6, b=(-0.5, 0.5, 1), shape=(1, 1, 2)),
    Case("bits heavy", (12, 0, 0), 1, 7, b=(6, 0, 0)),
    Case("bits far", (4, 0, 0), 2**30 - 1, 3, b=(0.5j, 0, 0), shifts=(0, 1, 12)),
    Case("bits at a power", (4, 0, 0), 2**12, b=(0.25, 0, 0)),
    Case("bits before a jump", (16, 0, 0), 2**12 - 1, b=(8, 0, 0)),
    Case("removable", (1, 2, 0), b=(-1.5, 0, 1), shape=BOTH, shifts=(0, 1)),
    Case("removable step 3", (1, 2, 0), 2, 3, b=(-2, 0, 0), shape=S, shifts=(0,)),
    Case("near removable", (1 + TINY * 1j, 2, 0), b=(-2, 0, 0), shape=S, shifts=(0,)),
    Case("past removable", (1.28125, 1, 0), b=(-2, 0, 0), shape=(16, 0, 16), shifts=(0,)),
    Case("bits left", (-1, 2, 0), 1, 3, b=(-3, 0, 1), shape=(1, 1, 1), shifts=(0, 1, 2)),
]


def ball(z: complex) -> acb:
    return acb(z.real, z.imag)


def spread(case: Case, series: list[acb], in_s: acb, in_w: acb) -> Jet:
    """A series in t, at t = in_s ds + in_w dw."""
    return {(i, j): series[i + j] * comb(i + j, i) * in_s**i * in_w**j for i, j in case.orders()}


def tail(case: Case, shift: int, start: int) -> list[acb]:
    """The series in Z of the unweighted sum over m >= start; at the pole, without the pole."""
    m = case.first + max(0, -((case.first - start) // case.step)) * case.step
    length = case.shape[2] + 1
    z = acb_series([ball(case.z[0]) + shift, 1], prec=length)
    hurwitz = z.zeta(acb(m + case.offset) / case.step, deflate=case.z[0] + shift == 1)
    series = hurwitz * (-z * acb(case.step).log()).exp()
    return [series[k] for k in range(length)]


def weighted(case: Case, series: list[acb], bits: int) -> Jet:
    """A series in Z, times the weight of the numbers of that binary length."""
    value, in_s, in_w = (ball(a) + bits * ball(b) for a, b in zip(case.a, case.b, strict=True))
    weight = spread(case, [value.exp() / factorial(k) for k in range(len(series))], in_s, in_w)
    terms = spread(case, series, ball(case.z[1]), ball(case.z[2]))
    return {
        (i, j): sum(
            (terms[k, n] * weight[i - k, j - n] for k in range(i + 1) for n in range(j + 1)),
            acb(0),
        )
        for i, j in terms
    }


def total(case: Case, shift: int) -> Jet:
    rest = tail(case, shift, case.first)
    if not any(case.b):
        assert case.z[0] + shift != 1, case.name
        return weighted(case, rest, 0)
    jet = {order: acb(0) for order in case.orders()}
    bits, quiet = case.first.bit_length(), 0
    while quiet < 20:
        after = tail(case, shift, 2**bits)
        block = weighted(case, [x - y for x, y in zip(rest, after, strict=True)], bits)
        jet = {order: jet[order] + block[order] for order in jet}
        small = all(abs(block[k]) * 2**NEGLIGIBLE_BITS <= abs(jet[k]) for k in jet)
        rest, bits, quiet = after, bits + 1, quiet + 1 if small else 0
        assert bits < 2000, case.name
    return jet


def decimal(part: arb, size: arb) -> str:
    assert part.rad() * 10 ** (DIGITS + 5) <= size
    return "0" if part.contains(0) else str(part.mid().str(DIGITS, radius=False))


def main() -> None:
    ctx.prec, ctx.cap = 1500, 32
    with (DATA / "arb_zeta_cases.csv").open("w", newline="") as file:
        rows = csv.writer(file, lineterminator="\n")
        parts = [f"{x}{d}_{p}" for x in "zab" for d in ("", "_s", "_w") for p in ("re", "im")]
        rows.writerow(["name", "first", "step", "offset", "s", "w", "total", *parts])
        for case in CASES:
            numbers = [p for x in (*case.z, *case.a, *case.b) for p in (x.real, x.imag)]
            rows.writerow([case.name, case.first, case.step, case.offset, *case.shape, *numbers])
    with (DATA / "arb_zeta_values.csv").open("w", newline="") as file:
        rows = csv.writer(file, lineterminator="\n")
        rows.writerow(["name", "n", "i", "j", "re", "im"])
        for case in CASES:
            for shift in case.shifts:
                for order, z in total(case, shift).items():
                    texts = [decimal(part, abs(z)) for part in (z.real, z.imag)]
                    rows.writerow([case.name, shift, *order, *texts])


if __name__ == "__main__":
    main()
