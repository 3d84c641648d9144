//! The one place where bytes become text. Every reader starts here.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::Error;

/// A decoded file, whose lines end in `\n` alone.
///
/// It is UTF-8, unless a byte-order mark says UTF-16. A legacy code page cannot be known, so its letters become
/// U+FFFD: harmless in a comment or title, and refused by the readers wherever they would carry meaning.
#[derive(Debug)]
pub(crate) struct Text {
    file: PathBuf,
    content: String,
}

impl Text {
    /// Reads a file of at most `limit` bytes.
    pub fn read(file: &Path, limit: u64) -> Result<Self, Error> {
        Self::decode(file, read_bytes(file, limit)?)
    }

    /// Decodes `bytes`; `file` names them in messages.
    pub fn decode(file: &Path, bytes: Vec<u8>) -> Result<Self, Error> {
        if let Some(cause) = binary_format(&bytes) {
            return Err(whole_file(file, cause.into()));
        }
        let content = match encoding_rs::UTF_8.decode(&bytes).0 {
            // All of it is UTF-8 already, and a file of gigabytes is not copied.
            Cow::Borrowed(all) if all.len() == bytes.len() => {
                String::from_utf8(bytes).expect("it is checked")
            }
            decoded => decoded.into_owned(),
        };
        if content.contains('\0') {
            let cause = "the file holds zero bytes, so it is not text, or it is in UTF-32 or in UTF-16 without a \
                         byte-order mark; save it as UTF-8";
            return Err(whole_file(file, cause.into()));
        }
        Ok(Self { file: file.into(), content: plain(content) })
    }

    pub fn file(&self) -> &Path {
        &self.file
    }

    pub fn as_str(&self) -> &str {
        &self.content
    }

    /// The lines with their numbers, from 1.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(self.content.lines())
    }

    /// The number of the line that holds the byte at `offset`.
    pub fn line_at(&self, offset: usize) -> usize {
        1 + self.content.bytes().take(offset).filter(|&byte| byte == b'\n').count()
    }

    pub fn error(&self, line: impl Into<Option<usize>>, cause: impl Into<String>) -> Error {
        Error::Content { file: self.file.clone(), line: line.into(), cause: cause.into() }
    }

    pub fn geometry_error(&self, line: impl Into<Option<usize>>, source: heatbem::mesh::Error) -> Error {
        Error::Geometry { file: self.file.clone(), line: line.into(), source }
    }

    pub fn surface_error(
        &self,
        line: impl Into<Option<usize>>,
        source: heatbem::mesh::solid::Error,
    ) -> Error {
        Error::Surface { file: self.file.clone(), line: line.into(), source }
    }
}

/// The content of a file of at most `limit` bytes.
pub(crate) fn read_bytes(file: &Path, limit: u64) -> Result<Vec<u8>, Error> {
    let unreadable = |source| Error::Read { file: file.into(), source };
    let too_large = || whole_file(file, format!("the file is larger than the limit of {} MiB", limit >> 20));
    let handle = File::open(file).map_err(unreadable)?;
    let size = handle.metadata().map_err(unreadable)?.len();
    if size > limit {
        return Err(too_large());
    }
    // A pipe has no size, so the limit is also kept while reading.
    let mut bytes = Vec::with_capacity(size as usize);
    handle.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit {
        return Err(too_large());
    }
    Ok(bytes)
}

/// Whether `text` had bytes of a legacy code page.
pub(crate) fn is_garbled(text: &str) -> bool {
    text.contains(char::REPLACEMENT_CHARACTER)
}

fn whole_file(file: &Path, cause: String) -> Error {
    Error::Content { file: file.into(), line: None, cause }
}

/// Why a file that starts with these `bytes` is no text.
fn binary_format(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            Some("this is a workbook or an archive, not text; save the sheet as CSV")
        }
        [0x1F, 0x8B, ..] => Some("the file is compressed with gzip; unpack it first"),
        _ => None,
    }
}

/// Undoes what editors and word processors do unseen: other line ends, byte-order marks (also where files
/// were joined), invisible and no-break spaces, the typographic minus, and the end-of-file mark of DOS.
pub(crate) fn plain(text: String) -> String {
    if text.is_ascii() && !text.contains('\r') && !text.contains('\x1A') {
        return text;
    }
    let mut result = String::with_capacity(text.len());
    let mut rest = text.chars().peekable();
    while let Some(c) = rest.next() {
        match c {
            '\r' => {
                // CR CR LF is what a CRLF becomes when it passes through text mode on Windows.
                if rest.clone().take(2).eq(['\r', '\n']) {
                    rest.next();
                }
                rest.next_if_eq(&'\n');
                result.push('\n');
            }
            '\u{FEFF}' | '\u{200B}' | '\u{200E}' | '\u{200F}' | '\x1A' => {}
            '\u{A0}' | '\u{2009}' | '\u{202F}' => result.push(' '),
            '\u{2212}' => result.push('-'),
            _ => result.push(c),
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: impl IntoIterator<Item = u8>) -> Result<String, String> {
        let text = Text::decode(Path::new("f"), bytes.into_iter().collect());
        text.map(|text| text.content).map_err(|error| error.to_string())
    }

    #[test]
    fn utf_8_and_marked_utf_16_give_the_same_text() {
        for saved in ["\u{FEFF}Größe\r\n\u{2212}1\u{A0}2\r", "Größe\r\r\n-1 2\n\x1A"] {
            let want = Ok("Größe\n-1 2\n".to_string());
            assert_eq!(decoded(saved.bytes()), want);
            let marked = format!("\u{FEFF}{saved}");
            assert_eq!(decoded(marked.encode_utf16().flat_map(u16::to_le_bytes)), want);
            assert_eq!(decoded(marked.encode_utf16().flat_map(u16::to_be_bytes)), want);
        }
    }

    #[test]
    fn utf_32_and_unmarked_utf_16_are_refused_with_advice() {
        let utf_32 = || "\u{FEFF}1,2".chars().map(u32::from);
        let utf_16 = || "1,2".encode_utf16();
        for result in [
            decoded(utf_32().flat_map(u32::to_le_bytes)),
            decoded(utf_32().flat_map(u32::to_be_bytes)),
            decoded(utf_16().flat_map(u16::to_le_bytes)),
            decoded(utf_16().flat_map(u16::to_be_bytes)),
        ] {
            assert!(result.unwrap_err().ends_with("save it as UTF-8"));
        }
    }

    #[test]
    fn a_code_page_is_marked_and_not_guessed() {
        assert_eq!(decoded(*b"20 \xB0C\n1").unwrap(), "20 \u{FFFD}C\n1");
    }

    #[test]
    fn what_is_not_text_is_named() {
        assert!(decoded(*b"PK\x03\x04abc").unwrap_err().contains("workbook"));
        assert!(decoded(*b"ab\x01\0\0\0").unwrap_err().contains("zero bytes"));
    }

    #[test]
    fn half_a_character_at_the_end_is_marked() {
        assert_eq!(decoded(*b"\xFF\xFE1\x002").unwrap(), "1\u{FFFD}");
    }
}
