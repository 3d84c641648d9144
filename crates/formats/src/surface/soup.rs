//! The triangles of a file as they come, and their groups.

use std::collections::BTreeMap;

use heatbem::mesh::solid::Error::Open;
use heatbem::mesh::solid::vector::scaled;
use heatbem::solid::{Point, Surface, Triangle};

use super::polygon;
use crate::text::Text;
use crate::{Error, Note, Remark};

type SidesByName = BTreeMap<String, Vec<usize>>;

#[derive(Default)]
pub(crate) struct Soup {
    /// Each with the number of its group.
    triangles: Vec<(Triangle, Option<usize>)>,
    /// The number of each group, by its names.
    groups: BTreeMap<Vec<String>, usize>,
    current: Option<usize>,
    /// What the user should know of the file.
    pub remarks: Vec<Remark>,
    /// Why the surface may be open.
    pub open_hint: Option<&'static str>,
    /// Names for all of it.
    whole: Vec<String>,
}

impl Soup {
    /// What is added from now on has these names.
    pub fn start_group(&mut self, mut names: Vec<String>) {
        names.sort();
        names.dedup();
        let next = self.groups.len();
        self.current = (!names.is_empty()).then(|| *self.groups.entry(names).or_insert(next));
    }

    /// Adds a polygon, or tells why not.
    pub fn add(&mut self, corners: &[Point]) -> Result<(), String> {
        polygon::triangulate(corners, |triangle| self.triangles.push((triangle, self.current)))?;
        if self.triangles.len() > Surface::MAX_TRIANGLES {
            return Err(format!("there are more triangles than the limit of {}", Surface::MAX_TRIANGLES));
        }
        Ok(())
    }

    /// Lets a group that holds everything be cut into patches, which all have its names.
    pub fn dissolve_sole_group(&mut self) {
        let first = self.triangles.first().and_then(|first| first.1);
        if first.is_some() && self.triangles.iter().all(|(_, group)| *group == first) {
            self.triangles.iter_mut().for_each(|(_, group)| *group = None);
            let sole = std::mem::take(&mut self.groups).into_iter().filter(|group| Some(group.1) == first);
            self.whole = sole.flat_map(|group| group.0).collect();
        }
    }

    /// `text` names the file.
    pub fn notes(&self, text: &Text) -> Vec<Note> {
        self.remarks.iter().map(|remark| Note::on(text.file(), remark.clone())).collect()
    }

    /// `text` names the file.
    pub fn into_surface(self, text: &Text, scale: f64) -> Result<(Surface, SidesByName), Error> {
        let (mut labels, mut members) = (vec![String::new(); self.groups.len()], BTreeMap::new());
        for (names, &group) in &self.groups {
            labels[group] = names.join(", ");
            // A name may itself hold a comma.
            while members.contains_key(&labels[group]) {
                labels[group].push(' ');
            }
            members.insert(labels[group].clone(), names);
        }
        let triangles = self.triangles.iter().map(|(triangle, group)| {
            (
                Triangle(triangle.0.map(|corner| scaled(corner, scale))),
                group.map(|group| labels[group].as_str()),
            )
        });
        let surface =
            Surface::from_named_triangles(triangles).map_err(|error| match (&error, self.open_hint) {
                (Open { .. }, Some(hint)) => text.error(None, format!("{error}; {hint}")),
                _ => text.surface_error(None, error),
            })?;
        let mut names = SidesByName::new();
        for side in 0..surface.side_count() {
            for name in surface.side_name(side).map_or(&self.whole, |label| members[label]) {
                names.entry(name.clone()).or_default().push(side);
            }
        }
        Ok((surface, names))
    }
}
