//! Meshes on a skeleton: the two faces of each interface, and the mesh of one subdomain.

use std::collections::{HashMap, HashSet};

use super::Mesh;
use crate::{Element, Frame, Span};

impl Mesh {
    /// For each element on an interface, the element on its other face; `None` for the others.
    ///
    /// Refinement splits both together. Their parameters in space run opposite ways if the sides are
    /// [reversed](crate::Twin::reversed).
    pub fn twins(&self) -> Vec<Option<usize>> {
        let twin = |element: &Element| Some(Element::new(self.frame.twin(element.space())?, element.time()));
        let wanted: HashMap<Element, usize> =
            self.elements.iter().enumerate().filter_map(|(i, element)| Some((twin(element)?, i))).collect();
        self.elements.iter().map(|element| wanted.get(element).copied()).collect()
    }

    /// The mesh on a [part](Frame::part) of the frame that starts at the panel `first`, and the index here of each of
    /// its elements.
    #[doc(hidden)]
    pub fn part(&self, frame: &Frame, first: usize) -> (Self, Vec<usize>) {
        let is_own =
            |&i: &usize| (first..first + frame.panel_count()).contains(&self.elements[i].space().root());
        let indices: Vec<usize> = (0..self.len()).filter(is_own).collect();
        let shifted = |&i: &usize| {
            let (space, time) = (self.elements[i].space(), self.elements[i].time());
            Element::new(space.with_root(space.root() - first), time)
        };
        (Self::from_tiling(frame.clone(), indices.iter().map(shifted).collect()), indices)
    }
}

/// The `spans`, bisected until each interface has the same on both faces.
pub(super) fn mirrored(frame: &Frame, spans: Vec<Span>) -> Vec<Span> {
    let ancestors = |twin: Span| std::iter::successors(twin.parent(), |span| span.parent());
    let split: HashSet<Span> =
        spans.iter().filter_map(|&span| frame.twin(span)).flat_map(ancestors).collect();
    let (mut open, mut done): (Vec<Span>, _) = (spans.into_iter().rev().collect(), Vec::new());
    while let Some(span) = open.pop() {
        match split.contains(&span) {
            true => open.extend(span.halves().into_iter().rev()),
            false => done.push(span),
        }
    }
    done
}
