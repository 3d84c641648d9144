"""Writes the reference values for the tests of the kernels at a shift.

    pip install mpmath
    python tools/shift_reference.py > crates/kernels/tests/shifts.csv

The slopes are numerical derivatives of the kernels, so they rest on no formula of the library.
"""

import cmath
import math
import random
from collections.abc import Callable
from typing import Any

import mpmath as mp  # type: ignore[import-not-found,import-untyped,unused-ignore]

mp.mp.dps = 40
# mpmath has no type annotations.
Number = Any


def plane(shift: Number, r2: Number) -> Number:
    return mp.besselk(0, mp.sqrt(shift * r2)) / (2 * mp.pi)


def solid(shift: Number, r2: Number) -> Number:
    return mp.exp(-mp.sqrt(shift * r2)) / (4 * mp.pi * mp.sqrt(r2))


def row(kernel: Callable[[Number, Number], Number], shift: complex, r2: float) -> None:
    """Along a unit vector n, the derivative by y of a function of r² = |x − y|² is −2 (x − y)·n d/dr²."""
    value = complex(kernel(mp.mpc(shift), mp.mpf(r2)))
    slope = complex(-2 * mp.diff(lambda factor: kernel(mp.mpc(shift), factor * r2), 1) / r2)
    print(
        kernel.__name__, shift.real, shift.imag, r2, value.real, value.imag, slope.real, slope.imag, sep=","
    )


def log_uniform(low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


if __name__ == "__main__":
    random.seed(1)
    print("# Written by tools/shift_reference.py: kernel, shift, r², value, slope; complex numbers as two.")
    for kernel in (plane, solid):
        for degrees in (-90, -30, 0, 10, 75, 90):
            for low, high in 2 * [(1e-12, 0.1), (0.1, 1.9), (1.9, 2), (2, 2.1), (2.1, 8), (8, 50), (50, 400)]:
                shift = cmath.rect(log_uniform(1e-12, 1e12), math.radians(degrees))
                row(kernel, shift, log_uniform(low, high) ** 2 / abs(shift))
