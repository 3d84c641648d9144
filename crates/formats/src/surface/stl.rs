//! STL: a list of triangles, as text or binary.

use super::Soup;
use super::point::point;
use crate::Error;
use crate::error::quoted;
use crate::text::Text;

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

/// The title says nothing: that of many binary files starts with `solid`. A file that `is_named` as STL counts as binary
/// also with a wrong length, if its count ends in a zero byte and it is no text in UTF-16 or UTF-32.
pub(super) fn is_binary(bytes: &[u8], is_named: bool) -> bool {
    split(bytes).is_some_and(|(count, body)| {
        let is_wide_text =
            || bytes[4..HEAD].as_chunks::<2>().0.iter().all(|pair| (pair[0] == 0) != (pair[1] == 0));
        let is_marked = matches!(bytes, [0xFF, 0xFE, ..] | [0, 0, 0xFE, 0xFF, ..] | [0xFE, 0xFF, ..]);
        count * RECORD as u64 == body.len() as u64
            || is_named && count < 1 << 24 && !is_wide_text() && !is_marked
    })
}

pub(super) fn read_binary(bytes: &[u8]) -> Result<Soup, String> {
    let (count, body) = split(bytes).unwrap_or_default();
    let (records, rest) = body.as_chunks::<RECORD>();
    // Programs that write to a stream leave the count at zero, and some add a line end.
    if count != records.len() as u64 && (count != 0 || !rest.is_empty()) {
        return Err(format!(
            "this binary STL file announces {count} triangles, but has room for {}; it was cut off, or changed as if \
             it were text",
            records.len()
        ));
    }
    let mut soup = Soup::default();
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
                ("solid" | "endsolid" | "end" | "color", None) => break,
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
