"""Writes the reference values for the tests of heatbem-kernels.

    pip install mpmath
    python tools/kernel_reference.py > crates/kernels/tests/reference.csv

The time integrals are the textbook differences of antiderivatives, in so many digits that they may cancel.
"""

import random
from collections.abc import Callable

import mpmath as mp
from mpmath import mpf

mp.mp.dps = 120


def first(t: mpf, r2: mpf) -> mpf:
    return mp.ei(-r2 / (4 * t)) / (4 * mp.pi) if t > 0 else mpf(0)


def second(t: mpf, r2: mpf) -> mpf:
    return t * mp.exp(-r2 / (4 * t)) / (4 * mp.pi) + (t + r2 / 4) * first(t, r2) if t > 0 else mpf(0)


def one_interval(t: mpf, c: mpf, d: mpf, r2: mpf) -> mpf:
    return first(t - d, r2) - first(t - c, r2)


def two_intervals(a: mpf, b: mpf, c: mpf, d: mpf, r2: mpf) -> mpf:
    return second(b - d, r2) - second(b - c, r2) + second(a - c, r2) - second(a - d, r2)


def owens_t(h: mpf, a: mpf) -> mpf:
    cuts = [0] + [mpf(2) ** k for k in range(-5, 20) if 2**k < a] + [a]
    with mp.workdps(25):
        return mp.exp(-h * h / 2) * mp.quad(lambda x: mp.exp(-((h * x) ** 2) / 2) / (1 + x * x), cuts) / (2 * mp.pi)


def row(name: str, f: Callable[..., mpf], *arguments: float) -> None:
    print(name, *map(repr, arguments), repr(float(f(*map(mpf, arguments)))), sep=",")


def spread(low: float, high: float) -> float:
    """A number of four digits whose logarithm is uniformly distributed."""
    return float(f"{low * (high / low) ** random.random():.4g}")


def interval_near(t: float) -> tuple[float, float]:
    """A dyadic interval, long or as short as 2⁻⁴⁴, that holds t or lies before it."""
    h = 2.0 ** -random.choice([random.randint(0, 5), random.randint(0, 44)])
    start = (t // h - random.choice([0, 0, 1, 1, 2, 3, 10, 2**20])) * h
    return max(start, 0.0), max(start, 0.0) + h


if __name__ == "__main__":
    random.seed(1)
    print("# Written by tools/kernel_reference.py: function, arguments, value.")
    for x in [1e-310, 1e-100, 1e-9, 0.3, 0.45, 1.0, 6.0, 12.0, 24.0, 48.0, 700.0] + [
        spread(*bounds) for bounds in [(1e-3, 0.3), (0.45, 6), (6, 60), (60, 700)] for _ in range(25)
    ]:
        row("ei", mp.ei, x)
        row("ei", mp.ei, -x)
    row("ei", mp.ei, 716.0)
    for _ in range(60):
        row("second", second, 0.25, spread(0.01, 600))
    for _ in range(80):
        row("owens_t", owens_t, spread(0.01, 20), spread(0.01, 100))
    for _ in range(200):
        t = random.random()
        source = interval_near(t)
        row("one_interval", one_interval, t, *source, (t - source[0]) * spread(*random.choice([(1e-25, 1), (0.1, 400)])))
    for _ in range(300):
        test = interval_near(random.random())
        source = interval_near(random.choice([test[0], sum(test) / 2]))
        row("two_intervals", two_intervals, *test, *source, (test[1] - source[0]) * spread(*random.choice([(1e-25, 1), (0.1, 400)])))
