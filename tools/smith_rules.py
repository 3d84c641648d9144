"""Writes the table of Smith's logarithmic rules for heatbem-quadrature.

    pip install mpmath
    python tools/smith_rules.py > crates/quadrature/src/smith/table.rs

The n-point rule integrates xᵏ and xᵏ ln x over [0, 1] exactly for k < n. These equations lose about three
digits for each point, and Newton's method needs a close start. So ln x is replaced by (x^δ − 1)/δ, and the
rule is followed from δ = 1/2, where it is a Gauss–Jacobi rule in √x, to δ = 0.
"""

import mpmath as mp
from mpmath import mpf

MAX_POINTS = 20
STEPS = 10
mp.mp.dps = 120
Rule = list[tuple[mpf, mpf]]


def starting_rule(n: int) -> Rule:
    """The rule for δ = 1/2, from ∫ f(x) dx = ∫ f(u²) 2u du."""
    nodes, weights = mp.gauss_quadrature(n, "jacobi", 0, 1)
    return sorted((((1 + u) / 2) ** 2, w / 2) for u, w in zip(nodes, weights))


def newton_step(rule: Rule, delta: mpf) -> tuple[Rule, mpf]:
    """One step in the logarithms of the nodes and weights, which keeps them positive; and its size."""
    n = len(rule)
    jacobian, defect = mp.zeros(2 * n), mp.zeros(2 * n, 1)
    for k in range(n):
        defect[2 * k] = mpf(1) / (k + 1)
        defect[2 * k + 1] = -mpf(1) / ((k + 1) * (k + 1 + delta))
    for i, (x, w) in enumerate(rule):
        log = (x**delta - 1) / delta if delta else mp.ln(x)
        for k in range(n):
            for row, value, slope in [(2 * k, 1, k), (2 * k + 1, log, (k + delta) * log + 1)]:
                defect[row] -= w * x**k * value
                jacobian[row, i] = w * x**k * slope
                jacobian[row, n + i] = w * x**k * value
    step = mp.lu_solve(jacobian, defect)
    return [(x * mp.exp(step[i]), w * mp.exp(step[n + i])) for i, (x, w) in enumerate(rule)], mp.norm(step, mp.inf)


def solve(rule: Rule, delta: mpf, tolerance: float) -> Rule:
    for _ in range(20):
        rule, size = newton_step(rule, delta)
        if size < tolerance:
            return rule
    raise ArithmeticError(f"no convergence for {len(rule)} points at delta = {delta}")


def smith_rule(n: int) -> Rule:
    rule = starting_rule(n)
    for step in range(STEPS - 1, 0, -1):
        rule = solve(rule, mpf(step) / (2 * STEPS), 1e-2)
    return solve(rule, mpf(0), 1e-30)


if __name__ == "__main__":
    print("//! Written by tools/smith_rules.py.\n")
    print('#![allow(clippy::approx_constant, reason = "generated")]\n')
    print("/// The pairs of node and weight of the rules with 1, 2, … points.")
    print(f"#[rustfmt::skip]\npub(super) const RULES: [&[(f64, f64)]; {MAX_POINTS}] = [")
    for points in range(1, MAX_POINTS + 1):
        print("    &[")
        for node, weight in smith_rule(points):
            print(f"        ({float(node)!r}, {float(weight)!r}),")
        print("    ],")
    print("];")
