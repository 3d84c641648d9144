//! Which side a triangle or a cell is meant to be part of.

use std::collections::HashMap;

use super::sides::UNNAMED;

/// What makes one side of several triangles or cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Group<'a> {
    /// Nothing: sharp edges bound its side.
    None,
    /// A name, which the side keeps.
    Named(&'a str),
    /// A number, such as that of a face of a CAD model. The side has no name.
    Numbered(u64),
}

impl<'a> From<Option<&'a str>> for Group<'a> {
    fn from(name: Option<&'a str>) -> Self {
        name.map_or(Self::None, Self::Named)
    }
}

/// Numbers the groups, in the order in which they come.
#[derive(Default)]
pub(super) struct Groups<'a> {
    pub names: Vec<Option<String>>,
    numbers: HashMap<Group<'a>, u32>,
}

impl<'a> Groups<'a> {
    pub fn side(&mut self, group: Group<'a>) -> u32 {
        if group == Group::None {
            return UNNAMED;
        }
        *self.numbers.entry(group).or_insert_with(|| {
            self.names.push(if let Group::Named(name) = group { Some(name.to_owned()) } else { None });
            self.names.len() as u32 - 1
        })
    }
}
