//! `matrix.mtx`.

use std::io::{self, Write};
use std::path::Path;

use super::printer::Printer;
use crate::error::quoted;
use crate::text::Text;
use crate::{Error, limits};

const BANNER: &str = "%%MatrixMarket matrix array real general";

/// Writes a square matrix of `size` rows in Matrix Market's dense form, which lists it column by column.
/// `entry` takes the row (the test function) and the column (the trial function), and must be finite.
///
/// # Errors
/// Those of `out`.
pub fn write_matrix(out: impl Write, size: usize, entry: impl Fn(usize, usize) -> f64) -> io::Result<()> {
    let head = format!("{BANNER}\n% row = test, column = trial, in the order of elements.csv\n{size} {size}");
    let mut printer = Printer::new(out, &head);
    for column in 0..size {
        for row in 0..size {
            printer.row(&[], &[entry(row, column)])?;
        }
    }
    printer.finish()
}

/// Reads what [`write_matrix`] wrote, as `[row][column]`.
///
/// # Errors
/// [`Error::Read`], or [`Error::Content`] for any other layout or an entry that is not finite.
pub fn read_matrix(file: impl AsRef<Path>) -> Result<Vec<Vec<f64>>, Error> {
    let text = Text::read(file.as_ref(), limits::TABLE_BYTES)?;
    if !text.as_str().starts_with(BANNER) {
        return Err(text.error(1, format!("expected `{BANNER}`")));
    }
    let lines = text.lines().filter(|(_, content)| !content.starts_with('%'));
    let words = lines.flat_map(|(line, content)| content.split_whitespace().map(move |word| (line, word)));
    let number = |(line, word): (usize, &str)| {
        let value = word.parse().ok().filter(|value: &f64| value.is_finite());
        value.ok_or_else(|| text.error(line, format!("{} is not a finite number", quoted(word))))
    };
    match words.map(number).collect::<Result<Vec<f64>, _>>()?[..] {
        [rows, columns, ref entries @ ..]
            if [rows, columns] == [entries.len().isqrt() as f64; 2]
                && rows * rows == entries.len() as f64 =>
        {
            let size = rows as usize;
            Ok((0..size).map(|row| entries[row..].iter().step_by(size).copied().collect()).collect())
        }
        _ => Err(text.error(None, "the matrix is not square, or has not as many entries as its size says")),
    }
}
