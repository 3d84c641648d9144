//! The tree of parts of the boundary that a set of spans needs: the boundary tree, continued by halving arcs.

use std::sync::{Arc, OnceLock};

use heatbem_kernels::polynomial::Lagrange;
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_mesh::Span;
use heatbem_mesh::geometry::{BoundaryTree, Capsule, Segment};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lazy::get_or_build;
use crate::plane::skeleton;
use crate::plane::support::Cloud;
use crate::precision::Precision;
use crate::workspace::Workspace;

#[derive(Debug)]
pub(crate) struct Region {
    pub parent: usize,
    /// One past the last descendant: regions are numbered parent first.
    pub end: usize,
    pub bound: Capsule,
    /// The diameter, enlarged on an arc by what its bend costs in convergence.
    pub size: f64,
    pub segment: Option<Segment>,
    /// The node of the boundary tree, for a region of several arcs.
    compound: Option<usize>,
    /// The skeleton of an arc, or the points of a region off the boundary.
    cloud: OnceLock<Cloud>,
}

#[derive(Debug)]
pub(crate) struct Regions {
    pub workspace: Arc<Workspace>,
    pub precision: Precision,
    /// Whether the skeletons are those of dipoles.
    pub(crate) dipole: bool,
    pub(crate) all: Vec<Region>,
    by_span: FxHashMap<Span, u32>,
}

impl Regions {
    pub fn new(
        workspace: &Arc<Workspace>,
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
        let mut regions = Self {
            workspace: workspace.clone(),
            precision,
            dipole,
            all: Vec::new(),
            by_span: Default::default(),
        };
        regions.add_node(&workspace.tree, workspace.tree.root(), 0, &needed);
        regions
    }

    /// A region for each cloud of points in the plane.
    pub(crate) fn of_clouds(workspace: &Arc<Workspace>, precision: Precision, clouds: &[Cloud]) -> Self {
        let region = |(i, cloud): (usize, Cloud)| {
            let bound = cloud.bound();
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
        let all = clouds.iter().cloned().enumerate().map(region).collect();
        Self { workspace: workspace.clone(), precision, dipole: false, all, by_span: Default::default() }
    }

    fn push(
        &mut self,
        parent: usize,
        bound: Capsule,
        segment: Option<Segment>,
        compound: Option<usize>,
    ) -> usize {
        // A bend b moves the singularities of the kernel in the arc's parameter about as ten times b in length would.
        let size = skeleton::diameter(&bound) + if compound.is_none() { 10.0 * bound.radius } else { 0.0 };
        self.by_span.extend(segment.as_ref().map(|segment| (segment.span, self.all.len() as u32)));
        self.all.push(Region { parent, end: 0, bound, size, segment, compound, cloud: OnceLock::new() });
        self.all.len() - 1
    }

    fn add_node(&mut self, tree: &BoundaryTree, index: usize, parent: usize, needed: &FxHashSet<Span>) {
        let node = &tree.nodes[index];
        match (node.children, &node.segment) {
            (None, Some(segment)) => self.add_arc(segment.clone(), parent, needed),
            (children, segment) => {
                let region = self.push(parent, node.bound, segment.clone(), Some(index));
                children.into_iter().flatten().for_each(|child| self.add_node(tree, child, region, needed));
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
    pub(crate) fn of_span(&self, span: Span) -> u32 {
        self.by_span[&span]
    }

    /// The smallest region that holds the regions `first` and `last`, and so all that are numbered between.
    pub(crate) fn common(&self, mut first: usize, last: usize) -> usize {
        while self.all[first].end <= last {
            first = self.all[first].parent;
        }
        first
    }

    pub(crate) fn cloud(&self, region: usize) -> &Cloud {
        let Region { compound, segment, cloud, .. } = &self.all[region];
        match (compound, segment) {
            (Some(node), _) => &self.workspace.skeleton(*node, &self.precision, self.dipole).cloud,
            (None, Some(segment)) => {
                get_or_build(cloud, || skeleton::on_arc(segment, &self.precision, self.dipole))
            }
            (None, None) => get_or_build(cloud, Cloud::default),
        }
    }

    /// The number of points of the skeleton.
    pub(crate) fn rank(&self, region: usize) -> usize {
        match &self.all[region] {
            Region { compound: None, segment: Some(_), .. } => self.precision.space_nodes,
            _ => self.cloud(region).points.len(),
        }
    }

    /// The matrix that takes values on the parent's skeleton to values on that of `region`.
    pub(crate) fn step(&self, region: usize) -> &SmallMatrix {
        let parent = self.all[region].parent;
        if let Some(node) = self.all[parent].compound {
            let skeleton = self.workspace.skeleton(node, &self.precision, self.dipole);
            return &skeleton.steps[usize::from(region != parent + 1)];
        }
        let second = self.all[region].segment.as_ref().map_or(0, |segment| segment.span.index() % 2);
        &Lagrange::to_halves(self.precision.space_nodes)[second as usize]
    }

    /// The matrix that takes values on the skeleton of a span to values at its `parameters`.
    pub(crate) fn interpolation(&self, region: usize, parameters: &[f64]) -> SmallMatrix {
        if self.all[region].compound.is_none() {
            return Lagrange::chebyshev(self.precision.space_nodes).at_all(parameters.iter().copied());
        }
        let mut matrix = SmallMatrix::zeros(parameters.len(), self.rank(region));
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
