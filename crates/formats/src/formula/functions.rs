//! The names that formulas know.

use std::f64::consts::FRAC_PI_2;

use super::enclosure::{Enclosure, OfOne, OfTwo};

/// An operation at a number, and over an interval, for which it is given the former.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unary {
    pub at: OfOne,
    pub over: fn(Enclosure, OfOne) -> Enclosure,
}

/// The same with two operands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Binary {
    pub at: OfTwo,
    pub over: fn(Enclosure, Enclosure, OfTwo) -> Enclosure,
}

/// A function, by the arguments it takes.
#[derive(Clone, Copy)]
pub(super) enum Function {
    Unary(Unary),
    Binary(Binary),
    /// Two or more arguments, combined from the left.
    Fold(Binary),
    Clamp,
    If,
}

impl Function {
    /// The number of arguments, in words.
    pub fn arity(self) -> &'static str {
        match self {
            Self::Unary(_) => "one argument",
            Self::Binary(_) => "two arguments",
            Self::Fold(_) => "two or more arguments",
            Self::Clamp | Self::If => "three arguments",
        }
    }
}

const fn unary(at: OfOne, over: fn(Enclosure, OfOne) -> Enclosure) -> Function {
    Function::Unary(Unary { at, over })
}

/// Monotone, and made of exponentials, whose scale is 1.
const fn exponential(at: OfOne) -> Function {
    unary(at, |a, f| a.monotone(f, 1.0))
}

/// Monotone on the positive numbers, and singular at 0.
const fn of_positive(at: OfOne) -> Function {
    unary(at, |a, f| a.monotone_within(f, [0.0, f64::INFINITY]))
}

/// Monotone between −1 and 1, and singular at both.
const fn of_fraction(at: OfOne) -> Function {
    unary(at, |a, f| a.monotone_within(f, [-1.0, 1.0]))
}

/// Monotone, and constant but for jumps.
const fn staircase(at: OfOne) -> Function {
    unary(at, |a, f| a.monotone(f, 0.0))
}

pub(super) const CUBE: Unary = Unary { at: |a| a * a * a, over: |a, f| a.monotone(f, f64::INFINITY) };
pub(super) const POWER: Binary = Binary { at: |a, b| defined(a.powf(b), a, b), over: |a, b, _| a.power(b) };
pub(super) const MIN: Binary = Binary { at: |a, b| defined(a.min(b), a, b), over: Enclosure::extreme };
pub(super) const MAX: Binary = Binary { at: |a, b| defined(a.max(b), a, b), over: Enclosure::extreme };
pub(super) const NOT: Unary = Unary { at: |a| truth(a == 0.0, a, a), over: |a, _| a.not() };
pub(super) const AND: Binary = Binary { at: and, over: |a, b, _| a.and(b) };
pub(super) const OR: Binary = Binary { at: or, over: |a, b, _| a.or(b) };

const FUNCTIONS: &[(&str, Function)] = &[
    ("sin", unary(f64::sin, |a, f| a.wave(f, FRAC_PI_2))),
    ("cos", unary(f64::cos, |a, f| a.wave(f, 0.0))),
    ("tan", unary(f64::tan, Enclosure::tan)),
    ("asin", of_fraction(f64::asin)),
    ("acos", of_fraction(f64::acos)),
    ("atan", unary(f64::atan, |a, f| a.algebraic(f, 1.0))),
    ("atan2", Function::Binary(Binary { at: f64::atan2, over: |y, x, _| y.atan2(x) })),
    ("sinh", exponential(f64::sinh)),
    ("cosh", unary(f64::cosh, |a, f| a.even(f, 1.0))),
    ("tanh", exponential(f64::tanh)),
    ("asinh", unary(libm::asinh, |a, f| a.algebraic(f, 1.0))),
    ("acosh", unary(libm::acosh, |a, f| a.monotone_within(f, [1.0, f64::INFINITY]))),
    ("atanh", of_fraction(libm::atanh)),
    ("exp", exponential(f64::exp)),
    ("expm1", exponential(f64::exp_m1)),
    ("log", of_positive(f64::ln)),
    ("ln", of_positive(f64::ln)),
    ("log1p", unary(f64::ln_1p, |a, f| a.monotone_within(f, [-1.0, f64::INFINITY]))),
    ("log2", of_positive(f64::log2)),
    ("log10", of_positive(f64::log10)),
    ("sqrt", of_positive(f64::sqrt)),
    ("cbrt", unary(f64::cbrt, |a, f| a.algebraic(f, 0.0))),
    ("pow", Function::Binary(POWER)),
    ("hypot", Function::Binary(Binary { at: f64::hypot, over: |a, b, _| a.hypot(b) })),
    ("abs", unary(f64::abs, |a, _| a.abs())),
    ("sign", staircase(|a| if a == 0.0 { 0.0 } else { a.signum() })),
    ("floor", staircase(f64::floor)),
    ("ceil", staircase(f64::ceil)),
    ("round", staircase(f64::round)),
    ("mod", Function::Binary(Binary { at: modulo, over: |a, b, _| a.modulo(b) })),
    ("erf", exponential(libm::erf)),
    ("erfc", exponential(libm::erfc)),
    ("gamma", unary(libm::tgamma, Enclosure::gamma)),
    ("j0", unary(libm::j0, |a, f| a.bessel(f, f64::NEG_INFINITY))),
    ("j1", unary(libm::j1, |a, f| a.bessel(f, f64::NEG_INFINITY))),
    ("y0", unary(libm::y0, |a, f| a.bessel(f, 0.0))),
    ("y1", unary(libm::y1, |a, f| a.bessel(f, 0.0))),
    ("min", Function::Fold(MIN)),
    ("max", Function::Fold(MAX)),
    ("clamp", Function::Clamp),
    ("step", staircase(|a| truth(a >= 0.0, a, a))),
    ("if", Function::If),
];

pub(super) fn function(name: &str) -> Option<Function> {
    FUNCTIONS.iter().find(|(known, _)| *known == name).map(|&(_, function)| function)
}

pub(super) fn function_names() -> String {
    FUNCTIONS.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(", ")
}

pub(super) fn constant(name: &str) -> Option<f64> {
    match name {
        "pi" | "π" => Some(std::f64::consts::PI),
        "e" => Some(std::f64::consts::E),
        _ => None,
    }
}

pub(super) fn comparison(symbol: &str) -> Option<Binary> {
    let at: OfTwo = match symbol {
        "<" => |a, b| truth(a < b, a, b),
        "<=" => |a, b| truth(a <= b, a, b),
        ">" => |a, b| truth(a > b, a, b),
        ">=" => |a, b| truth(a >= b, a, b),
        "==" => |a, b| truth(a == b, a, b),
        "!=" => |a, b| truth(a != b, a, b),
        _ => return None,
    };
    Some(Binary {
        at,
        over: if matches!(symbol, "==" | "!=") { Enclosure::equality } else { Enclosure::order },
    })
}

/// The left side decides if it can, so that it may guard the right one: `x > 0 and log(x) < 1`.
fn and(a: f64, b: f64) -> f64 {
    if a == 0.0 { 0.0 } else { truth(b != 0.0, a, b) }
}

fn or(a: f64, b: f64) -> f64 {
    if a == 0.0 { truth(b != 0.0, b, b) } else { truth(true, a, a) }
}

pub(super) fn select(condition: f64, then: f64, otherwise: f64) -> f64 {
    if condition == 0.0 { otherwise } else { defined(then, condition, condition) }
}

fn modulo(a: f64, b: f64) -> f64 {
    let remainder = a % b;
    if remainder != 0.0 && (remainder < 0.0) != (b < 0.0) { remainder + b } else { remainder }
}

fn truth(holds: bool, a: f64, b: f64) -> f64 {
    defined(f64::from(holds), a, b)
}

/// `value`, unless an operand is NaN: undefined data must reach the solver, which reports it.
fn defined(value: f64, a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { value }
}
