//! The tree of parts of the boundary that a set of spans needs: the atlas, continued by halving arcs.

use std::sync::{Arc, OnceLock};

use heatbem_mesh::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Precision, skeleton};
use crate::atlas::Atlas;
use crate::basis::Lagrange;
use crate::lag::support::{Cloud, Segment};
use crate::plane::Capsule;
use crate::small::Small;

#[derive(Debug)]
pub(super) struct Region {
    pub parent: usize,
    /// One past the last descendant: regions are numbered parent first.
    pub end: usize,
    pub bound: Capsule,
    /// The diameter, enlarged on an arc by what its bend costs in convergence.
    pub size: f64,
    pub segment: Option<Segment>,
    /// The chart of the atlas, for a region of several arcs.
    compound: Option<usize>,
    /// The skeleton of an arc, or the points of a region off the boundary.
    cloud: OnceLock<Cloud>,
}

#[derive(Debug)]
pub(crate) struct Regions {
    pub atlas: Arc<Atlas>,
    pub precision: Precision,
    /// Whether the skeletons are those of dipoles.
    pub(super) dipole: bool,
    pub(super) all: Vec<Region>,
    by_span: FxHashMap<Span, u32>,
}

impl Regions {
    pub fn new(
        atlas: &Arc<Atlas>,
        precision: Precision,
        dipole: bool,
        spans: impl Iterator<Item = Span>,
    ) -> Self {
        let mut needed = FxHashSet::default();
        for span in spans {
            let mut next = Some(span);
            while let Some(span) = next.filter(|&span| needed.insert(span)) {
                next = span.parent();
            }
        }
        let mut regions =
            Self { atlas: atlas.clone(), precision, dipole, all: Vec::new(), by_span: Default::default() };
        regions.add_chart(atlas, atlas.root(), 0, &needed);
        regions
    }

    /// A region for each cloud of points in the plane.
    pub(super) fn of_clouds(like: &Regions, clouds: Vec<Cloud>) -> Self {
        let region = |(i, cloud): (usize, Cloud)| {
            let bound = Capsule::around(&cloud.points.iter().map(|&x| Capsule::point(x)).collect::<Vec<_>>());
            Region {
                parent: i,
                end: i + 1,
                bound,
                size: 0.0,
                segment: None,
                compound: None,
                cloud: cloud.into(),
            }
        };
        let all = clouds.into_iter().enumerate().map(region).collect();
        Self {
            atlas: like.atlas.clone(),
            precision: like.precision.clone(),
            dipole: false,
            all,
            by_span: Default::default(),
        }
    }

    fn push(
        &mut self,
        parent: usize,
        bound: Capsule,
        segment: Option<Segment>,
        compound: Option<usize>,
    ) -> usize {
        let size = skeleton::diameter(&bound) + if compound.is_none() { 10.0 * bound.radius } else { 0.0 };
        self.by_span.extend(segment.as_ref().map(|segment| (segment.span, self.all.len() as u32)));
        self.all.push(Region { parent, end: 0, bound, size, segment, compound, cloud: OnceLock::new() });
        self.all.len() - 1
    }

    fn add_chart(&mut self, atlas: &Atlas, index: usize, parent: usize, needed: &FxHashSet<Span>) {
        let chart = &atlas.charts[index];
        match (chart.children, &chart.segment) {
            (None, Some(segment)) => self.add_arc(segment.clone(), parent, needed),
            (children, segment) => {
                let region = self.push(parent, chart.bound, segment.clone(), Some(index));
                children.into_iter().flatten().for_each(|child| self.add_chart(atlas, child, region, needed));
                self.all[region].end = self.all.len();
            }
        }
    }

    fn add_arc(&mut self, segment: Segment, parent: usize, needed: &FxHashSet<Span>) {
        let (halves, orientation) = (segment.pieces[0].halves(), segment.orientation);
        let region = self.push(parent, segment.bound(), Some(segment), None);
        for mut piece in halves.into_iter().filter(|half| needed.contains(&half.span)) {
            piece.range = [0.0, 1.0];
            self.add_arc(Segment { span: piece.span, pieces: vec![piece], orientation }, region, needed);
        }
        self.all[region].end = self.all.len();
    }

    /// The region of one of the spans that the tree was built for.
    pub(super) fn of_span(&self, span: Span) -> u32 {
        self.by_span[&span]
    }

    /// The smallest region that holds the regions `first` and `last`, and so all that are numbered between.
    pub(super) fn common(&self, mut first: usize, last: usize) -> usize {
        while self.all[first].end <= last {
            first = self.all[first].parent;
        }
        first
    }

    pub(super) fn cloud(&self, region: usize) -> &Cloud {
        let Region { compound, segment, cloud, .. } = &self.all[region];
        match (compound, segment) {
            (Some(chart), _) => &skeleton::of_chart(&self.atlas, *chart, &self.precision, self.dipole).cloud,
            (None, Some(segment)) => {
                cloud.get_or_init(|| skeleton::on_arc(segment, &self.precision, self.dipole))
            }
            (None, None) => cloud.get_or_init(Cloud::default),
        }
    }

    /// The number of points of the skeleton.
    pub(super) fn rank(&self, region: usize) -> usize {
        match &self.all[region] {
            Region { compound: None, segment: Some(_), .. } => self.precision.space_nodes,
            _ => self.cloud(region).points.len(),
        }
    }

    /// The matrix that takes values on the parent's skeleton to values on that of `region`.
    pub(super) fn step(&self, region: usize) -> &Small {
        let parent = self.all[region].parent;
        if let Some(chart) = self.all[parent].compound {
            let skeleton = skeleton::of_chart(&self.atlas, chart, &self.precision, self.dipole);
            return &skeleton.steps[usize::from(region != parent + 1)];
        }
        let second = self.all[region].segment.as_ref().map_or(0, |segment| segment.span.index() % 2);
        &Lagrange::to_halves(self.precision.space_nodes)[second as usize]
    }

    /// The matrix that takes values on the skeleton of a span to values at its `parameters`.
    pub(super) fn interpolation(&self, region: usize, parameters: &[f64]) -> Small {
        if self.all[region].compound.is_none() {
            return Lagrange::chebyshev(self.precision.space_nodes).at_all(parameters.iter().copied());
        }
        let mut matrix = Small::zeros(parameters.len(), self.rank(region));
        for (half, child) in [region + 1, self.all[region + 1].end].into_iter().enumerate() {
            let rows: Vec<usize> =
                (0..parameters.len()).filter(|&i| usize::from(parameters[i] >= 0.5) == half).collect();
            if !rows.is_empty() {
                let own: Vec<f64> = rows.iter().map(|&i| 2.0 * parameters[i] - half as f64).collect();
                let part = self.interpolation(child, &own).times(self.step(child));
                rows.iter().enumerate().for_each(|(k, &i)| matrix.row_mut(i).copy_from_slice(part.row(k)));
            }
        }
        matrix
    }
}
