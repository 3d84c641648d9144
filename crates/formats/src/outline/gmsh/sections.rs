//! Reads the sections of an ASCII mesh file of version 2.2 or 4.1.

use std::collections::HashMap;
use std::iter::{Peekable, Zip};
use std::ops::RangeFrom;
use std::str::{FromStr, Lines, SplitWhitespace};

use super::shape::Shape;
use crate::Error;
use crate::error::quoted;
use crate::text::Text;

/// A line, triangle or quadrangle.
pub(super) struct Cell {
    pub shape: Shape,
    pub line: usize,
    first_node: usize,
}

/// What the boundary needs of a mesh. Nodes and physical groups go by the file's tags.
#[derive(Default)]
pub(super) struct Mesh {
    pub nodes: HashMap<usize, [f64; 3]>,
    pub cells: Vec<Cell>,
    cell_nodes: Vec<usize>,
    /// The physical groups of each line element, by its ends in ascending order; sorted.
    groups: HashMap<[usize; 2], Vec<u64>>,
    names: HashMap<u64, String>,
}

impl Mesh {
    pub fn nodes_of(&self, cell: &Cell) -> &[usize] {
        &self.cell_nodes[cell.first_node..][..cell.shape.rim_nodes()]
    }

    pub fn groups_of(&self, a: usize, b: usize) -> &[u64] {
        self.groups.get(&[a.min(b), a.max(b)]).map_or(&[], Vec::as_slice)
    }

    pub fn name(&self, group: u64) -> String {
        self.names.get(&group).cloned().unwrap_or_else(|| group.to_string())
    }
}

pub(super) fn read(text: &Text) -> Result<Mesh, Error> {
    let lines = (1..).zip(text.as_str().lines()).peekable();
    let mut reader = Reader { text, lines, has_blocks: false, curves: HashMap::new(), mesh: Mesh::default() };
    while let Some((line, content)) = reader.lines.next() {
        let Some(section) = content.trim().strip_prefix('$') else { continue };
        match (section, reader.has_blocks) {
            ("MeshFormat", _) => reader.format()?,
            ("PhysicalNames", _) => reader.names()?,
            ("Entities", true) => reader.entities()?,
            ("Nodes" | "ParametricNodes", false) => reader.nodes()?,
            ("Nodes", true) => reader.node_blocks()?,
            ("Elements", false) => reader.elements()?,
            ("Elements", true) => reader.element_blocks()?,
            ("PartitionedEntities", _) => {
                return Err(text.error(line, "the mesh is partitioned; save it without partitions"));
            }
            _ => reader.skip_section(),
        }
        let end = reader.record()?;
        if end.content.trim().strip_prefix("$End") != Some(section) {
            let (wanted, found) = (quoted(&format!("$End{section}")), quoted(end.content));
            return Err(end.fault(format!("expected {wanted}, but found {found}; is a count wrong?")));
        }
    }
    Ok(reader.mesh)
}

struct Reader<'a> {
    text: &'a Text,
    lines: Peekable<Zip<RangeFrom<usize>, Lines<'a>>>,
    /// Version 4.1 lists nodes and elements in blocks, one for each geometric entity.
    has_blocks: bool,
    /// The physical groups of each geometric curve.
    curves: HashMap<i64, Vec<u64>>,
    mesh: Mesh,
}

impl<'a> Reader<'a> {
    fn format(&mut self) -> Result<(), Error> {
        let mut record = self.record()?;
        let version: f64 = record.take("the format's version")?;
        if record.take::<u8>("0 for ASCII")? != 0 {
            return Err(record.fault("this is a binary Gmsh file; save it as ASCII (Mesh.Binary = 0)"));
        }
        self.has_blocks = version == 4.1;
        if !self.has_blocks && !(2.0..=2.2).contains(&version) {
            return Err(
                record.fault(format!("Gmsh format {version:?} is not read; save the mesh as 2.2 or 4.1"))
            );
        }
        Ok(())
    }

    fn names(&mut self) -> Result<(), Error> {
        for _ in 0..self.count()? {
            let mut record = self.record()?;
            let (dimension, group): (u8, i64) = (record.take("a dimension")?, record.take("a physical tag")?);
            let in_quotes = record.content.split_once('"').and_then(|(_, rest)| rest.rsplit_once('"'));
            let (name, _) = in_quotes.ok_or_else(|| record.fault("expected a name in quotes"))?;
            if dimension == 1 && !name.is_empty() {
                self.mesh.names.insert(group.unsigned_abs(), name.into());
            }
        }
        Ok(())
    }

    fn entities(&mut self) -> Result<(), Error> {
        let mut counts = self.record()?;
        for _ in 0..counts.take::<usize>("the number of points")? {
            self.record()?;
        }
        for _ in 0..counts.take::<usize>("the number of curves")? {
            let mut record = self.record()?;
            let curve = record.take("a curve's tag")?;
            for _ in 0..6 {
                record.take::<f64>("a bounding box")?;
            }
            let count: usize = record.take("the number of physical tags")?;
            let groups = (0..count).map(|_| record.take("a physical tag").map(i64::unsigned_abs));
            self.curves.insert(curve, groups.collect::<Result<_, _>>()?);
        }
        self.skip_section();
        Ok(())
    }

    fn nodes(&mut self) -> Result<(), Error> {
        for _ in 0..self.count()? {
            let mut record = self.record()?;
            self.add_node(record.take("a node's tag")?, record)?;
        }
        Ok(())
    }

    fn node_blocks(&mut self) -> Result<(), Error> {
        for _ in 0..self.count()? {
            let (_, _, count) = self.block()?;
            let tags = (0..count).map(|_| self.record()?.take("a node's tag"));
            for tag in tags.collect::<Result<Vec<usize>, _>>()? {
                let record = self.record()?;
                self.add_node(tag, record)?;
            }
        }
        Ok(())
    }

    fn elements(&mut self) -> Result<(), Error> {
        for _ in 0..self.count()? {
            let mut record = self.record()?;
            record.take::<usize>("an element's tag")?;
            let kind = record.take("an element's type")?;
            let count: usize = record.take("the number of tags")?;
            let tags = (0..count).map(|_| record.take("a tag")).collect::<Result<Vec<i64>, _>>()?;
            // The first tag is the physical group, 0 for none.
            let group = tags.first().map(|tag| tag.unsigned_abs()).filter(|&group| group != 0);
            self.add_cell(kind, group.as_slice(), record)?;
        }
        Ok(())
    }

    fn element_blocks(&mut self) -> Result<(), Error> {
        for _ in 0..self.count()? {
            let (entity, kind, count) = self.block()?;
            let groups = self.curves.get(&entity).cloned().unwrap_or_default();
            for _ in 0..count {
                let mut record = self.record()?;
                record.take::<usize>("an element's tag")?;
                self.add_cell(kind, &groups, record)?;
            }
        }
        Ok(())
    }

    /// The head of a block: its entity, its type of elements or nodes, and their number.
    fn block(&mut self) -> Result<(i64, usize, usize), Error> {
        let mut record = self.record()?;
        record.take::<u8>("a dimension")?;
        Ok((record.take("an entity's tag")?, record.take("a type")?, record.take("a count")?))
    }

    fn add_node(&mut self, tag: usize, mut record: Record<'_>) -> Result<(), Error> {
        let point: [f64; 3] = [record.take("x")?, record.take("y")?, record.take("z")?];
        if !point.iter().all(|coordinate| coordinate.is_finite()) {
            return Err(record.fault(format!("node {tag} has a coordinate that is not finite")));
        }
        match self.mesh.nodes.insert(tag, point) {
            Some(earlier) if earlier != point => Err(record.fault(format!("node {tag} is defined twice"))),
            _ => Ok(()),
        }
    }

    /// Adds an element whose nodes are the rest of `record`. The `groups` count only if it is a line.
    fn add_cell(&mut self, kind: usize, groups: &[u64], mut record: Record<'_>) -> Result<(), Error> {
        let Some(shape) = Shape::of_type(kind) else {
            let cause = "is no line, triangle or quadrangle; the mesh must be two-dimensional";
            return Err(record.fault(format!("element type {kind} {cause}")));
        };
        let first_node = self.mesh.cell_nodes.len();
        for _ in 0..shape.rim_nodes() {
            self.mesh.cell_nodes.push(record.take("a node's tag")?);
        }
        if let (2, &[a, b, ..]) = (shape.corners, &self.mesh.cell_nodes[first_node..]) {
            let known = self.mesh.groups.entry([a.min(b), a.max(b)]).or_default();
            known.extend(groups);
            known.sort_unstable();
            known.dedup();
        }
        if shape.corners > 1 {
            self.mesh.cells.push(Cell { shape, line: record.line, first_node });
        }
        Ok(())
    }

    fn skip_section(&mut self) {
        while self.lines.next_if(|(_, line)| !line.trim_start().starts_with("$End")).is_some() {}
    }

    fn count(&mut self) -> Result<usize, Error> {
        self.record()?.take("a count")
    }

    /// The next line that is neither blank nor a comment.
    fn record(&mut self) -> Result<Record<'a>, Error> {
        let text = self.text;
        match self
            .lines
            .find(|(_, line)| !line.trim().is_empty() && !line.trim_start().starts_with(['#', '/']))
        {
            Some((line, content)) => Ok(Record { text, line, content, words: content.split_whitespace() }),
            None => Err(text.error(text.lines().count(), "the file ends in the middle of a section")),
        }
    }
}

/// A line, read word by word.
struct Record<'a> {
    text: &'a Text,
    line: usize,
    content: &'a str,
    words: SplitWhitespace<'a>,
}

impl Record<'_> {
    fn take<T: FromStr>(&mut self, what: &str) -> Result<T, Error> {
        match self.words.next() {
            Some(word) => {
                word.parse().map_err(|_| self.fault(format!("expected {what}, but found {}", quoted(word))))
            }
            None => Err(self.fault(format!("expected {what}, but the line ends"))),
        }
    }

    fn fault(&self, cause: impl Into<String>) -> Error {
        self.text.error(self.line, cause)
    }
}
