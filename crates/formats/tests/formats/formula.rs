//! Formulas against Rust's own arithmetic.

use std::f64::consts::{E, FRAC_PI_2, FRAC_PI_4, LN_2, PI};

use crate::common::{assert_refused, seeded};
use approx::assert_relative_eq;
use heatbem_formats::{Formula, limits};
use proptest::prelude::*;

fn at(text: &str, x: f64) -> f64 {
    Formula::parse(text, ["x"]).unwrap_or_else(|error| panic!("{text}: {error}")).evaluate([x])
}

#[test]
#[rustfmt::skip]
fn operators_follow_mathematical_habit() {
    let cases = [
        ("-x^2", -9.0), ("2^3^2", 512.0), ("1/2", 0.5), ("2^-x", 0.125), ("-2^2", -4.0), ("x**2*2", 18.0),
        ("12/x/2", 2.0), ("1 - x - 1", -3.0), ("1 - -x", 4.0), ("2*-x", -6.0), ("(-x)^3", -27.0), ("x^4", 81.0),
        ("1.5e1 + .5 + 2. + 1E-1*10", 18.5), ("−x² × 2", -18.0), ("1 + x < 5", 1.0), ("0 < x < 2", 0.0),
        ("4 > x >= 3", 1.0), ("x == 3 ? 7 : 8", 7.0), ("x < 1 ? 1 : x < 4 ? 2 : 3", 2.0), ("if(x != 3, 1, 2)", 2.0),
        ("x > 5 and x > 4 or x > 2", 1.0), ("not x > 5", 1.0), ("!(x > 2) || x > 2 && 0", 0.0), ("x\n + 1", 4.0),
    ];
    for (text, want) in cases {
        assert_eq!(at(text, 3.0), want, "{text}");
    }
}

#[test]
#[rustfmt::skip]
fn functions_have_their_known_values() {
    let cases = [
        ("sin(pi/6)", 0.5), ("cos(π/3)", 0.5), ("tan(pi/4)", 1.0), ("asin(1)", FRAC_PI_2), ("acos(-1)", PI),
        ("atan(1)", FRAC_PI_4), ("atan2(1, 0)", FRAC_PI_2), ("sinh(ln(2))", 0.75), ("cosh(log(2))", 1.25),
        ("tanh(log(2))", 0.6), ("asinh(0.75)", LN_2), ("acosh(1.25)", LN_2), ("atanh(0.6)", LN_2), ("exp(1)", E),
        ("log(e)", 1.0), ("expm1(1e-20)*1e20", 1.0), ("log1p(1)", LN_2), ("log2(8)", 3.0), ("log10(1000)", 3.0),
        ("sqrt(9)", 3.0), ("cbrt(-8)", -2.0), ("pow(4, 1.5)", 8.0), ("hypot(3, 4)", 5.0), ("abs(-2)", 2.0),
        ("sign(-2) + 4*sign(0)", -1.0), ("floor(-0.5)", -1.0), ("ceil(0.2)", 1.0), ("round(1.6)", 2.0),
        ("mod(-1, 3)", 2.0), ("mod(7, -3)", -2.0), ("erf(1)", 0.842_700_792_949_714_9),
        ("erfc(1)", 0.157_299_207_050_285_13), ("gamma(0.5)^2", PI), ("j0(0) + 2*j1(0)", 1.0),
        // The Wronskian of the Bessel functions is 2/(πx).
        ("j1(2)*y0(2) - j0(2)*y1(2)", 1.0 / PI), ("min(3, 1, 2)", 1.0), ("max(1, 2)", 2.0),
        ("clamp(5, 0, 2) + clamp(-5, 1, 2)", 3.0), ("step(0) + 2*step(-1e-300)", 1.0),
    ];
    for (text, want) in cases {
        assert_relative_eq!(at(text, 0.0), want, max_relative = 1e-14);
    }
}

#[test]
fn only_a_formula_without_variables_is_constant() {
    let constant = |text| Formula::parse(text, ["x"]).unwrap().constant();
    assert_eq!(constant("293 + 4*sin(0)"), Some(293.0));
    assert_eq!(constant("if(1 < 2, 5, x)"), Some(5.0));
    assert_eq!(constant("x + 0"), None);
}

#[test]
fn undefined_values_are_not_hidden_but_may_be_guarded() {
    for text in
        ["min(sqrt(x), 1)", "max(1, sqrt(x))", "step(sqrt(x))", "sqrt(x) < 1", "if(log(x), 1, 2)", "log(x)^0"]
    {
        assert!(at(text, -1.0).is_nan(), "{text}");
    }
    for text in ["if(x > 0, sqrt(x), 0)", "x > 0 and log(x) < 1", "not (x < 0 or log(x) < 1)"] {
        assert_eq!(at(text, -1.0), 0.0, "{text}");
    }
}

#[test]
fn faults_are_named_with_their_place() {
    let cases = [
        ("1 + sine(x)", "unknown function `sine`"),
        ("π + t", "`t`; this formula may depend on x (character 5"),
        ("2x", "a product needs `*`"),
        ("x(1 - x)", "a product needs `*`"),
        ("0,5*x", "decimal point"),
        ("Sin(x)", "`sin` is known"),
        ("sin x", "write sin("),
        ("atan2(x)", "takes two arguments, not 1"),
        ("(x + 1", "expected `)`"),
        ("x + 1)", "closes no bracket"),
        ("x +", "the formula ends"),
        ("1.2.3", "not a finite number"),
        ("1e999", "not a finite number"),
        ("u = x", "right-hand side"),
        (" ", "empty"),
    ];
    for (text, words) in cases {
        assert_refused(Formula::parse(text, ["x"]), None, words);
    }
}

#[test]
fn depth_and_length_are_limited_but_long_sums_are_not() {
    let nested = |open: &str, close: &str, n: usize| format!("{}x{}", open.repeat(n), close.repeat(n));
    let depth = limits::FORMULA_DEPTH;
    assert_eq!(at(&nested("x + (", ")", depth), 1.0), 101.0);
    // Every operator waits for its right side, which makes the stack as high as it can be.
    assert_eq!(at(&nested("if(x, x, x or x and x < x + x*", ")", depth), 2.0), 2.0);
    for (open, close) in [("(", ")"), ("-", ""), ("x^", ""), ("sin(", ")"), ("not ", ""), ("x ? x : ", "")] {
        assert_refused(Formula::parse(&nested(open, close, depth + 1), ["x"]), None, "limit of 100");
    }
    assert_refused(Formula::parse(&nested("0 < (", ") < 2", 60), ["x"]), None, "chains of comparisons");
    assert_eq!(at(&nested("x+", "", 40_000), 1.0), 40_001.0);
    assert_refused(Formula::parse(&nested("x+", "", 50_000), ["x"]), None, "limit of 100000");
}

const X: f64 = 0.37;

/// A random formula with its value at `X`.
fn formulas() -> impl Strategy<Value = (String, f64)> {
    let leaf = prop_oneof![Just(("x".to_string(), X)), (0.1..4.0).prop_map(|c: f64| (c.to_string(), c))];
    leaf.prop_recursive(12, 200, 3, |inner| {
        (0..8, inner.clone(), inner.clone(), inner).prop_map(|(kind, (p, a), (q, b), (r, c))| match kind {
            0 => (format!("({p} + {q}*{r})"), a + b * c),
            1 => (format!("({p} - {q} - {r})"), a - b - c),
            2 => (format!("({p}/(1 + {q}^2))"), a / (1.0 + b * b)),
            3 => (format!("(-{p}^2)"), -(a * a)),
            4 => (format!("sin({p})"), a.sin()),
            5 => (format!("atan2({p}, {q})"), a.atan2(b)),
            6 => (format!("min({p}, {q}, {r})"), a.min(b).min(c)),
            _ => (format!("({p} < 1 ? {q} : {r})"), if a < 1.0 { b } else { c }),
        })
    })
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn compiling_and_folding_change_no_bit((text, want) in formulas()) {
        prop_assume!(want.is_finite());
        prop_assert_eq!(at(&text, X), want);
        let folded = Formula::parse(&text.replace('x', &X.to_string()), []).unwrap();
        prop_assert_eq!(folded.constant(), Some(want));
    }
}
