//! Reads the values of a mesh file in turn, be they words on lines or binary.

use std::borrow::Cow;
use std::str::FromStr;

use crate::Error;
use crate::error::quoted;
use crate::text::Text;

/// How a binary file stores numbers.
#[derive(Clone, Copy)]
struct Binary {
    is_big_endian: bool,
    /// The bytes of a count or tag.
    size: usize,
}

pub(super) struct Cursor<'a> {
    /// Names the file in messages.
    text: &'a Text,
    rest: &'a [u8],
    binary: Option<Binary>,
    /// The number and the content of the last line that was read, and what is left of it if values are taken
    /// from there.
    line: usize,
    content: &'a [u8],
    words: Option<&'a [u8]>,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a Text, bytes: &'a [u8]) -> Self {
        Self { text, rest: bytes, binary: None, line: 0, content: &[], words: None }
    }

    /// Goes on in binary, with counts and tags of `size` bytes. The number 1 comes first and shows the byte order.
    pub fn start_binary(&mut self, size: usize) -> Result<(), Error> {
        match self.rest.split_first_chunk() {
            Some((one @ ([1, 0, 0, 0] | [0, 0, 0, 1]), rest)) if !self.content.ends_with(b"\r") => {
                (self.binary, self.rest) = (Some(Binary { is_big_endian: one[0] == 0, size }), rest);
                Ok(())
            }
            _ => Err(self.fault(
                "this binary file has been changed as if it were text, by an editor or in a transfer; save it \
                 again from Gmsh",
            )),
        }
    }

    pub fn is_binary(&self) -> bool {
        self.binary.is_some()
    }

    /// The number of the current line. A binary file has none that an editor would show.
    pub fn line(&self) -> Option<usize> {
        self.binary.is_none().then_some(self.line)
    }

    pub fn content(&self) -> Cow<'a, str> {
        String::from_utf8_lossy(self.content.trim_ascii())
    }

    /// Moves to the next line that is neither blank nor a comment, and tells whether there is one.
    pub fn next_line(&mut self) -> bool {
        while !self.rest.is_empty() {
            let end = self.rest.iter().position(|&byte| byte == b'\n').unwrap_or(self.rest.len());
            (self.content, self.rest) = (&self.rest[..end], self.rest.get(end + 1..).unwrap_or_default());
            (self.line, self.words) = (self.line + 1, Some(self.content));
            if !matches!(self.content.trim_ascii_start(), [] | [b'#' | b'/', ..]) {
                return true;
            }
        }
        false
    }

    /// Moves to a line that is text in a binary file too.
    pub fn text_record(&mut self) -> Result<(), Error> {
        if self.next_line() { Ok(()) } else { Err(self.ended()) }
    }

    /// Moves to the next group of values.
    pub fn record(&mut self) -> Result<(), Error> {
        self.words = None;
        if self.is_binary() { Ok(()) } else { self.text_record() }
    }

    /// Moves to just before the line that ends the section.
    pub fn skip_section(&mut self) {
        // Among binary values four given bytes may come by chance, but hardly at the start of a line as well.
        while !self.rest.trim_ascii_start().starts_with(b"$End") && self.next_line() {}
    }

    /// What Gmsh stores as an `int`.
    pub fn integer(&mut self, what: &str) -> Result<i64, Error> {
        if self.words.is_some() { self.word(what) } else { Ok((self.bits(4)? as i32).into()) }
    }

    /// An `int` that cannot be negative.
    pub fn natural(&mut self, what: &str) -> Result<usize, Error> {
        let value = self.integer(what)?;
        value.try_into().map_err(|_| self.fault(format!("expected {what}, but found {value}")))
    }

    /// A count or tag, which version 4.1 stores as a `size_t`.
    pub fn size(&mut self, what: &str) -> Result<usize, Error> {
        match self.binary.filter(|_| self.words.is_none()) {
            Some(binary) => Ok(self.bits(binary.size)?.try_into().unwrap_or(usize::MAX)),
            None => self.word(what),
        }
    }

    pub fn real(&mut self, what: &str) -> Result<f64, Error> {
        if self.words.is_some() { self.word(what) } else { self.bits(8).map(f64::from_bits) }
    }

    pub fn fault(&self, cause: impl Into<String>) -> Error {
        self.text.error(self.line(), cause)
    }

    fn word<T: FromStr>(&mut self, what: &str) -> Result<T, Error> {
        let words = self.words.unwrap_or_default().trim_ascii_start();
        let (word, rest) =
            words.split_at(words.iter().position(u8::is_ascii_whitespace).unwrap_or(words.len()));
        self.words = Some(rest);
        let word = String::from_utf8_lossy(word);
        word.parse().map_err(|_| match word.is_empty() {
            true => self.fault(format!("expected {what}, but the line ends")),
            false => self.fault(format!("expected {what}, but found {}", quoted(&word))),
        })
    }

    fn bits(&mut self, count: usize) -> Result<u64, Error> {
        let (bytes, rest) = self.rest.split_at_checked(count).ok_or_else(|| self.ended())?;
        self.rest = rest;
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        Ok(match self.binary.is_some_and(|binary| binary.is_big_endian) {
            true => bytes.iter().fold(0, append),
            false => bytes.iter().rev().fold(0, append),
        })
    }

    fn ended(&self) -> Error {
        self.fault("the file ends in the middle of a section")
    }
}
