//! Recursive descent, with one function for each level of binding, from the loosest to the tightest.

use super::functions::{self, Binary, Function};
use super::program::Code;
use super::token::{Token, fault, tokens};
use crate::error::quoted;
use crate::{Error, limits};

type Parsed = Result<Code, Error>;

pub(super) fn parse(text: &str, variables: &[&str]) -> Parsed {
    let mut parser = Parser { text, variables, tokens: tokens(text)?, next: 0, depth: 0 };
    if parser.peek() == Token::End {
        return Err(parser.fault("the formula is empty"));
    }
    let code = parser.conditional()?;
    match parser.peek() {
        Token::End => Ok(code),
        Token::Symbol(")") => Err(parser.fault("this `)` closes no bracket")),
        _ => Err(parser.unexpected("an operator")),
    }
}

struct Parser<'a> {
    text: &'a str,
    variables: &'a [&'a str],
    tokens: Vec<(usize, Token<'a>)>,
    next: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn conditional(&mut self) -> Parsed {
        let condition = self.disjunction()?;
        if !self.accept("?") {
            return Ok(condition);
        }
        let then = self.nested(Self::conditional)?;
        self.expect(":")?;
        Ok(condition.select(then, self.nested(Self::conditional)?))
    }

    fn disjunction(&mut self) -> Parsed {
        let mut code = self.conjunction()?;
        while self.accept("or") {
            code = code.binary(self.conjunction()?, functions::OR);
        }
        Ok(code)
    }

    fn conjunction(&mut self) -> Parsed {
        let mut code = self.negation()?;
        while self.accept("and") {
            code = code.binary(self.negation()?, functions::AND);
        }
        Ok(code)
    }

    fn negation(&mut self) -> Parsed {
        if self.accept("not") {
            Ok(self.nested(Self::negation)?.unary(functions::NOT))
        } else {
            self.comparison()
        }
    }

    /// `a < b < c` is `a < b and b < c`.
    fn comparison(&mut self) -> Parsed {
        let first = self.sum()?;
        let Some(compare) = self.accept_comparison() else { return Ok(first) };
        let mut middle = self.sum()?;
        let mut code = first.binary(middle.clone(), compare);
        while let Some(compare) = self.accept_comparison() {
            let right = self.sum()?;
            code = code.binary(middle.binary(right.clone(), compare), functions::AND);
            middle = right;
            // Each chain holds its middle terms twice, so chains inside chains grow exponentially. Four
            // levels of them, which nobody writes, make the code 16 times as long as the text.
            if code.len() > 16 * self.tokens.len() {
                return Err(
                    self.fault("too many chains of comparisons inside each other; join them with `and`")
                );
            }
        }
        Ok(code)
    }

    fn sum(&mut self) -> Parsed {
        let mut code = self.product()?;
        loop {
            if self.accept("+") {
                code = code.plus(self.product()?);
            } else if self.accept("-") {
                code = code.minus(self.product()?);
            } else {
                return Ok(code);
            }
        }
    }

    fn product(&mut self) -> Parsed {
        let mut code = self.signed()?;
        loop {
            if self.accept("*") {
                code = code.times(self.signed()?);
            } else if self.accept("/") {
                code = code.over(self.signed()?);
            } else {
                return Ok(code);
            }
        }
    }

    fn signed(&mut self) -> Parsed {
        if self.accept("-") {
            Ok(self.nested(Self::signed)?.times(Code::number(-1.0)))
        } else if self.accept("+") {
            self.nested(Self::signed)
        } else {
            self.power()
        }
    }

    fn power(&mut self) -> Parsed {
        let base = self.operand()?;
        Ok(if self.accept("^") {
            base.power(self.nested(Self::signed)?)
        } else if self.accept("²") {
            base.power(Code::number(2.0))
        } else if self.accept("³") {
            base.power(Code::number(3.0))
        } else {
            base
        })
    }

    fn operand(&mut self) -> Parsed {
        let code = match self.peek() {
            Token::Number(value) => Code::number(value),
            Token::Name(name) => match self.value_of(name) {
                Some(code) => code,
                None => return self.call(name),
            },
            Token::Symbol("(") => {
                self.next += 1;
                let code = self.nested(Self::conditional)?;
                self.expect(")")?;
                return Ok(code);
            }
            _ => return Err(self.fault(format!("expected a number, a name or `(`, but {}", self.found()))),
        };
        self.next += 1;
        Ok(code)
    }

    fn value_of(&self, name: &str) -> Option<Code> {
        let variable = self.variables.iter().position(|&variable| variable == name);
        variable.map(Code::variable).or_else(|| functions::constant(name).map(Code::number))
    }

    fn call(&mut self, name: &str) -> Parsed {
        let start = self.tokens[self.next].0;
        self.next += 1;
        let (function, is_call) = (functions::function(name), self.accept("("));
        let Some(function) = function.filter(|_| is_call) else {
            return Err(fault(self.text, start, self.why_unknown(name, is_call)));
        };
        let mut arguments = vec![self.nested(Self::conditional)?];
        while self.accept(",") {
            arguments.push(self.nested(Self::conditional)?);
        }
        self.expect(")")?;
        let count = arguments.len();
        apply(function, arguments).ok_or_else(|| {
            fault(self.text, start, format!("`{name}` takes {}, not {count}", function.arity()))
        })
    }

    fn why_unknown(&self, name: &str, is_call: bool) -> String {
        let (shown, lower) = (quoted(name), name.to_lowercase());
        if functions::function(name).is_some() {
            format!("{shown} is a function: write {name}(…)")
        } else if functions::function(&lower).is_some() || self.value_of(&lower).is_some() {
            format!("unknown name {shown}; names are in lower case, and `{lower}` is known")
        } else if is_call {
            format!("unknown function {shown}; the functions are {}", functions::function_names())
        } else if self.variables.is_empty() {
            format!("unknown name {shown}; only a constant can stand here")
        } else {
            format!("unknown name {shown}; this formula may depend on {}", self.variables.join(", "))
        }
    }

    fn nested(&mut self, level: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth == limits::FORMULA_DEPTH {
            return Err(self.fault(format!("the formula is nested deeper than the limit of {}", self.depth)));
        }
        self.depth += 1;
        let code = level(self);
        self.depth -= 1;
        code
    }

    fn peek(&self) -> Token<'a> {
        self.tokens[self.next].1
    }

    fn accept(&mut self, symbol: &'static str) -> bool {
        let is_there = self.peek() == Token::Symbol(symbol);
        self.next += usize::from(is_there);
        is_there
    }

    fn accept_comparison(&mut self) -> Option<Binary> {
        let Token::Symbol(symbol) = self.peek() else { return None };
        functions::comparison(symbol).inspect(|_| self.next += 1)
    }

    fn expect(&mut self, symbol: &'static str) -> Result<(), Error> {
        if self.accept(symbol) { Ok(()) } else { Err(self.unexpected(&format!("`{symbol}`"))) }
    }

    /// The fault of a token that follows a complete operand.
    fn unexpected(&self, wanted: &str) -> Error {
        let hint = match self.peek() {
            Token::Number(_) | Token::Name(_) | Token::Symbol("(") => {
                "; a product needs `*`, and numbers have no units"
            }
            Token::Symbol(",") => "; numbers in formulas have a decimal point, not a comma",
            _ => "",
        };
        self.fault(format!("expected {wanted}, but {}{hint}", self.found()))
    }

    fn found(&self) -> String {
        match self.tokens[self.next..] {
            [(start, _), (end, _), ..] => format!("found {}", quoted(&self.text[start..end])),
            _ => "the formula ends".into(),
        }
    }

    fn fault(&self, cause: impl Into<String>) -> Error {
        fault(self.text, self.tokens[self.next].0, cause)
    }
}

/// The call, or `None` if the number of arguments is wrong.
fn apply(function: Function, arguments: Vec<Code>) -> Option<Code> {
    let count = arguments.len();
    let mut rest = arguments.into_iter();
    let first = rest.next()?;
    match (function, count) {
        (Function::Unary(f), 1) => Some(first.unary(f)),
        (Function::Binary(f), 2) | (Function::Fold(f), 2..) => Some(rest.fold(first, |a, b| a.binary(b, f))),
        (Function::Clamp, 3) => {
            Some(first.binary(rest.next()?, functions::MAX).binary(rest.next()?, functions::MIN))
        }
        (Function::If, 3) => Some(first.select(rest.next()?, rest.next()?)),
        _ => None,
    }
}
