//! Cuts one row into cells.
//!
//! A reader of CSV would not do: it knows neither runs of spaces as a separator nor spaces before a quote, and it does
//! not tell whether a `#` stood in quotes.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Separator {
    Character(u8),
    Space,
}

impl Separator {
    fn separates(self, c: char) -> bool {
        match self {
            Self::Character(mark) => c == char::from(mark),
            Self::Space => c.is_whitespace(),
        }
    }

    /// The cells of a `row`, with the empty ones at its end.
    pub(super) fn split(self, row: &str) -> impl Iterator<Item = Cell<'_>> {
        let is_padding = move |c: char| c.is_whitespace() && (self == Self::Space || !self.separates(c));
        let mut rest = Some(row.trim_end_matches(is_padding));
        std::iter::from_fn(move || {
            let text = rest?.trim_start_matches(is_padding);
            let (quotes, closed_at) = quotes(text);
            let end = text[closed_at..].char_indices().find(|&(_, c)| self.separates(c));
            rest = end.map(|(at, separator)| &text[closed_at + at + separator.len_utf8()..]);
            Some(Cell { text: bare(end.map_or(text, |(at, _)| &text[..closed_at + at])), quotes })
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quotes {
    None,
    Closed,
    /// The cell may go on in the next line.
    Open,
}

#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    /// Without the white space and the quotes round it. A quote inside is still doubled.
    pub text: &'a str,
    pub quotes: Quotes,
}

/// Whether `text` starts with a quote, and the bytes up to and with the one that closes it.
fn quotes(text: &str) -> (Quotes, usize) {
    match text.as_bytes() {
        [b'"', ..] => {
            let mut end = 1;
            while let Some(at) = text[end..].find('"') {
                end += at + 1;
                if !text[end..].starts_with('"') {
                    return (Quotes::Closed, end);
                }
                end += 1;
            }
            (Quotes::Open, 0)
        }
        // Before a number, a single quote is a spreadsheet's mark for text.
        [b'\'', letter, ..] if letter.is_ascii_alphabetic() => {
            text[1..].find('\'').map_or((Quotes::None, 0), |at| (Quotes::Closed, at + 2))
        }
        _ => (Quotes::None, 0),
    }
}

/// A cell without white space and quotes. Spreadsheets keep a number as text by `'1` or `="1"`.
fn bare(cell: &str) -> &str {
    let cell = cell.trim();
    let cell = if cell.starts_with("=\"") { &cell[1..] } else { cell };
    cell.trim_matches(['"', '\'']).trim()
}
