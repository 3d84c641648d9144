//! A vertex in a text file.

use heatbem::solid::Point;

use crate::error::quoted;

/// The next three words as a point. Programs that follow the user's language write decimal commas.
pub(super) fn point<'a>(words: &mut impl Iterator<Item = &'a str>) -> Result<Point, String> {
    let mut coordinate = || {
        let word = words.next().ok_or("a vertex needs three coordinates")?;
        let value = word.parse().or_else(|_| word.replacen(',', ".", 1).parse::<f64>());
        value
            .ok()
            .filter(|x| x.is_finite())
            .ok_or_else(|| format!("expected a finite number, but found {}", quoted(word)))
    };
    Ok([coordinate()?, coordinate()?, coordinate()?])
}
