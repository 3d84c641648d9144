//! Reads the sections of a mesh file of version 2.2 or 4.1.

use std::collections::HashMap;

use super::cursor::Cursor;
use super::mesh::{Body, Cell, Mesh, Volume};
use super::shape::{Shape, VolumeShape};
use crate::Error;
use crate::error::quoted;

pub(super) fn read(cursor: Cursor<'_>) -> Result<Mesh, Error> {
    let mut reader = Reader {
        cursor,
        curves: HashMap::new(),
        surfaces: HashMap::new(),
        volumes: HashMap::new(),
        mesh: Mesh::default(),
    };
    while reader.cursor.next_line() {
        let content = reader.cursor.content();
        let Some(section) = content.strip_prefix('$') else { continue };
        match (section, reader.mesh.has_blocks) {
            ("MeshFormat", _) => reader.format()?,
            ("PhysicalNames", _) => reader.names()?,
            ("Entities", true) => reader.entities()?,
            ("Nodes", false) => reader.nodes(false)?,
            ("ParametricNodes", false) => reader.nodes(true)?,
            ("Nodes", true) => reader.node_blocks()?,
            ("Elements", false) => reader.elements()?,
            ("Elements", true) => reader.element_blocks()?,
            ("PartitionedEntities", _) => {
                return Err(reader.cursor.fault("the mesh is partitioned; save it without partitions"));
            }
            _ => reader.cursor.skip_section(),
        }
        reader.cursor.text_record()?;
        let end = reader.cursor.content();
        if end.strip_prefix("$End") != Some(section) {
            let (wanted, found) = (quoted(&format!("$End{section}")), quoted(&end));
            return Err(reader
                .cursor
                .fault(format!("expected {wanted}, but found {found}; is a count wrong?")));
        }
    }
    Ok(reader.mesh)
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    /// The physical groups of each geometric curve.
    curves: HashMap<i64, Vec<u64>>,
    /// The physical groups of each geometric surface.
    surfaces: HashMap<i64, Vec<u64>>,
    /// And of each volume.
    volumes: HashMap<i64, Vec<u64>>,
    mesh: Mesh,
}

/// A point, curve, surface or volume of the geometry.
struct Entity {
    tag: i64,
    bounds: [[f64; 3]; 2],
    groups: Vec<u64>,
}

/// The head of a block of version 4.1.
struct Block {
    dimension: usize,
    entity: i64,
    /// The type of the elements, or whether the nodes have parameters.
    kind: usize,
    count: usize,
}

impl Reader<'_> {
    fn format(&mut self) -> Result<(), Error> {
        let cursor = &mut self.cursor;
        cursor.text_record()?;
        let version = cursor.real("the format's version")?;
        self.mesh.has_blocks = version == 4.1;
        if !self.mesh.has_blocks && !(2.0..=2.2).contains(&version) {
            return Err(
                cursor.fault(format!("Gmsh format {version:?} is not read; save the mesh as 2.2 or 4.1"))
            );
        }
        if cursor.size("0 for ASCII or 1 for binary")? == 0 {
            return Ok(());
        }
        // This is the size of a count in version 4.1, and of a coordinate in version 2.2.
        match (cursor.size("the size of a number")?, self.mesh.has_blocks) {
            (size @ (4 | 8), true) => cursor.start_binary(size),
            (8, false) => cursor.start_binary(4),
            (size, _) => {
                Err(cursor.fault(format!("binary numbers of {size} bytes are not read; save as ASCII")))
            }
        }
    }

    fn names(&mut self) -> Result<(), Error> {
        for _ in 0..self.text_count()? {
            let cursor = &mut self.cursor;
            cursor.text_record()?;
            let (dimension, group) = (cursor.size("a dimension")?, cursor.integer("a physical tag")?);
            let content = cursor.content();
            let in_quotes = content.split_once('"').and_then(|(_, rest)| rest.rsplit_once('"'));
            let (name, _) = in_quotes.ok_or_else(|| cursor.fault("expected a name in quotes"))?;
            match dimension {
                1 if !name.is_empty() => self.mesh.names.insert(group.unsigned_abs(), name.into()),
                2 if !name.is_empty() => self.mesh.surface_names.insert(group.unsigned_abs(), name.into()),
                3 if !name.is_empty() => self.mesh.volume_names.insert(group.unsigned_abs(), name.into()),
                _ => None,
            };
        }
        Ok(())
    }

    fn entities(&mut self) -> Result<(), Error> {
        let [points, curves, surfaces, volumes] = self.head()?;
        for _ in 0..points {
            self.cursor.record()?;
            // Of an ASCII file the line is enough.
            if self.cursor.is_binary() {
                self.entity(3)?;
            }
        }
        for _ in 0..curves {
            self.cursor.record()?;
            let curve = self.entity(6)?;
            self.curves.insert(curve.tag, curve.groups);
            self.bounding_entities()?;
        }
        for _ in 0..surfaces {
            self.cursor.record()?;
            let surface = self.entity(6)?;
            let curves = self.bounding_entities()?;
            self.surfaces.insert(surface.tag, surface.groups);
            self.mesh.surfaces.insert(surface.tag, curves);
        }
        for _ in 0..volumes {
            self.cursor.record()?;
            let Entity { tag, bounds, groups } = self.entity(6)?;
            self.volumes.insert(tag, groups);
            let surfaces = self.bounding_entities()?;
            self.mesh.bodies.insert(tag, Body { bounds, surfaces });
        }
        self.cursor.skip_section();
        Ok(())
    }

    /// An entity whose place has so many `coordinates`.
    fn entity(&mut self, coordinates: usize) -> Result<Entity, Error> {
        let tag = self.cursor.integer("an entity's tag")?;
        let mut bounds = [[0.0; 3]; 2];
        for coordinate in &mut bounds.as_flattened_mut()[..coordinates] {
            *coordinate = self.cursor.real("a bounding box")?;
        }
        let count = self.cursor.size("the number of physical tags")?;
        Ok(Entity { tag, bounds, groups: self.tags(count)?.into_iter().map(i64::unsigned_abs).collect() })
    }

    /// Some programs leave these out of an ASCII file. Their signs are directions.
    fn bounding_entities(&mut self) -> Result<Vec<i64>, Error> {
        match self.cursor.size("the number of bounding entities").and_then(|count| self.tags(count)) {
            Err(_) if !self.cursor.is_binary() => Ok(Vec::new()),
            tags => Ok(tags?.into_iter().map(i64::saturating_abs).collect()),
        }
    }

    fn nodes(&mut self, are_parametric: bool) -> Result<(), Error> {
        for _ in 0..self.text_count()? {
            self.cursor.record()?;
            let tag = self.cursor.size("a node's tag")?;
            self.add_node(tag)?;
            if are_parametric && self.cursor.is_binary() {
                let dimension = self.cursor.natural("a dimension")?;
                self.cursor.integer("an entity's tag")?;
                self.skip_parameters(if dimension < 3 { dimension } else { 0 })?;
            }
        }
        Ok(())
    }

    fn node_blocks(&mut self) -> Result<(), Error> {
        for _ in 0..self.head()?[0] {
            let block = self.block()?;
            let tags = (0..block.count)
                .map(|_| self.cursor.record().and_then(|()| self.cursor.size("a node's tag")));
            for tag in tags.collect::<Result<Vec<_>, _>>()? {
                self.cursor.record()?;
                self.add_node(tag)?;
                if block.kind != 0 && self.cursor.is_binary() {
                    self.skip_parameters(block.dimension)?;
                }
            }
        }
        Ok(())
    }

    fn skip_parameters(&mut self, count: usize) -> Result<(), Error> {
        (0..count).try_for_each(|_| self.cursor.real("a parameter").map(drop))
    }

    /// An ASCII file gives the type and the number of tags with each element, a binary one before a run of them.
    fn elements(&mut self) -> Result<(), Error> {
        let mut left = self.text_count()?;
        while left > 0 {
            let (cursor, mut run) = (&mut self.cursor, 1);
            cursor.record()?;
            let is_binary = cursor.is_binary();
            if !is_binary {
                cursor.size("an element's tag")?;
            }
            let kind = cursor.natural("an element's type")?;
            if is_binary {
                run = cursor.natural("a count")?;
            }
            let tag_count = cursor.natural("the number of tags")?;
            for _ in 0..run {
                if is_binary {
                    self.cursor.size("an element's tag")?;
                }
                // The first tag is the physical group, 0 for none, and the second the entity.
                let tags = self.tags(tag_count)?;
                let group = tags.first().map(|tag| tag.unsigned_abs()).filter(|&group| group != 0);
                self.add_cell(kind, tags.get(1).copied().unwrap_or(0), group.as_slice())?;
            }
            left = left.saturating_sub(run);
        }
        Ok(())
    }

    fn element_blocks(&mut self) -> Result<(), Error> {
        for _ in 0..self.head()?[0] {
            let block = self.block()?;
            let of_entities = match Shape::of_type(block.kind) {
                None => &self.volumes,
                Some(shape) if shape.has_area() => &self.surfaces,
                Some(_) => &self.curves,
            };
            let groups = of_entities.get(&block.entity).cloned().unwrap_or_default();
            for _ in 0..block.count {
                self.cursor.record()?;
                self.cursor.size("an element's tag")?;
                self.add_cell(block.kind, block.entity, &groups)?;
            }
        }
        Ok(())
    }

    /// The four counts that open a section of version 4.1.
    fn head(&mut self) -> Result<[usize; 4], Error> {
        self.cursor.record()?;
        let mut count = || self.cursor.size("a count");
        Ok([count()?, count()?, count()?, count()?])
    }

    fn block(&mut self) -> Result<Block, Error> {
        let cursor = &mut self.cursor;
        cursor.record()?;
        Ok(Block {
            dimension: cursor.natural("a dimension")?,
            entity: cursor.integer("an entity's tag")?,
            kind: cursor.natural("a type")?,
            count: cursor.size("a count")?,
        })
    }

    fn add_node(&mut self, tag: usize) -> Result<(), Error> {
        let cursor = &mut self.cursor;
        let point = [cursor.real("x")?, cursor.real("y")?, cursor.real("z")?];
        if !point.iter().all(|coordinate| coordinate.is_finite()) {
            return Err(cursor.fault(format!("node {tag} has a coordinate that is not finite")));
        }
        match self.mesh.nodes.insert(tag, point) {
            Some(earlier) if earlier != point => Err(cursor.fault(format!("node {tag} is defined twice"))),
            _ => Ok(()),
        }
    }

    /// Adds an element whose nodes come next. It is in these physical `groups`.
    fn add_cell(&mut self, kind: usize, entity: i64, groups: &[u64]) -> Result<(), Error> {
        let Some(shape) = Shape::of_type(kind) else { return self.add_volume(kind, entity, groups) };
        let first_node = self.mesh.cell_nodes.len();
        for _ in 0..shape.rim_nodes() + shape.inner_nodes {
            self.mesh.cell_nodes.push(self.cursor.size("a node's tag")?);
        }
        if let (2, &[a, b, ..]) = (shape.corners, &self.mesh.cell_nodes[first_node..]) {
            let known = self.mesh.groups.entry([a.min(b), a.max(b)]).or_default();
            known.extend(groups);
            known.sort_unstable();
            known.dedup();
        }
        for &group in groups.iter().filter(|_| shape.has_area()) {
            self.mesh.surface_cells.entry(group).or_default().push(self.mesh.cells.len());
        }
        if shape.corners > 1 {
            self.mesh.cells.push(Cell { shape, line: self.cursor.line(), entity, first_node });
        }
        Ok(())
    }

    fn add_volume(&mut self, kind: usize, entity: i64, groups: &[u64]) -> Result<(), Error> {
        let Some(shape) = VolumeShape::of_type(kind) else {
            return Err(self
                .cursor
                .fault(format!("element type {kind} is not read; save a mesh of order 1")));
        };
        for &group in groups {
            self.mesh.volume_cells.entry(group).or_default().push(self.mesh.volumes.len());
        }
        self.mesh.volumes.push(Volume {
            shape,
            line: self.cursor.line(),
            entity,
            first_node: self.mesh.cell_nodes.len(),
        });
        for _ in 0..shape.nodes {
            self.mesh.cell_nodes.push(self.cursor.size("a node's tag")?);
        }
        Ok(())
    }

    fn tags(&mut self, count: usize) -> Result<Vec<i64>, Error> {
        (0..count).map(|_| self.cursor.integer("a tag")).collect()
    }

    fn text_count(&mut self) -> Result<usize, Error> {
        self.cursor.text_record()?;
        self.cursor.size("a count")
    }
}
