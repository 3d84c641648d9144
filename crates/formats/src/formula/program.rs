//! The stack machine, and the construction of its code with constants folded.
//!
//! The top of the stack lives in a register, and a constant operand lives in its instruction, so
//! `sin(pi*x)` is three instructions.

use super::enclosure::Enclosure;
use super::functions;
use crate::limits;

#[derive(Clone, Copy, Debug)]
enum Instruction {
    Constant(f64),
    Variable(usize),
    Add,
    Subtract,
    Multiply,
    Divide,
    AddConstant(f64),
    MultiplyConstant(f64),
    DivideConstant(f64),
    Square,
    Unary(functions::Unary),
    Binary(functions::Binary),
    Select,
}

use Instruction::*;

/// Instructions that push one value. Code without variables is always a single constant.
#[derive(Clone, Debug)]
pub(super) struct Code(Vec<Instruction>);

impl Code {
    pub fn number(value: f64) -> Self {
        Self(vec![Constant(value)])
    }

    pub fn variable(index: usize) -> Self {
        Self(vec![Variable(index)])
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn plus(self, right: Self) -> Self {
        match (self.constant(), right.constant()) {
            (_, Some(c)) => self.then([], AddConstant(c)),
            (Some(c), _) => right.then([], AddConstant(c)),
            _ => self.then([right], Add),
        }
    }

    pub fn minus(self, right: Self) -> Self {
        match right.constant() {
            Some(c) => self.then([], AddConstant(-c)),
            None => self.then([right], Subtract),
        }
    }

    pub fn times(self, right: Self) -> Self {
        match (self.constant(), right.constant()) {
            (_, Some(c)) => self.then([], MultiplyConstant(c)),
            (Some(c), _) => right.then([], MultiplyConstant(c)),
            _ => self.then([right], Multiply),
        }
    }

    pub fn over(self, right: Self) -> Self {
        match right.constant() {
            Some(c) => self.then([], DivideConstant(c)),
            None => self.then([right], Divide),
        }
    }

    pub fn power(self, exponent: Self) -> Self {
        match exponent.constant() {
            Some(2.0) => self.then([], Square),
            Some(3.0) => self.unary(functions::CUBE),
            Some(4.0) => self.then([], Square).then([], Square),
            _ => self.binary(exponent, functions::POWER),
        }
    }

    pub fn unary(self, function: functions::Unary) -> Self {
        self.then([], Unary(function))
    }

    pub fn binary(self, right: Self, function: functions::Binary) -> Self {
        self.then([right], Binary(function))
    }

    pub fn select(self, then: Self, otherwise: Self) -> Self {
        match self.constant() {
            Some(0.0) => otherwise,
            Some(condition) if !condition.is_nan() => then,
            _ => self.then([then, otherwise], Select),
        }
    }

    fn constant(&self) -> Option<f64> {
        match self.0[..] {
            [Constant(value)] => Some(value),
            _ => None,
        }
    }

    /// Applies `instruction` to this value and the further `operands`, at once if all are constants.
    fn then<const K: usize>(mut self, operands: [Self; K], instruction: Instruction) -> Self {
        let is_constant = self.constant().is_some() && operands.iter().all(|code| code.constant().is_some());
        self.0.extend(operands.into_iter().flat_map(|code| code.0).chain([instruction]));
        if is_constant { Self::number(execute::<SMALL_STACK>(&self.0, &[])) } else { self }
    }
}

/// Enough for nearly every formula, and cheap to clear.
const SMALL_STACK: usize = 8;

/// On one level of nesting at most eight values wait: two arguments of a call, and one for each of `or`,
/// `and`, `+` and `*`, two for a chain of comparisons. Conditionals and powers open a level of their own.
const LARGE_STACK: usize = 8 * (limits::FORMULA_DEPTH + 2);

#[derive(Clone, Debug)]
pub(super) struct Program {
    code: Code,
    height: usize,
}

impl Program {
    pub fn new(code: Code) -> Self {
        let heights = code.0.iter().scan(0, |height, instruction| {
            match instruction {
                Constant(_) | Variable(_) => *height += 1,
                Add | Subtract | Multiply | Divide | Binary(_) => *height -= 1,
                Select => *height -= 2,
                AddConstant(_) | MultiplyConstant(_) | DivideConstant(_) | Square | Unary(_) => {}
            }
            Some(*height)
        });
        Self { height: heights.max().unwrap_or(0), code }
    }

    pub fn constant(&self) -> Option<f64> {
        self.code.constant()
    }

    pub fn uses(&self, variable: usize) -> bool {
        self.code.0.iter().any(|instruction| matches!(instruction, Variable(index) if *index == variable))
    }

    #[inline]
    pub fn run(&self, variables: &[f64]) -> f64 {
        if self.height <= SMALL_STACK {
            execute::<SMALL_STACK>(&self.code.0, variables)
        } else {
            execute::<LARGE_STACK>(&self.code.0, variables)
        }
    }

    /// The same over intervals. Operands without width give just what [`run`](Self::run) computes.
    pub fn enclose(&self, variables: &[Enclosure]) -> Enclosure {
        let (mut stack, mut top) = (Vec::with_capacity(self.height), Enclosure::exactly(0.0));
        for instruction in &self.code.0 {
            if matches!(instruction, Constant(_) | Variable(_)) {
                stack.push(top);
            }
            let mut pop = || stack.pop().expect("code pushes the operands that it takes");
            top = match *instruction {
                Constant(value) => Enclosure::exactly(value),
                Variable(index) => variables[index],
                Add => pop().plus(top),
                Subtract => pop().minus(top),
                Multiply => pop().times(top),
                Divide => pop().over(top),
                AddConstant(c) => top.plus(Enclosure::exactly(c)),
                MultiplyConstant(c) => top.times(Enclosure::exactly(c)),
                DivideConstant(c) => top.over(Enclosure::exactly(c)),
                Square => top.square(),
                Unary(function) => match top.value() {
                    Some(a) => Enclosure::exactly((function.at)(a)),
                    None => (function.over)(top, function.at),
                },
                Binary(function) => {
                    let left = pop();
                    match left.value().zip(top.value()) {
                        Some((a, b)) => Enclosure::exactly((function.at)(a, b)),
                        None => (function.over)(left, top, function.at),
                    }
                }
                Select => {
                    let then = pop();
                    pop().select(then, top)
                }
            };
        }
        top
    }
}

#[inline(never)]
fn execute<const SIZE: usize>(code: &[Instruction], variables: &[f64]) -> f64 {
    let mut stack = Stack { values: [0.0; SIZE], len: 0 };
    let mut top = 0.0;
    for instruction in code {
        top = match *instruction {
            Constant(value) => {
                stack.push(top);
                value
            }
            Variable(index) => {
                stack.push(top);
                variables[index]
            }
            Add => stack.pop() + top,
            Subtract => stack.pop() - top,
            Multiply => stack.pop() * top,
            Divide => stack.pop() / top,
            AddConstant(c) => top + c,
            MultiplyConstant(c) => top * c,
            DivideConstant(c) => top / c,
            Square => top * top,
            Unary(function) => (function.at)(top),
            Binary(function) => (function.at)(stack.pop(), top),
            Select => {
                let then = stack.pop();
                functions::select(stack.pop(), then, top)
            }
        };
    }
    top
}

struct Stack<const SIZE: usize> {
    values: [f64; SIZE],
    len: usize,
}

impl<const SIZE: usize> Stack<SIZE> {
    fn push(&mut self, value: f64) {
        self.values[self.len] = value;
        self.len += 1;
    }

    fn pop(&mut self) -> f64 {
        self.len -= 1;
        self.values[self.len]
    }
}
