//! The triangles of a file as they come, with their groups and their labels.
//!
//! A *group* is a physical surface or an OBJ group, and makes a side. A *label* is the name of an STL solid, or of an
//! OBJ object or material. It only names the sides that it covers, so that their numbers do not depend on how a program
//! colours or splits its output. Sides are cut by the labels only if one is asked for that covers a part of a side.

use std::collections::{BTreeMap, BTreeSet};

use heatbem::mesh::solid::Error::{BranchedEdge, Crossing, Open, PinchedVertex};
use heatbem::mesh::solid::vector::scaled;
use heatbem::mesh::solid::{CurvedCell, Faceting, Location};
use heatbem::solid::{Point, Surface, Triangle};

use super::file::SurfaceFile;
use super::polygon;
use crate::error::listed;
use crate::outline::Hints;
use crate::outline::gmsh::OVERLAP;
use crate::text::Text;
use crate::{Error, Note, Remark};

/// The repair of a surface moves it by up to 3e-5 of its diameter, and a point that is nearer may change sides.
const MOVED: f64 = 1e-4;
/// Triangles that are lower than this share of the diameter are welded away, and belong to no side.
const WELDED: f64 = 1e-6;

type SidesByName = BTreeMap<String, Vec<usize>>;

/// Numbers sets of names, in the order in which they come.
#[derive(Default)]
struct NameSets {
    numbers: BTreeMap<Vec<String>, usize>,
    sets: Vec<Vec<String>>,
}

impl NameSets {
    /// `None` for no names.
    fn number(&mut self, mut names: Vec<String>) -> Option<usize> {
        names.sort();
        names.dedup();
        (!names.is_empty()).then(|| {
            *self.numbers.entry(names).or_insert_with_key(|names| {
                self.sets.push(names.clone());
                self.sets.len() - 1
            })
        })
    }

    fn get(&self, number: Option<usize>) -> &[String] {
        number.map_or(&[], |number| &self.sets[number])
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Tags {
    group: Option<usize>,
    labels: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Soup {
    triangles: Vec<(Triangle, Tags)>,
    /// The same faces as they are, if those are to make the surface. They are to scale already.
    cells: Vec<(CurvedCell, Tags)>,
    groups: NameSets,
    labels: NameSets,
    current: Tags,
    /// Names for all of it.
    whole: Vec<String>,
    /// Points that have to lie in the body: the middles of the cells behind the faces.
    pub inner_points: Vec<Point>,
    /// What the user should know of the file.
    pub remarks: Vec<Remark>,
    pub hints: Hints,
    /// Why the surface may be open.
    pub open_hint: Option<&'static str>,
}

impl Soup {
    /// What is added from now on is in the groups of these names.
    pub fn start_group(&mut self, names: Vec<String>) {
        self.current.group = self.groups.number(names);
    }

    /// What is added from now on has these labels.
    pub fn label(&mut self, names: &[&str]) {
        let names = names.iter().filter(|name| !name.is_empty()).map(|&name| name.into());
        self.current.labels = self.labels.number(names.collect());
    }

    /// Adds a polygon, or tells why not.
    pub fn add(&mut self, corners: &[Point]) -> Result<(), String> {
        polygon::triangulate(corners, |triangle| self.triangles.push((triangle, self.current)))?;
        if self.triangles.len() > Surface::MAX_TRIANGLES {
            return Err(format!("there are more triangles than the limit of {}", Surface::MAX_TRIANGLES));
        }
        Ok(())
    }

    pub fn add_cells(&mut self, cells: Vec<CurvedCell>) {
        self.cells.extend(cells.into_iter().map(|cell| (cell, self.current)));
    }

    /// Lets the triangles make the surface after all, if no cell is curved.
    pub fn drop_flat_cells(&mut self) {
        if !self.cells.iter().any(|(cell, _)| cell.is_curved()) {
            self.cells.clear();
        }
    }

    /// Lets a group that holds everything be cut into patches, which all have its names.
    pub fn dissolve_sole_group(&mut self) {
        let first = self.triangles.first().and_then(|first| first.1.group);
        if first.is_some() && self.triangles.iter().all(|(_, tags)| tags.group == first) {
            self.triangles.iter_mut().for_each(|(_, tags)| tags.group = None);
            self.whole = self.groups.get(first).to_vec();
        }
    }

    /// `text` names the file. The sides are cut by the labels if one of the `used_names` needs that.
    pub fn into_file(mut self, text: &Text, scale: f64, used_names: &[&str]) -> Result<SurfaceFile, Error> {
        let points = self.triangles.iter_mut().flat_map(|(triangle, _)| &mut triangle.0);
        points.chain(&mut self.inner_points).for_each(|point| *point = scaled(*point, scale));

        let (mut surface, mut names) = self.surface(text)?;
        self.check_inner_points(text, &surface)?;
        let (mut covered, mut cutting) = self.labelled_sides(&surface);
        // A group's name keeps its meaning.
        covered.retain(|label, _| !names.contains_key(label));
        cutting.retain(|label| !names.contains_key(label));
        if used_names.iter().any(|&name| cutting.contains(name)) {
            self.group_by_labels(&names);
            self.remarks.push(Remark::CutSides);
            (surface, names) = self.surface(text)?;
        } else {
            names.extend(covered);
            let all = || listed(names.keys().chain(&cutting));
            self.hints.names =
                (!cutting.is_empty()).then(|| format!("the names on the boundary are {}", all()));
        }

        let faceting = if surface.is_curved() { Faceting::default() } else { surface.faceting() };
        self.remarks.extend(Remark::of_facets(false, faceting.bend, faceting.share));
        let notes = self.remarks.into_iter().map(|remark| Note::on(text.file(), remark)).collect();
        Ok(SurfaceFile { surface, names, notes, hints: self.hints })
    }

    /// The surface, and the sides of its groups.
    fn surface(&self, text: &Text) -> Result<(Surface, SidesByName), Error> {
        let mut titles = Vec::new();
        let mut members = BTreeMap::new();
        for names in &self.groups.sets {
            let mut title = names.join(", ");
            // A name may itself hold a comma.
            while members.contains_key(&title) {
                title.push(' ');
            }
            members.insert(title.clone(), names);
            titles.push(title);
        }
        let title = |tags: &Tags| tags.group.map(|group| titles[group].as_str());
        let surface = if self.cells.is_empty() {
            Surface::from_named_triangles(
                self.triangles.iter().map(|(triangle, tags)| (*triangle, title(tags))),
            )
        } else {
            Surface::from_cells(self.cells.iter().map(|(cell, tags)| (cell, title(tags).into())))
        };
        let surface = surface.map_err(|error| match (&error, self.open_hint) {
            (Open { .. }, Some(hint)) => text.error(None, format!("{error}; {hint}")),
            (Crossing { .. } | BranchedEdge { .. } | PinchedVertex { .. }, _)
                if !self.inner_points.is_empty() =>
            {
                text.error(None, format!("{error}; it seems that {OVERLAP}"))
            }
            _ => text.surface_error(None, error),
        })?;
        let mut names = SidesByName::new();
        for side in 0..surface.side_count() {
            for name in
                self.whole.iter().chain(surface.side_name(side).into_iter().flat_map(|title| members[title]))
            {
                names.entry(name.clone()).or_default().push(side);
            }
        }
        Ok((surface, names))
    }

    /// A volume within another has a surface that passes for a cavity.
    fn check_inner_points(&self, text: &Text, surface: &Surface) -> Result<(), Error> {
        let is_outside = |point: &&Point| {
            surface.locate(**point) == Location::Outside && {
                let nearest = surface.nearest(**point);
                nearest.distance > MOVED * surface.diameter() + surface.sag(nearest.triangle)
            }
        };
        match self.inner_points.iter().find(is_outside) {
            Some([x, y, z]) => {
                Err(text.error(None, format!("at x = {x:.4e}, y = {y:.4e}, z = {z:.4e} {OVERLAP}")))
            }
            None => Ok(()),
        }
    }

    /// The sides of each label that covers whole sides only, and the other labels.
    fn labelled_sides(&self, surface: &Surface) -> (SidesByName, BTreeSet<String>) {
        let first = self.triangles.first().and_then(|first| first.1.labels);
        let mut on_sides = vec![BTreeSet::new(); surface.side_count()];
        if self.triangles.iter().all(|(_, tags)| tags.labels == first) {
            on_sides.fill([first].into());
        } else {
            let is_kept = |triangle: &Triangle| {
                2.0 * triangle.area() > WELDED * surface.diameter() * triangle.diameter()
            };
            for (triangle, tags) in self.triangles.iter().filter(|(triangle, _)| is_kept(triangle)) {
                on_sides[surface.side_of(surface.nearest(triangle.centroid()).triangle)].insert(tags.labels);
            }
        }
        let mut covered = SidesByName::new();
        let mut cutting = BTreeSet::new();
        for (side, sets) in on_sides.iter().enumerate() {
            let mut counts: BTreeMap<&String, usize> = BTreeMap::new();
            sets.iter()
                .flat_map(|&set| self.labels.get(set))
                .for_each(|label| *counts.entry(label).or_default() += 1);
            for (label, count) in counts {
                match count == sets.len() {
                    true => covered.entry(label.clone()).or_default().push(side),
                    false => _ = cutting.insert(label.clone()),
                }
            }
        }
        // A side that is too thin to be traced may belong to any label.
        if on_sides.iter().any(BTreeSet::is_empty) {
            cutting.extend(covered.keys().cloned());
        }
        covered.retain(|label, _| !cutting.contains(label));
        (covered, cutting)
    }

    /// Makes groups of the labels, but for those that are `taken` by a group.
    fn group_by_labels(&mut self, taken: &SidesByName) {
        let mut joined = BTreeMap::new();
        for (_, tags) in &mut self.triangles {
            tags.group = *joined.entry(*tags).or_insert_with(|| {
                let labels = self.labels.get(tags.labels).iter().filter(|label| !taken.contains_key(*label));
                let names = self.groups.get(tags.group).iter().chain(labels).cloned().collect();
                self.groups.number(names)
            });
        }
    }
}
