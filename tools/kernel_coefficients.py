"""Writes the polynomial and rational approximations of heatbem-kernels.

    pip install mpmath
    python tools/kernel_coefficients.py > crates/kernels/src/coefficients.rs && cargo fmt -p heatbem-kernels

Each is a least-squares fit of the relative error on Chebyshev points, which comes close to the best fit in
the maximum norm. The error in each comment is measured with the coefficients rounded to double precision.
"""

from collections.abc import Callable, Sequence

import mpmath as mp
from mpmath import mpf

mp.mp.dps = 80
Function = Callable[[mpf], mpf]


def chebyshev_points(a: float, b: float, count: int, geometric: bool) -> list[mpf]:
    """Points in (a, b); if geometric, they are Chebyshev points in log(1 + x)."""
    if geometric:
        return [mp.expm1(u) for u in chebyshev_points(mp.log1p(a), mp.log1p(b), count, False)]
    return [a + (mpf(b) - a) * mp.sin(mp.pi * (k + 0.5) / (2 * count)) ** 2 for k in range(count)]


def horner(coefficients: Sequence[mpf], x: mpf) -> mpf:
    value = mpf(0)
    for coefficient in reversed(coefficients):
        value = value * x + coefficient
    return value


def fit(f: Function, points: list[mpf], degrees: tuple[int, int], unit: bool) -> tuple[list[mpf], list[mpf]]:
    """P and Q with f ≈ P/Q and Q(0) = 1; if unit, P(0) = 1 too. Each round divides P − fQ by the last fQ."""
    values = [f(x) for x in points]
    first = int(unit)
    p, q = [], [mpf(1)]
    for _ in range(5 if degrees[1] else 1):
        rows, right = [], []
        for x, y in zip(points, values):
            scale = 1 / (y * horner(q, x))
            rows.append(
                [scale * x**k for k in range(first, degrees[0] + 1)]
                + [-scale * y * x**k for k in range(1, degrees[1] + 1)]
            )
            right.append(scale * (y - first))
        columns = list(zip(*rows))
        gram = mp.matrix([[mp.fdot(a, b) for b in columns] for a in columns])
        with mp.workdps(160):
            solution = list(mp.lu_solve(gram, mp.matrix([mp.fdot(a, right) for a in columns])))
        split = degrees[0] + 1 - first
        p, q = [mpf(1)] * first + solution[:split], [mpf(1)] + solution[split:]
    return [mpf(float(c)) for c in p], [mpf(float(c)) for c in q]


def array(values: Sequence[mpf]) -> str:
    return "[" + ", ".join(repr(float(value)) for value in values) + "]"


def constant(name: str, comment: str, values: Sequence[mpf]) -> None:
    print(f"\n/// {comment}\npub(crate) const {name}: [f64; {len(values)}] = {array(values)};")


def approximation(
    name: str,
    comment: str,
    f: Function,
    interval: tuple[float, float],
    degrees: tuple[int, int],
    unit: bool = False,
    geometric: bool = False,
) -> None:
    p, q = fit(f, chebyshev_points(*interval, 80, geometric), degrees, unit)
    error = max(abs(horner(p, x) / horner(q, x) / f(x) - 1) for x in chebyshev_points(*interval, 300, geometric))
    comment = f"{comment}; relative error {float(error):.1e}."
    if degrees[1]:
        constant(f"{name}_NUMERATOR", comment, p)
        constant(f"{name}_DENOMINATOR", f"The denominator to `{name}_NUMERATOR`.", q)
    else:
        constant(name, comment, p)


def split(value: mpf, bits: int) -> list[mpf]:
    with mp.workprec(bits):
        head = +value
    return [head, value - head]


def elementary() -> None:
    constant("LN_2_PARTS", "ln 2 as a sum; the first part has 40 bits, so its multiples are exact.", split(mp.ln(2), 40))
    constant("SIXTEENTHS", "2^(k/16).", [mpf(2) ** (mpf(k) / 16) for k in range(16)])
    approximation("EXP_NARROW", "eʳ for |r| ≤ ln 2 / 32", mp.exp, (-0.0217, 0.0217), (6, 0), unit=True)
    approximation("EXP_WIDE", "eʳ for |r| ≤ ln 2 / 2", mp.exp, (-0.3466, 0.3466), (10, 0), unit=True)
    approximation(
        "ATANH", "atanh(s) / s in s², for |s| ≤ 3 − √8",
        lambda z: mp.atanh(mp.sqrt(z)) / mp.sqrt(z), (0, 0.02944), (7, 0), unit=True,
    )
    constant("PI_PARTS", "π as a sum; the first part has 40 bits, so its multiples are exact.", split(mp.pi, 40))
    approximation(
        "SINE", "sin(r) / r in r², for |r| ≤ π/2",
        lambda z: mp.sinc(mp.sqrt(z)), (0, 2.4675), (8, 0), unit=True,
    )
    approximation(
        "VERSINE", "(1 − cos r) / r² in r², for |r| ≤ π/2",
        lambda z: (1 - mp.cos(mp.sqrt(z))) / z, (0, 2.4675), (8, 0),
    )
    approximation(
        "ERFCX", "exp(x²) erfc(x) for 0 ≤ x ≤ 23",
        lambda x: mp.exp(x * x) * mp.erfc(x), (0, 23), (8, 9), unit=True, geometric=True,
    )


def exponential_integrals() -> None:
    approximation("E1_SMALL", "E₁(x) + ln x + 1 for 0 ≤ x ≤ 1", lambda x: mp.e1(x) + mp.ln(x) + 1, (0, 1), (11, 0))
    approximation(
        "E1_LARGE", "eˣ E₁(x) for 1 ≤ x ≤ 750",
        lambda x: mp.exp(x) * mp.e1(x), (1, 750), (9, 10), geometric=True,
    )
    approximation(
        "E1_MINUS_E2", "eˣ (E₁(x) − E₂(x)) for 1 ≤ x ≤ 750",
        lambda x: (1 + x) * mp.exp(x) * mp.e1(x) - 1, (1, 750), (9, 11), geometric=True,
    )
    zero = mp.findroot(mp.ei, 0.37)
    constant("EI_ZERO", "The zero x₀ of Ei, as a sum.", split(zero, 53))
    approximation(
        "EI_SMALL", "(Ei(x) − ln(x / x₀)) / (x − x₀) in x − 3, for 0 ≤ x ≤ 6",
        lambda u: (mp.ei(u + 3) - mp.ln((u + 3) / zero)) / (u + 3 - zero), (-3, 3), (19, 0),
    )
    print("\n/// Pieces (a, c, P) with x e⁻ˣ Ei(x) ≈ P(1/x − c), each from x = a to the next piece's a.")
    print("pub(crate) const EI_LARGE: [(f64, f64, [f64; 20]); 4] = [")
    for a, b in [(6, 12), (12, 24), (24, 48), (48, 720)]:
        centre = mpf(float((mpf(1) / a + mpf(1) / b) / 2))

        def scaled(u: mpf, centre: mpf = centre) -> mpf:
            return mp.exp(-1 / (u + centre)) * mp.ei(1 / (u + centre)) / (u + centre)

        interval = (1 / b - centre, 1 / a - centre)
        p, _ = fit(scaled, chebyshev_points(*interval, 80, False), (19, 0), False)
        error = max(abs(horner(p, u) / scaled(u) - 1) for u in chebyshev_points(*interval, 300, False))
        print(f"// Relative error {float(error):.1e}.\n({float(a)}, {float(centre)!r}, {array(p)}),")
    print("];")


if __name__ == "__main__":
    print("//! Written by tools/kernel_coefficients.py. Polynomials are listed from the constant term up.")
    print('\n#![allow(clippy::approx_constant, reason = "generated")]')
    print('#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "some serve AVX-512 alone"))]')
    elementary()
    exponential_integrals()
