//! The syntax of DXF: a stream of *groups*, each a code and a value. Code 0 starts a record and gives its type.
//!
//! This is read here and not by the crate `dxf`, which passes over entities that it does not know without a trace, and
//! keeps neither their lines nor whether a layer is frozen.

use std::borrow::Cow;
use std::path::Path;

use encoding_rs::Encoding;

use super::record::{Group, Record, Value};
use crate::Error;
use crate::error::quoted;
use crate::text::Text;

const BINARY_MARK: &[u8] = b"AutoCAD Binary DXF\r\n\x1A\0";
const COMMENT: i32 = 999;
const CUT_OFF: &str = "the drawing ends too early; save or copy it again";

/// Whether a file starts as a drawing does. DWG counts, so that it is refused by its name.
pub(crate) fn recognizes(bytes: &[u8]) -> bool {
    let start = encoding_rs::UTF_8.decode(&bytes[..bytes.len().min(256)]).0;
    let mut lines = start.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty());
    let is_text = match lines.next().and_then(|line| line.parse().ok()) {
        Some(0) => lines.next().is_some_and(|line| line.eq_ignore_ascii_case("SECTION")),
        code => code == Some(COMMENT),
    };
    is_text || bytes.starts_with(BINARY_MARK) || is_dwg(bytes)
}

fn is_dwg(bytes: &[u8]) -> bool {
    matches!(bytes, [b'A', b'C', b'1', b'0', _, _, 0, ..])
}

/// A drawing's file, decoded.
pub(super) struct Source {
    /// Of a binary file only the name.
    pub text: Text,
    binary: Option<(Vec<u8>, &'static Encoding)>,
}

impl Source {
    pub fn decode(file: &Path, bytes: Vec<u8>) -> Result<Self, Error> {
        let name = Text::decode(file, Vec::new())?;
        if is_dwg(&bytes) {
            return Err(name.error(None, "this is a DWG file; save the drawing as DXF"));
        }
        let page = code_page(&bytes);
        if bytes.starts_with(BINARY_MARK) {
            return Ok(Self { text: name, binary: Some((bytes, page)) });
        }
        let bytes =
            if str::from_utf8(&bytes).is_ok() { bytes } else { page.decode(&bytes).0.into_owned().into() };
        Ok(Self { text: Text::decode(file, bytes)?, binary: None })
    }

    pub fn records(&self) -> Records<'_> {
        let stream = match &self.binary {
            Some((bytes, page)) => {
                let rest = &bytes[BINARY_MARK.len()..];
                // The first code is 0. Since R13 it has two bytes.
                Stream::Binary(Binary { rest, page, has_wide_codes: rest.get(1) == Some(&0) })
            }
            None => Stream::Lines(self.text.as_str().lines().enumerate()),
        };
        Records { text: &self.text, stream, next_start: None }
    }
}

/// What `$DWGCODEPAGE` names. It holds for text that is not UTF-8, which programs write whatever it says.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    // It is among the first variables of the header.
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]).to_ascii_uppercase();
    let rest = start.split_once("ANSI_").map_or("", |(_, rest)| rest);
    let label = match rest.split(|c: char| !c.is_ascii_digit()).next().unwrap_or_default() {
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "949" => "euc-kr".into(),
        "950" => "big5".into(),
        number => format!("windows-{number}"),
    };
    Encoding::for_label(label.as_bytes()).unwrap_or(encoding_rs::WINDOWS_1252)
}

pub(super) struct Records<'a> {
    text: &'a Text,
    stream: Stream<'a>,
    /// The group that ended the last record.
    next_start: Option<Group<'a>>,
}

enum Stream<'a> {
    Lines(std::iter::Enumerate<std::str::Lines<'a>>),
    Binary(Binary<'a>),
}

impl<'a> Records<'a> {
    /// The next record. Nothing is read beyond that of `EOF`.
    pub fn read(&mut self) -> Result<Option<Record<'a>>, Error> {
        let start = loop {
            match self.next_start.take().map_or_else(|| self.group(), |start| Ok(Some(start)))? {
                Some(group) if group.code != 0 => {}
                Some(group) => break group,
                None => return Ok(None),
            }
        };
        let kind = start.text().to_ascii_uppercase();
        let mut groups = Vec::new();
        // Between `102 {NAME` and `102 }` an application keeps data of its own, under any codes.
        let mut is_private = false;
        while kind != "EOF"
            && let Some(group) = self.group()?
        {
            match group.code {
                0 => {
                    self.next_start = Some(group);
                    break;
                }
                102 => is_private = group.text().starts_with('{'),
                code if is_private || code == COMMENT => {}
                _ => groups.push(group),
            }
        }
        Ok(Some(Record { file: self.text, kind, line: start.line, groups }))
    }

    pub fn cut_off(&self) -> Error {
        self.text.error(None, CUT_OFF)
    }

    fn group(&mut self) -> Result<Option<Group<'a>>, Error> {
        let text = self.text;
        match &mut self.stream {
            Stream::Binary(binary) if binary.rest.is_empty() => Ok(None),
            Stream::Binary(binary) => binary.group().map(Some).ok_or_else(|| text.error(None, CUT_OFF)),
            Stream::Lines(lines) => {
                let Some((index, code)) = lines.find(|(_, line)| !line.trim().is_empty()) else {
                    return Ok(None);
                };
                let code = code.trim().parse().map_err(|_| {
                    text.error(index + 1, format!("expected a group code of DXF, but found {}", quoted(code)))
                })?;
                let (index, value) = lines.next().ok_or_else(|| text.error(None, CUT_OFF))?;
                Ok(Some(Group { code, value: Value::Text(value.into()), line: Some(index + 1) }))
            }
        }
    }
}

struct Binary<'a> {
    rest: &'a [u8],
    page: &'static Encoding,
    has_wide_codes: bool,
}

impl<'a> Binary<'a> {
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.rest.split_off(..N)?.try_into().ok()
    }

    /// The code decides the type of the value. Numbers are little-endian.
    fn group(&mut self) -> Option<Group<'a>> {
        let code = match if self.has_wide_codes { u8::MAX } else { self.take::<1>()?[0] } {
            u8::MAX => i16::from_le_bytes(self.take()?).into(),
            narrow => narrow.into(),
        };
        let value = match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
                Value::Number(f64::from_le_bytes(self.take()?))
            }
            290..=299 if self.has_wide_codes => Value::Number(self.take::<1>()?[0].into()),
            60..=79 | 170..=179 | 270..=299 | 370..=389 | 400..=409 | 1060..=1070 => {
                Value::Number(i16::from_le_bytes(self.take()?).into())
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => Value::Number(i32::from_le_bytes(self.take()?).into()),
            160..=169 => Value::Number(i64::from_le_bytes(self.take()?) as f64),
            310..=319 | 1004 => {
                let [length] = self.take()?;
                self.rest.split_off(..usize::from(length))?;
                Value::Text("".into())
            }
            _ => {
                let length = self.rest.iter().position(|&byte| byte == 0)?;
                let bytes = &self.rest.split_off(..=length)?[..length];
                Value::Text(str::from_utf8(bytes).map_or_else(|_| self.page.decode(bytes).0, Cow::from))
            }
        };
        Some(Group { code, value, line: None })
    }
}
