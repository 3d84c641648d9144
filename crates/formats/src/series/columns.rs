//! The columns of measured data that the user has chosen.

use std::fmt;

use crate::error::quoted;
use crate::table::header::{Heading, column_name};

/// A column of a table.
#[derive(Debug)]
pub(crate) enum Column {
    /// From 0.
    Index(usize),
    Name(String),
}

impl Column {
    /// The cells of `header` that it may mean: those with just its name; else in any case; else with a unit in
    /// brackets; else with one behind it, as in `Temp, °F`.
    pub(super) fn matches(&self, header: Option<&Heading>) -> Vec<usize> {
        let (name, cells) = match self {
            Self::Index(index) => return vec![*index],
            Self::Name(name) => (name, header.map_or(&[][..], |header| &header.cells)),
        };
        let lower = name.to_lowercase();
        let plain = lower.replace([' ', '-'], "_");
        let tests: [&dyn Fn(&str) -> bool; 4] = [
            &|cell| cell == name,
            &|cell| cell.to_lowercase() == lower,
            &|cell| column_name(cell) == plain,
            &|cell| {
                cell.split([',', '°', char::REPLACEMENT_CHARACTER]).next().map(column_name).as_ref()
                    == Some(&plain)
            },
        ];
        let found =
            |test: &&dyn Fn(&str) -> bool| (0..cells.len()).filter(|&k| test(&cells[k])).collect::<Vec<_>>();
        tests.iter().map(found).find(|found| !found.is_empty()).unwrap_or_default()
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Index(index) => write!(f, "column {}", index + 1),
            Self::Name(name) => write!(f, "column {}", quoted(name)),
        }
    }
}

/// What to take from a table of measured data.
pub(super) struct Choice<'a> {
    pub time: &'a [Column],
    /// If the user has left it open, it is the first column that is no part of the time.
    pub value: Option<&'a Column>,
}

/// Where the chosen cells are in a row.
pub(super) struct Places {
    pub time: Vec<usize>,
    pub value: usize,
}

impl<'a> Choice<'a> {
    /// By default the time is in the first column.
    pub fn new(time: Option<&'a [Column]>, value: Option<&'a Column>) -> Self {
        Self { time: time.unwrap_or(&[Column::Index(0)]), value }
    }

    fn columns(&self) -> impl Iterator<Item = &Column> {
        self.time.iter().chain(self.value)
    }

    pub fn has_names(&self) -> bool {
        self.columns().any(|column| matches!(column, Column::Name(_)))
    }

    /// How many of the columns `header` has.
    pub fn found_in(&self, header: &Heading) -> usize {
        self.columns().filter(|column| !column.matches(Some(header)).is_empty()).count()
    }

    /// The places of the columns under `header`, or why there are none.
    pub fn places(&self, header: Option<&Heading>) -> Result<Places, String> {
        let place = |column: &Column| match column.matches(header)[..] {
            [place] => Ok(place),
            [] => Err(format!("there is no {column}")),
            _ => Err(format!("there is more than one {column}")),
        };
        let time: Vec<usize> = self.time.iter().map(place).collect::<Result<_, _>>()?;
        let value = match self.value {
            Some(column) if time.contains(&place(column)?) => {
                return Err(format!("`time` and `value` are both {column}"));
            }
            Some(column) => place(column)?,
            None => (0..time.len()).find(|place| !time.contains(place)).unwrap_or(time.len()),
        };
        Ok(Places { time, value })
    }
}
