//! The names that formulas know.

/// A function, by the arguments it takes.
#[derive(Clone, Copy)]
pub(super) enum Function {
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    /// Two or more arguments, combined from the left.
    Fold(fn(f64, f64) -> f64),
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

use Function::{Binary, Clamp, Fold, If, Unary};

const FUNCTIONS: &[(&str, Function)] = &[
    ("sin", Unary(f64::sin)),
    ("cos", Unary(f64::cos)),
    ("tan", Unary(f64::tan)),
    ("asin", Unary(f64::asin)),
    ("acos", Unary(f64::acos)),
    ("atan", Unary(f64::atan)),
    ("atan2", Binary(f64::atan2)),
    ("sinh", Unary(f64::sinh)),
    ("cosh", Unary(f64::cosh)),
    ("tanh", Unary(f64::tanh)),
    ("asinh", Unary(libm::asinh)),
    ("acosh", Unary(libm::acosh)),
    ("atanh", Unary(libm::atanh)),
    ("exp", Unary(f64::exp)),
    ("expm1", Unary(f64::exp_m1)),
    ("log", Unary(f64::ln)),
    ("ln", Unary(f64::ln)),
    ("log1p", Unary(f64::ln_1p)),
    ("log2", Unary(f64::log2)),
    ("log10", Unary(f64::log10)),
    ("sqrt", Unary(f64::sqrt)),
    ("cbrt", Unary(f64::cbrt)),
    ("pow", Binary(power)),
    ("hypot", Binary(f64::hypot)),
    ("abs", Unary(f64::abs)),
    ("sign", Unary(|a| if a == 0.0 { 0.0 } else { a.signum() })),
    ("floor", Unary(f64::floor)),
    ("ceil", Unary(f64::ceil)),
    ("round", Unary(f64::round)),
    ("mod", Binary(modulo)),
    ("erf", Unary(libm::erf)),
    ("erfc", Unary(libm::erfc)),
    ("gamma", Unary(libm::tgamma)),
    ("j0", Unary(libm::j0)),
    ("j1", Unary(libm::j1)),
    ("y0", Unary(libm::y0)),
    ("y1", Unary(libm::y1)),
    ("min", Fold(min)),
    ("max", Fold(max)),
    ("clamp", Clamp),
    ("step", Unary(|a| truth(a >= 0.0, a, a))),
    ("if", If),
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

pub(super) fn comparison(symbol: &str) -> Option<fn(f64, f64) -> f64> {
    Some(match symbol {
        "<" => |a, b| truth(a < b, a, b),
        "<=" => |a, b| truth(a <= b, a, b),
        ">" => |a, b| truth(a > b, a, b),
        ">=" => |a, b| truth(a >= b, a, b),
        "==" => |a, b| truth(a == b, a, b),
        "!=" => |a, b| truth(a != b, a, b),
        _ => return None,
    })
}

/// The left side decides if it can, so that it may guard the right one: `x > 0 and log(x) < 1`.
pub(super) fn and(a: f64, b: f64) -> f64 {
    if a == 0.0 { 0.0 } else { truth(b != 0.0, a, b) }
}

pub(super) fn or(a: f64, b: f64) -> f64 {
    if a == 0.0 { truth(b != 0.0, b, b) } else { truth(true, a, a) }
}

pub(super) fn not(a: f64) -> f64 {
    truth(a == 0.0, a, a)
}

pub(super) fn select(condition: f64, then: f64, otherwise: f64) -> f64 {
    if condition == 0.0 { otherwise } else { defined(then, condition, condition) }
}

pub(super) fn power(a: f64, b: f64) -> f64 {
    defined(a.powf(b), a, b)
}

pub(super) fn min(a: f64, b: f64) -> f64 {
    defined(a.min(b), a, b)
}

pub(super) fn max(a: f64, b: f64) -> f64 {
    defined(a.max(b), a, b)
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
