//! Text and numbers as they go into a page or a picture.

use std::fmt::{self, Write};

/// `write!` to a `String`, which cannot fail.
macro_rules! put {
    ($text:expr, $($format:tt)*) => {{
        let _ = std::fmt::Write::write_fmt(&mut $text, format_args!($($format)*));
    }};
}
pub(crate) use put;

/// Displays text so that it stays text in HTML and XML, in an element or in a quoted attribute.
pub(crate) struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            '\t' | '\n' | '\r' => f.write_char(c),
            // XML has no way to write these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => f.write_char(char::REPLACEMENT_CHARACTER),
            _ => f.write_char(c),
        })
    }
}

/// At most `length` characters of `text`, with an ellipsis if it was cut.
pub(crate) fn shortened(text: &str, length: usize) -> String {
    if text.chars().count() <= length {
        return text.to_owned();
    }
    text.chars().take(length - 1).chain(['…']).collect()
}

/// The power of ten of the leading digit. The nudge keeps 0.001 from counting as 0.000999….
pub(crate) fn exponent(value: f64) -> i32 {
    (value.abs().log10() + 1e-12).floor() as i32
}

/// Whether numbers of this size read better without an exponent: they have at most two zeros after the point
/// or eight digits before it.
pub(crate) fn is_moderate(size: f64) -> bool {
    size == 0.0 || (1e-3..1e8).contains(&size.abs())
}

/// `value` down to the leading digit of `resolution`, in the notation that suits numbers up to `largest`.
pub(crate) fn resolved(value: f64, resolution: f64, largest: f64) -> String {
    let last = exponent(resolution);
    if value.abs() < 0.5 * 10f64.powi(last) || value == 0.0 {
        "0".to_owned()
    } else if is_moderate(largest) {
        format!("{value:.*}", last.saturating_neg().clamp(0, 20) as usize)
    } else {
        format!("{value:.*e}", exponent(value).saturating_sub(last).clamp(0, 16) as usize)
    }
}

/// `value` to this many significant digits.
pub(crate) fn significant(value: f64, digits: i32) -> String {
    resolved(value, value.abs() * 10f64.powi(1 - digits), value)
}

/// "1 to 2", or "1" if both ends read the same.
pub(crate) fn from_to([low, high]: [String; 2]) -> String {
    if low == high { low } else { format!("{low} to {high}") }
}

/// The shortest text that reads back as `value`.
pub(crate) fn exact(value: f64) -> String {
    if is_moderate(value) { format!("{value}") } else { format!("{value:e}") }
}

/// The number nearest to `value` that has this many significant decimal digits.
pub(crate) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// 10 to the power `exponent`, with the exponent raised: 10⁻³.
pub(crate) fn power_of_ten(exponent: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    match exponent {
        0 => "1".to_owned(),
        1 => "10".to_owned(),
        _ => "10".chars().chain(exponent.to_string().chars().map(raise)).collect(),
    }
}

/// A count with its thousands set apart: 12,345.
pub(crate) fn grouped(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

/// A count and its noun: 1 hole, 2 holes.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// What tables and pictures call a probe. The letter tells it from a side.
pub(crate) fn probe_name(index: usize) -> String {
    format!("P{}", index + 1)
}

/// What tables and pictures call a region. They are numbered from 1, as in messages and files.
pub(crate) fn region_tag(region: usize) -> String {
    format!("R{}", region + 1)
}

/// Names some probes by the first two, or by the first and an ellipsis.
pub(crate) fn probe_names(indices: &[usize]) -> String {
    match *indices {
        [first, _, _, ..] => format!("{}, …", probe_name(first)),
        _ => indices.iter().map(|&index| probe_name(index)).collect::<Vec<_>>().join(", "),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_and_control_characters_are_escaped() {
        assert_eq!(Escaped("<a b='&\">\u{1}η").to_string(), "&lt;a b=&#39;&amp;&quot;&gt;\u{fffd}η");
    }

    #[test]
    fn numbers_show_the_digits_that_matter() {
        assert_eq!(resolved(297.001, 0.001, 297.001), "297.001");
        assert_eq!(resolved(5_400_020.0, 20.0, 5.5e6), "5400020");
        assert_eq!(resolved(1.2e-5, 2e-6, 2e-5), "1.2e-5");
        assert_eq!(resolved(-1e-17, 0.1, 1.0), "0");
        assert_eq!(significant(-0.012345, 3), "-0.0123");
        assert_eq!(significant(0.0, 3), "0");
        assert_eq!(exact(1.1e-5), "1.1e-5");
        assert_eq!(power_of_ten(-12), "10⁻¹²");
        assert_eq!(counted(1_002_003, "element"), "1,002,003 elements");
    }
}
