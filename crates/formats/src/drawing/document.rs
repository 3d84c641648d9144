//! The sections of a drawing that say where its curves are.

use std::collections::HashMap;
use std::path::Path;

use heatbem::Point;

use super::entity::{self, Figure};
use super::groups::Source;
use super::record::Record;
use crate::text::Text;
use crate::units::{self, Unit};
use crate::{Error, limits};

/// The index of the layer named 0. Within a block it stands for the layer on which the block is inserted.
pub(super) const LAYER_ZERO: usize = 0;

/// A DXF file.
pub(crate) struct Document {
    /// It names the file.
    pub text: Text,
    /// What `$INSUNITS` says.
    pub unit: Option<Unit>,
    pub(super) layers: Vec<Layer>,
    /// By their names in upper case.
    pub(super) blocks: HashMap<String, Block>,
    /// Those of the model space.
    pub(super) entities: Vec<Entity>,
    pub(super) has_curves_on_paper: bool,
    /// By their names in upper case.
    layer_indices: HashMap<String, usize>,
}

#[derive(Default)]
pub(super) struct Layer {
    pub name: String,
    pub is_off: bool,
    pub is_frozen: bool,
}

pub(super) struct Block {
    pub base: Point,
    /// Whether its entities are in another file.
    pub is_external: bool,
    pub entities: Vec<Entity>,
}

pub(super) struct Entity {
    pub kind: String,
    pub line: Option<usize>,
    pub layer: usize,
    pub figure: Figure,
}

impl Document {
    pub fn decode(file: &Path, bytes: Vec<u8>) -> Result<Self, Error> {
        let source = Source::decode(file, bytes)?;
        let mut document = Self {
            text: Text::decode(file, Vec::new())?,
            unit: None,
            layers: Vec::new(),
            blocks: HashMap::new(),
            entities: Vec::new(),
            has_curves_on_paper: false,
            layer_indices: HashMap::new(),
        };
        document.layer("0".into());
        document.read_sections(&source)?;
        Ok(document)
    }

    /// Simple programs forget `ENDSEC` or `EOF`. A file that lacks both was cut off.
    fn read_sections(&mut self, source: &Source) -> Result<(), Error> {
        let mut records = source.records();
        let mut section: Vec<Record<'_>> = Vec::new();
        let mut is_needed = false;
        let mut count = 0;
        while let Some(record) = records.read()? {
            if matches!(record.kind.as_str(), "SECTION" | "ENDSEC" | "EOF") {
                self.read_section(&std::mem::take(&mut section))?;
                is_needed = matches!(section_name(&record).as_str(), "TABLES" | "BLOCKS" | "ENTITIES");
                match record.kind.as_str() {
                    "SECTION" => section.push(record),
                    "EOF" => break,
                    _ => {}
                }
            } else if is_needed {
                section.push(record);
                count += 1;
            }
            if count > limits::DRAWING_ENTITIES {
                return Err(self.too_many_entities());
            }
        }
        if section.is_empty() { Ok(()) } else { Err(records.cut_off()) }
    }

    fn read_section(&mut self, section: &[Record<'_>]) -> Result<(), Error> {
        let [start, content @ ..] = section else { return Ok(()) };
        match section_name(start).as_str() {
            "HEADER" => self.unit = unit(start)?,
            "TABLES" => self.read_layers(content)?,
            "BLOCKS" => self.read_blocks(content)?,
            "ENTITIES" => {
                let entities = self.read_entities(content, true)?;
                self.entities.extend(entities);
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn too_many_entities(&self) -> Error {
        let cause = format!(
            "the drawing has more entities than the limit of {}, with each vertex and each copy of a block counted",
            limits::DRAWING_ENTITIES
        );
        self.text.error(None, cause)
    }

    pub(super) fn find_layer(&self, name: &str) -> Option<usize> {
        self.layer_indices.get(&name.trim().to_uppercase()).copied()
    }

    /// The index of a layer, which need not be in the table.
    fn layer(&mut self, name: String) -> usize {
        *self.layer_indices.entry(name.to_uppercase()).or_insert_with(|| {
            self.layers.push(Layer { name, ..Layer::default() });
            self.layers.len() - 1
        })
    }

    fn read_layers(&mut self, records: &[Record<'_>]) -> Result<(), Error> {
        for record in records.iter().filter(|record| record.kind == "LAYER") {
            let Some(name) = record.name(2) else { continue };
            let index = self.layer(name);
            self.layers[index].is_frozen = record.integer(70)? & 1 != 0;
            // A negative colour turns it off.
            self.layers[index].is_off = record.integer(62)? < 0;
        }
        Ok(())
    }

    fn read_blocks(&mut self, records: &[Record<'_>]) -> Result<(), Error> {
        for block in records.chunk_by(|_, next| next.kind != "BLOCK") {
            let [head, content @ ..] = block else { continue };
            let [x, y, _] = head.point(10)?;
            let entities = self.read_entities(content, false)?;
            let is_external = head.integer(70)? & 12 != 0 && entities.is_empty();
            let name = head.name(2).unwrap_or_default().to_uppercase();
            self.blocks.insert(name, Block { base: [x, y], is_external, entities });
        }
        Ok(())
    }

    /// Leaves out annotation and what is invisible, and at the top level the paper space.
    fn read_entities(&mut self, records: &[Record<'_>], is_top: bool) -> Result<Vec<Entity>, Error> {
        let mut entities = Vec::new();
        for parts in records.chunk_by(|_, next| next.kind == "VERTEX") {
            let [record, vertices @ ..] = parts else { continue };
            if entity::is_annotation(&record.kind) || record.integer(60)? == 1 {
                continue;
            }
            if is_top && record.integer(67)? == 1 {
                self.has_curves_on_paper = true;
                continue;
            }
            entities.push(Entity {
                kind: record.kind.clone(),
                line: record.line,
                layer: record
                    .name(8)
                    .filter(|name| !name.is_empty())
                    .map_or(LAYER_ZERO, |name| self.layer(name)),
                figure: entity::figure(record, vertices)?,
            });
        }
        Ok(entities)
    }
}

fn section_name(start: &Record<'_>) -> String {
    start.name(2).unwrap_or_default().to_ascii_uppercase()
}

/// In the `header` each variable's name is followed by its value.
fn unit(header: &Record<'_>) -> Result<Option<Unit>, Error> {
    let Some([_, value]) = header.groups.windows(2).find(|pair| pair[0].text() == "$INSUNITS") else {
        return Ok(None);
    };
    let other = |name, size| Some(Unit { name, size });
    Ok(match header.value(value)? as i64 {
        1 => units::length("inch"),
        2 => units::length("ft"),
        3 => other("miles", 1609.344),
        4 => units::length("mm"),
        5 => units::length("cm"),
        6 => units::length("m"),
        7 => units::length("km"),
        8 => other("microinches", 2.54e-8),
        9 => units::length("mil"),
        10 => other("yards", 0.9144),
        11 => other("ångströms", 1e-10),
        12 => units::length("nm"),
        13 => units::length("um"),
        14 => units::length("dm"),
        15 => other("decametres", 10.0),
        16 => other("hectometres", 100.0),
        17 => other("gigametres", 1e9),
        18 => other("astronomical units", 1.495_978_707e11),
        19 => other("light years", 9.460_730_472_580_8e15),
        20 => other("parsecs", 3.085_677_581_491_367e16),
        21 => other("US survey feet", 1200.0 / 3937.0),
        22 => other("US survey inches", 100.0 / 3937.0),
        23 => other("US survey yards", 3600.0 / 3937.0),
        24 => other("US survey miles", 6_336_000.0 / 3937.0),
        _ => None,
    })
}
