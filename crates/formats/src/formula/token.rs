//! Cuts a formula into numbers, names and symbols.

use crate::Error;
use crate::error::quoted;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    /// An operator or bracket, in the one spelling that the parser knows.
    Symbol(&'static str),
    End,
}

/// Each spelling with its meaning; longer ones come before their own beginnings.
#[rustfmt::skip]
const SYMBOLS: [(&str, &str); 28] = [
    ("**", "^"), ("<=", "<="), (">=", ">="), ("==", "=="), ("!=", "!="), ("&&", "and"), ("||", "or"),
    ("+", "+"), ("-", "-"), ("*", "*"), ("/", "/"), ("^", "^"), ("<", "<"), (">", ">"), ("!", "not"),
    ("(", "("), (")", ")"), (",", ","), ("?", "?"), (":", ":"),
    ("−", "-"), ("×", "*"), ("·", "*"), ("⋅", "*"), ("≤", "<="), ("≥", ">="), ("²", "²"), ("³", "³"),
];

/// The tokens of `text` with their byte offsets; the last one is [`Token::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<(usize, Token<'_>)>, Error> {
    let mut found = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let offset = text.len() - rest.len();
        let (token, length) = first_token(rest).map_err(|cause| fault(text, offset, cause))?;
        found.push((offset, token));
        rest = rest[length..].trim_start();
    }
    found.push((text.len(), Token::End));
    Ok(found)
}

fn first_token(text: &str) -> Result<(Token<'_>, usize), String> {
    if text.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        let digits = &text[..number_length(text)];
        return match digits.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok((Token::Number(value), digits.len())),
            _ => Err(format!("{} is not a finite number", quoted(digits))),
        };
    }
    let is_letter = |c: char| c.is_alphabetic() || c.is_ascii_digit() || c == '_';
    let name = &text[..text.find(|c| !is_letter(c)).unwrap_or(text.len())];
    if let Some(word) = ["and", "or", "not"].into_iter().find(|&word| word == name) {
        return Ok((Token::Symbol(word), name.len()));
    }
    if !name.is_empty() {
        return Ok((Token::Name(name), name.len()));
    }
    if let Some((spelling, meaning)) = SYMBOLS.iter().find(|(spelling, _)| text.starts_with(spelling)) {
        return Ok((Token::Symbol(meaning), spelling.len()));
    }
    let character: String = text.chars().take(1).collect();
    let hint = match character.as_str() {
        "=" => "; give only the right-hand side, and compare with `==`",
        "[" | "]" | "{" | "}" => "; use round brackets",
        "%" => "; the remainder is mod(a, b)",
        ";" => "; arguments are separated by commas",
        "\u{FFFD}" => "; save the file as UTF-8",
        _ => "",
    };
    Err(format!("{} has no meaning in a formula{hint}", quoted(&character)))
}

/// The length of the digits, points and exponent at the start of `text`.
fn number_length(text: &str) -> usize {
    let mantissa = text.bytes().take_while(|&b| b.is_ascii_digit() || b == b'.').count();
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else { return mantissa };
    let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    match unsigned.bytes().take_while(u8::is_ascii_digit).count() {
        0 => mantissa,
        digits => text.len() - unsigned.len() + digits,
    }
}

/// A fault at the byte `offset` of `text`.
pub(super) fn fault(text: &str, offset: usize, cause: impl Into<String>) -> Error {
    Error::Formula { position: text[..offset].chars().count() + 1, cause: cause.into() }
}
