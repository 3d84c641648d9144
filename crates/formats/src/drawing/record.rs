//! The values of a record, by their group codes.

use std::borrow::Cow;

use crate::Error;
use crate::error::quoted;
use crate::text::Text;

pub(super) enum Value<'a> {
    /// All values of an ASCII file.
    Text(Cow<'a, str>),
    Number(f64),
}

pub(super) struct Group<'a> {
    pub code: i32,
    pub value: Value<'a>,
    /// The line of the value, in an ASCII file.
    pub line: Option<usize>,
}

impl Group<'_> {
    pub fn text(&self) -> &str {
        match &self.value {
            Value::Text(text) => text.trim(),
            Value::Number(_) => "",
        }
    }
}

/// An entity, an entry of a table, or the start or end of a section.
pub(super) struct Record<'a> {
    pub file: &'a Text,
    /// In upper case.
    pub kind: String,
    pub line: Option<usize>,
    pub groups: Vec<Group<'a>>,
}

impl Record<'_> {
    fn find(&self, code: i32) -> Option<&Group<'_>> {
        self.groups.iter().find(|group| group.code == code)
    }

    pub fn has(&self, code: i32) -> bool {
        self.find(code).is_some()
    }

    /// The name under `code`, with `\U+00E4` spelled as its letter.
    pub fn name(&self, code: i32) -> Option<String> {
        let mut parts = self.find(code)?.text().split("\\U+");
        let mut name = parts.next()?.to_owned();
        for part in parts {
            let letter = |digits| u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
            match part.get(..4).and_then(letter) {
                Some(letter) => name.extend([letter].into_iter().chain(part[4..].chars())),
                None => name.extend(["\\U+", part]),
            }
        }
        Some(name)
    }

    /// The finite number in one of its groups. Some programs write the decimal comma of their locale.
    pub fn value(&self, group: &Group<'_>) -> Result<f64, Error> {
        let number = match &group.value {
            Value::Number(number) => Some(*number),
            Value::Text(text) => text.trim().replace(',', ".").parse().ok(),
        };
        number.filter(|number| number.is_finite()).ok_or_else(|| {
            let cause = format!("group {} of this {} is not a finite number", group.code, quoted(&self.kind));
            self.file.error(group.line, cause)
        })
    }

    pub fn number(&self, code: i32, default: f64) -> Result<f64, Error> {
        self.find(code).map_or(Ok(default), |group| self.value(group))
    }

    /// Flags or a count, which are 0 by default.
    pub fn integer(&self, code: i32) -> Result<i64, Error> {
        Ok(self.number(code, 0.0)? as i64)
    }

    pub fn numbers(&self, code: i32) -> Result<Vec<f64>, Error> {
        self.groups.iter().filter(|group| group.code == code).map(|group| self.value(group)).collect()
    }

    /// The x, y and z under `code`, `code + 10` and `code + 20`.
    pub fn point(&self, code: i32) -> Result<[f64; 3], Error> {
        Ok([self.number(code, 0.0)?, self.number(code + 10, 0.0)?, self.number(code + 20, 0.0)?])
    }

    /// A row for each group with the first of the `codes`, with the others that follow it, or their `defaults`.
    pub fn rows<const N: usize>(&self, codes: [i32; N], defaults: [f64; N]) -> Result<Vec<[f64; N]>, Error> {
        let mut rows = Vec::new();
        for group in &self.groups {
            let Some(column) = codes.iter().position(|&code| code == group.code) else { continue };
            if column == 0 {
                rows.push(defaults);
            }
            if let Some(row) = rows.last_mut() {
                row[column] = self.value(group)?;
            }
        }
        Ok(rows)
    }
}
