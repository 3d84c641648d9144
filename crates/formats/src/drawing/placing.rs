//! The curves of the model space, with its blocks placed and its layers chosen.

use std::collections::{BTreeMap, BTreeSet};

use super::affine::Affine;
use super::curve::Curve;
use super::document::{Document, Entity, LAYER_ZERO};
use super::entity::{Figure, Insert};
use super::options::DrawingOptions;
use crate::error::{listed, quoted};
use crate::{Error, Note, Remark, limits};

/// Products of a few coordinates stay finite below this.
const LARGEST: f64 = 1e50;

/// A curve of the drawing, in the problem's coordinates.
#[derive(Clone, Debug)]
pub(super) struct Stroke {
    pub curve: Curve,
    /// Several, once it is found to be drawn more than once.
    pub layers: Vec<usize>,
    /// The line of its entity in the file.
    pub line: Option<usize>,
}

/// At least one stroke, and notes on what is left out.
pub(super) fn strokes(
    document: &Document,
    options: &DrawingOptions,
) -> Result<(Vec<Stroke>, Vec<Note>), Error> {
    let mut placer = Placer {
        document,
        options,
        chosen: options.layers.iter().filter_map(|name| document.find_layer(name)).collect(),
        visits: 0,
        strokes: Vec::new(),
        used: BTreeSet::new(),
        hidden: BTreeSet::new(),
        doubtful: BTreeMap::new(),
        sloping: None,
    };
    let top = Within { map: Affine::scaling([options.scale; 2]), layer: LAYER_ZERO, frozen: None, depth: 0 };
    placer.place(&document.entities, &top)?;
    placer.check_layers()?;
    let notes = placer.notes();
    Ok((placer.strokes, notes))
}

/// What entities inherit from the inserts that hold them.
struct Within {
    map: Affine,
    layer: usize,
    /// The frozen layer of one of those, which hides the whole block.
    frozen: Option<usize>,
    depth: usize,
}

struct Placer<'a> {
    document: &'a Document,
    options: &'a DrawingOptions,
    chosen: BTreeSet<usize>,
    visits: usize,
    strokes: Vec<Stroke>,
    /// The layers that have curves, read or not.
    used: BTreeSet<usize>,
    /// Those that hide some, being off or frozen.
    hidden: BTreeSet<usize>,
    /// For each type, the line of the first and how many there are.
    doubtful: BTreeMap<&'a str, (Option<usize>, usize)>,
    /// The first entity along which z varies.
    sloping: Option<&'a Entity>,
}

impl<'a> Placer<'a> {
    fn place(&mut self, entities: &'a [Entity], within: &Within) -> Result<(), Error> {
        for entity in entities {
            self.visit()?;
            let layer = if entity.layer == LAYER_ZERO { within.layer } else { entity.layer };
            match &entity.figure {
                Figure::Insert(insert) => self.insert(entity, insert, layer, within)?,
                _ if !self.reads(layer, within) => {}
                Figure::Curves { curves, slopes } => {
                    self.sloping = self.sloping.or(slopes.then_some(entity));
                    curves.iter().try_for_each(|curve| self.add(curve.mapped(&within.map), entity, layer))?;
                }
                Figure::Doubtful if self.options.ignores(&entity.kind) => {}
                Figure::Doubtful => self.doubtful.entry(&entity.kind).or_insert((entity.line, 0)).1 += 1,
                Figure::NotUnderstood(why) => self.refuse(entity, layer, why)?,
            }
        }
        Ok(())
    }

    fn visit(&mut self) -> Result<(), Error> {
        self.visits += 1;
        if self.visits > limits::DRAWING_ENTITIES { Err(self.document.too_many_entities()) } else { Ok(()) }
    }

    /// Whether an entity on this layer counts. A layer that is asked for is read even if it is hidden.
    fn reads(&mut self, layer: usize, within: &Within) -> bool {
        self.used.insert(layer);
        if !self.options.layers.is_empty() {
            return self.chosen.contains(&layer);
        }
        let state = &self.document.layers[layer];
        let hiding = within.frozen.or((state.is_off || state.is_frozen).then_some(layer));
        self.hidden.extend(hiding);
        hiding.is_none()
    }

    fn add(&mut self, curve: Curve, entity: &Entity, layer: usize) -> Result<(), Error> {
        let is_in_range = |s: f64| curve.at(s).iter().all(|x| x.abs() <= LARGEST);
        if ![0.0, 0.5, 1.0].into_iter().all(is_in_range) || curve.bounds().magnitude() > LARGEST {
            let cause = format!("this {} reaches beyond the limit of {LARGEST:e}", quoted(&entity.kind));
            return Err(self.document.text.error(entity.line, cause));
        }
        if self.strokes.len() == limits::VERTICES {
            let cause = format!(
                "the drawing has more segments and curves than the limit of {}; choose its `layers`",
                limits::VERTICES
            );
            return Err(self.document.text.error(None, cause));
        }
        self.strokes.push(Stroke { curve, layers: vec![layer], line: entity.line });
        Ok(())
    }

    fn insert(
        &mut self,
        entity: &Entity,
        insert: &Insert,
        layer: usize,
        within: &Within,
    ) -> Result<(), Error> {
        let name = quoted(&insert.block);
        let found = self.document.blocks.get(&insert.block.to_uppercase());
        let Some(block) = found.filter(|block| !block.is_external) else {
            let why = format!("places the block {name}, whose entities are not in this file");
            return if self.reads(layer, within) { self.refuse(entity, layer, &why) } else { Ok(()) };
        };
        if within.depth == limits::BLOCK_DEPTH {
            let cause = format!(
                "the block {name} holds itself, or lies deeper within others than the limit of {}",
                limits::BLOCK_DEPTH
            );
            return Err(self.document.text.error(entity.line, cause));
        }
        let frozen = within.frozen.or(self.document.layers[layer].is_frozen.then_some(layer));
        for row in 0..insert.counts[1] {
            for column in 0..insert.counts[0] {
                self.visit()?;
                let map = within.map.after(&insert.copy(block.base, column, row));
                self.place(&block.entities, &Within { map, layer, frozen, depth: within.depth + 1 })?;
            }
        }
        Ok(())
    }

    fn refuse(&self, entity: &Entity, layer: usize, why: &str) -> Result<(), Error> {
        if self.options.ignores(&entity.kind) {
            return Ok(());
        }
        let cause = format!(
            "a {} on layer {} {why}, and may be a part of the outline. Draw it with lines, arcs and splines; or leave \
             it out, with `layers` or with `ignore = [{:?}]` beside `file`",
            quoted(&entity.kind),
            quoted(&self.document.layers[layer].name),
            quoted(&entity.kind).trim_matches('`'),
        );
        Err(self.document.text.error(entity.line, cause))
    }

    fn names(&self, layers: &BTreeSet<usize>) -> Vec<String> {
        layers.iter().map(|&layer| self.document.layers[layer].name.clone()).collect()
    }

    fn check_layers(&self) -> Result<(), Error> {
        let is_unused =
            |name: &&String| self.document.find_layer(name).is_none_or(|layer| !self.used.contains(&layer));
        let cause = match self.options.layers.iter().find(is_unused) {
            _ if self.used.is_empty() && self.document.has_curves_on_paper => {
                "the model space has no curves, and the paper space is not read; export the model".into()
            }
            Some(name) if !self.used.is_empty() => {
                format!("no layer {} has curves; those that have are {}", quoted(name), listed(self.names(&self.used)))
            }
            _ if !self.strokes.is_empty() => return Ok(()),
            _ if !self.hidden.is_empty() => format!(
                "all curves are on layers that are off or frozen: {}; name those to read in `layers`",
                listed(self.names(&self.hidden))
            ),
            _ => "the drawing has no lines, arcs, circles, ellipses, polylines or splines; text, hatches and fills do \
                  not count"
                .into(),
        };
        Err(self.document.text.error(None, cause))
    }

    fn notes(&self) -> Vec<Note> {
        let note = |line, remark| Note { file: self.document.text.file().into(), line, remark };
        let hidden =
            (!self.hidden.is_empty()).then(|| Remark::HiddenLayers { names: self.names(&self.hidden) });
        let doubtful = (self.doubtful.iter())
            .map(|(&kind, &(line, count))| note(line, Remark::UnreadEntities { kind: kind.into(), count }));
        let sloping = self.sloping.map(|entity| note(entity.line, Remark::SeenFromAbove));
        hidden.map(|remark| note(None, remark)).into_iter().chain(doubtful).chain(sloping).collect()
    }
}
