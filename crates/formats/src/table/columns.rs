//! The columns of measured data that the user has chosen.

use std::fmt;

use super::calendar::DateOrder;
use super::header::{Heading, column_name};
use crate::error::quoted;

/// A column of a table.
#[derive(Debug)]
pub(crate) enum Column {
    /// From 0.
    Index(usize),
    Name(String),
}

impl Column {
    /// The cells of `header` that it may mean: those with just its name; else in any case; else with a unit.
    fn matches(&self, header: Option<&Heading>) -> Vec<usize> {
        let (name, cells) = match self {
            Self::Index(index) => return vec![*index],
            Self::Name(name) => (name, header.map_or(&[][..], |header| &header.cells)),
        };
        let lower = name.to_lowercase();
        let tests: [&dyn Fn(&str) -> bool; 3] =
            [&|cell| cell == name, &|cell| cell.to_lowercase() == lower, &|cell| {
                column_name(cell) == lower.replace([' ', '-'], "_")
            }];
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
pub(crate) struct Choice<'a> {
    /// The columns whose cells, joined by spaces, are the time.
    pub(super) time: &'a [Column],
    pub(super) value: &'a Column,
    /// Whether the user has left the value's column open, so that there must be no other to choose from.
    pub(super) is_open: bool,
    pub(super) order: Option<DateOrder>,
}

/// Where the chosen cells are in a row.
pub(super) struct Places {
    pub time: Vec<usize>,
    pub value: usize,
}

impl<'a> Choice<'a> {
    /// By default the time is in the first column and the value in the second.
    pub fn new(time: Option<&'a [Column]>, value: Option<&'a Column>, order: Option<DateOrder>) -> Self {
        static FIRST_TWO: [Column; 2] = [Column::Index(0), Column::Index(1)];
        Self {
            time: time.unwrap_or(&FIRST_TWO[..1]),
            value: value.unwrap_or(&FIRST_TWO[1]),
            is_open: value.is_none(),
            order,
        }
    }

    fn columns(&self) -> impl Iterator<Item = &Column> {
        self.time.iter().chain([self.value])
    }

    pub(super) fn has_names(&self) -> bool {
        self.columns().any(|column| matches!(column, Column::Name(_)))
    }

    /// How many of the columns `header` has.
    pub(super) fn found_in(&self, header: &Heading) -> usize {
        self.columns().filter(|column| !column.matches(Some(header)).is_empty()).count()
    }

    /// The places of the columns under `header`, or why there are none.
    pub(super) fn places(&self, header: Option<&Heading>) -> Result<Places, String> {
        let place = |column: &Column| match column.matches(header)[..] {
            [place] => Ok(place),
            [] => Err(format!("there is no {column}")),
            _ => Err(format!("there is more than one {column}")),
        };
        let time: Vec<usize> = self.time.iter().map(place).collect::<Result<_, _>>()?;
        match place(self.value)? {
            value if time.contains(&value) => Err(format!("`time` and `value` are both {}", self.value)),
            value => Ok(Places { time, value }),
        }
    }
}
