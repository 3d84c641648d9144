//! A result table by column. It is taken from the text of the command's file, so the two always have the same columns, and
//! that text has all digits.

pub enum Column {
    /// Whole numbers, such as those of the sides.
    Counts(Vec<i64>),
    /// Any others. An empty cell is NaN.
    Values(Vec<f64>),
}

/// The columns of a table that heatbem has written, with their names.
pub fn columns(csv: &str) -> Vec<(String, Column)> {
    let mut lines = csv.lines().map(|line| line.split(','));
    let names = lines.next().into_iter().flatten();
    let mut rows: Vec<_> = lines.collect();
    let next_column = |name: &str| {
        let cells: Vec<&str> = rows.iter_mut().filter_map(Iterator::next).collect();
        // Any number but a count is written with a point or an exponent.
        let column = match cells.iter().map(|cell| cell.parse()).collect() {
            Ok(counts) if !cells.is_empty() => Column::Counts(counts),
            _ => Column::Values(cells.iter().map(|cell| cell.parse().unwrap_or(f64::NAN)).collect()),
        };
        (name.to_owned(), column)
    };
    names.map(next_column).collect()
}
