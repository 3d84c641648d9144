//! STL: a list of triangles, as text or binary.

use super::Soup;
use super::point::point;
use crate::Error;
use crate::error::quoted;
use crate::text::Text;
use crate::units::stated_length;

/// The bytes of a binary file's title and count, and those of each triangle.
const HEAD: usize = 84;
const RECORD: usize = 50;
/// So many lines of titles and comments may come before the first facet.
const PREAMBLE: usize = 1000;

/// The number of triangles that a binary file announces, and the bytes after it.
fn split(bytes: &[u8]) -> Option<(u64, &[u8])> {
    let (head, body) = bytes.split_first_chunk::<HEAD>()?;
    Some((u32::from_le_bytes(*head.last_chunk()?).into(), body))
}

/// Whether the `rest` after the triangles is none itself: filler up to the size of a block, with perhaps a last word.
fn is_padding(rest: &[u8]) -> bool {
    let is_filler = |byte: &u8| b"\0\x1A\xFF".contains(byte) || byte.is_ascii_whitespace();
    let start = rest.iter().position(|byte| !is_filler(byte)).unwrap_or(rest.len());
    let end = rest.iter().rposition(|byte| !is_filler(byte)).map_or(start, |last| last + 1);
    rest.len() < RECORD
        || rest[start..end].iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace())
}

/// The bytes after `count` triangles, if the `body` has room for them.
fn after(count: u64, body: &[u8]) -> Option<&[u8]> {
    body.get(usize::try_from(count * RECORD as u64).ok()?..)
}

/// The title says nothing: that of many binary files starts with `solid`. A file that `is_named` as STL counts as binary
/// also with a wrong length, if its count ends in a zero byte and it is no text in UTF-16 or UTF-32.
pub(super) fn is_binary(bytes: &[u8], is_named: bool) -> bool {
    split(bytes).is_some_and(|(count, body)| {
        let is_wide_text =
            || bytes[4..HEAD].as_chunks::<2>().0.iter().all(|pair| (pair[0] == 0) != (pair[1] == 0));
        let is_marked = matches!(bytes, [0xFF, 0xFE, ..] | [0, 0, 0xFE, 0xFF, ..] | [0xFE, 0xFF, ..]);
        after(count, body).is_some_and(|rest| rest.is_empty() || count > 0 && is_padding(rest))
            || is_named && count < 1 << 24 && !is_wide_text() && !is_marked
    })
}

pub(super) fn read_binary(bytes: &[u8]) -> Result<Soup, String> {
    let (count, body) = split(bytes).unwrap_or_default();
    let (mut records, rest) = body.as_chunks::<RECORD>();
    // Programs that write to a stream leave the count at zero.
    if count > 0 && after(count, body).is_some_and(is_padding) {
        records = &records[..count as usize];
    } else if count > 0 || !rest.iter().all(|&byte| byte == 0 || byte.is_ascii_whitespace()) {
        return Err(format!(
            "this binary STL file announces {count} triangles, but has room for {}; it was cut off, or changed as if \
             it were text",
            records.len()
        ));
    }
    let mut soup = Soup::default();
    soup.hints.unit = stated_length(&String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD - 4)]));
    for record in records {
        // The normal comes first.
        let numbers = record.as_chunks().0;
        soup.add(
            &[1, 2, 3].map(|k| [0, 1, 2].map(|axis| f64::from(f32::from_le_bytes(numbers[3 * k + axis])))),
        )?;
    }
    Ok(soup)
}

pub(super) fn recognizes(text: &Text) -> bool {
    let starts = |line: &str, keyword| {
        line.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case(keyword))
    };
    text.lines()
        .take(PREAMBLE)
        .any(|(_, line)| starts(line, "vertex") && line.contains(|c: char| c.is_ascii_digit()))
        && text.lines().take(PREAMBLE).any(|(_, line)| starts(line, "facet"))
}

pub(super) fn read_text(text: &Text) -> Result<Soup, Error> {
    let (mut soup, mut corners, mut facet) = (Soup::default(), Vec::new(), None);
    for (number, line) in text.lines() {
        let fault = |cause: String| text.error(number, cause);
        let mut words = line.split_whitespace();
        while let Some(word) = words.next() {
            match (word.to_ascii_lowercase().as_str(), facet) {
                ("solid", None) => {
                    let name = words.by_ref().collect::<Vec<_>>().join(" ");
                    soup.hints.unit = soup.hints.unit.or_else(|| stated_length(&name));
                    soup.label(&[name.trim_matches('"')]);
                }
                ("endsolid" | "end", None) => {
                    soup.label(&[]);
                    break;
                }
                ("color", None) => break,
                _ if word.starts_with('#') || word.starts_with("//") => break,
                ("facet", None) => facet = Some(number),
                // It may be anything, even `-1.#IND`.
                ("normal", Some(_)) => _ = words.nth(2),
                ("outer" | "loop" | "endloop", Some(_)) => {}
                ("vertex", Some(_)) => corners.push(point(&mut words).map_err(fault)?),
                ("endfacet", Some(_)) => {
                    soup.add(&corners).map_err(fault)?;
                    corners.clear();
                    facet = None;
                }
                (_, None) => return Err(fault(format!("expected `facet`, but found {}", quoted(word)))),
                _ => {
                    return Err(fault(format!(
                        "expected `vertex` or `endfacet`, but found {}",
                        quoted(word)
                    )));
                }
            }
        }
    }
    facet.map_or(Ok(soup), |line| Err(text.error(line, "the file ends in the middle of this facet")))
}
