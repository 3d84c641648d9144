//! The facets: the surface's triangles and their quarters, over and over.
//!
//! Edge k of a facet runs from corner k to corner k + 1. Its halves are edge k of the children k and k + 1, and
//! edge k of the middle child is also edge k of child k + 2. The facet beyond an edge runs along it the other way.

use crate::solid::{Surface, Triangle};

/// The deepest level of a facet.
pub(super) const DEPTH: u32 = 30;
/// A facet is split only if it is wider than this share of its largest coordinate, which leaves the shape of its
/// children five digits.
const THINNEST: f64 = 1e-10;
const MIDDLE: usize = 3;

/// A facet and the number of one of its edges.
pub(super) type Border = (u32, usize);

#[derive(Clone)]
pub(super) struct Facet {
    pub triangle: Triangle,
    pub root: u32,
    pub level: u32,
    /// With the facet's number among that parent's children.
    pub parent: Option<(u32, u8)>,
    /// The first of four consecutive facets.
    children: Option<u32>,
}

/// Facets are only ever appended. The roots come first.
#[derive(Clone)]
pub(super) struct Forest {
    facets: Vec<Facet>,
    /// What lies beyond each edge of each root.
    beyond: Vec<[Border; 3]>,
}

impl std::ops::Index<u32> for Forest {
    type Output = Facet;

    #[inline]
    fn index(&self, facet: u32) -> &Facet {
        &self.facets[facet as usize]
    }
}

impl Forest {
    pub fn new(surface: &Surface) -> Self {
        let corners = surface.corners();
        let ends = |(root, k): Border| [corners[root as usize][k], corners[root as usize][(k + 1) % 3]];
        let roots = 0..corners.len() as u32;
        let mut borders: Vec<Border> = roots.clone().flat_map(|root| [0, 1, 2].map(|k| (root, k))).collect();
        borders.sort_unstable_by_key(|&border| {
            let [from, to] = ends(border);
            [from.min(to), from.max(to)]
        });
        // The surface is closed and manifold, so each edge comes exactly twice.
        let mut beyond = vec![[(0, 0); 3]; corners.len()];
        for pair in borders.chunks_exact(2) {
            beyond[pair[0].0 as usize][pair[0].1] = pair[1];
            beyond[pair[1].0 as usize][pair[1].1] = pair[0];
        }
        let facet = |root| Facet {
            triangle: surface.triangle(root as usize),
            root,
            level: 0,
            parent: None,
            children: None,
        };
        Self { facets: roots.map(facet).collect(), beyond }
    }

    pub fn len(&self) -> usize {
        self.facets.len()
    }

    #[inline]
    pub fn children(&self, facet: u32) -> Option<[u32; 4]> {
        self[facet].children.map(|first| [0, 1, 2, 3].map(|k| first + k))
    }

    /// The facet, its parent, and so on to its root.
    pub fn ancestry(&self, facet: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(facet), |&facet| self[facet].parent.map(|parent| parent.0))
    }

    pub fn can_split(&self, facet: u32) -> bool {
        let Facet { triangle, level, .. } = &self[facet];
        let offset = triangle.0.as_flattened().iter().fold(0.0, |largest, x| x.abs().max(largest));
        *level < DEPTH && 2.0 * triangle.area() > THINNEST * offset * triangle.diameter()
    }

    /// The children, which are made if need be.
    pub fn split(&mut self, facet: u32) -> [u32; 4] {
        let Facet { triangle, root, level, children, .. } = self[facet];
        let first = children.unwrap_or(self.len() as u32);
        if children.is_none() {
            self.facets[facet as usize].children = Some(first);
            self.facets.extend(triangle.children().into_iter().zip(0..).map(|(triangle, k)| Facet {
                triangle,
                root,
                level: level + 1,
                parent: Some((facet, k)),
                children: None,
            }));
        }
        [0, 1, 2, 3].map(|k| first + k)
    }

    /// The facet of the same level beyond an edge, or else the finest that there is, which has no children.
    pub fn across(&self, (facet, edge): Border) -> Border {
        let Some((parent, number)) = self[facet].parent else { return self.beyond[facet as usize][edge] };
        let number = usize::from(number);
        let sibling = |other: usize| (facet - number as u32 + other as u32, edge);
        if number == MIDDLE {
            sibling((edge + 2) % 3)
        } else if number == (edge + 2) % 3 {
            sibling(MIDDLE)
        } else {
            let (outer, other) = self.across((parent, edge));
            let half = (other + usize::from(number == edge)) % 3;
            (self.children(outer).map_or(outer, |children| children[half]), other)
        }
    }

    /// The facets of the same or a lower level that touch this one without containing it, ascending. Each of
    /// them holds one of its corners.
    pub fn touching(&self, facet: u32) -> Vec<u32> {
        let (Facet { root, level, .. }, mut found) = (&self[facet], Vec::new());
        for corner in [[1, 0, 0], [0, 1, 0], [0, 0, 1]] {
            // Barycentric coordinates, times 2 to the number of levels climbed.
            let lift = |(weights, whole): ([i64; 3], i64), facet| match self[facet].parent {
                None => (weights, whole),
                Some((_, 3)) => (weights.map(|weight| whole - weight), 2 * whole),
                Some((_, k)) => ([0, 1, 2].map(|j| weights[j] + whole * i64::from(j == k.into())), 2 * whole),
            };
            let (weights, _) = self.ancestry(facet).fold((corner, 1), lift);
            self.for_roots_at(*root, weights, |root, weights| {
                self.descend(root, weights, *level, &mut found)
            });
        }
        found.sort_unstable();
        found.dedup();
        for own in self.ancestry(facet) {
            found.retain(|&other| other != own);
        }
        found
    }

    /// Calls `visit` with each root that holds a point of `root`, and the point's coordinates there.
    fn for_roots_at(&self, root: u32, weights: [i64; 3], mut visit: impl FnMut(u32, [i64; 3])) {
        visit(root, weights);
        // The edge on which the point lies; at a vertex, that which starts there.
        let Some(edge) = (0..3).find(|&k| weights[k] > 0 && weights[(k + 2) % 3] == 0) else { return };
        let (from, to) = (weights[edge], weights[(edge + 1) % 3]);
        let (mut next, mut edge) = self.beyond[root as usize][edge];
        while next != root {
            let mut weights = [0; 3];
            (weights[edge], weights[(edge + 1) % 3]) = (to, from);
            visit(next, weights);
            if to > 0 {
                return;
            }
            (next, edge) = self.beyond[next as usize][(edge + 1) % 3];
        }
    }

    /// Adds `facet`, which holds a point, and those of its descendants down to `level` that do.
    fn descend(&self, facet: u32, weights: [i64; 3], level: u32, found: &mut Vec<u32>) {
        found.push(facet);
        let Some(children) = self.children(facet).filter(|_| self[facet].level < level) else { return };
        let half = weights.iter().sum::<i64>() / 2;
        for (k, child) in children.into_iter().enumerate() {
            let inner = [0, 1, 2]
                .map(|j| if k == MIDDLE { half - weights[j] } else { weights[j] - half * i64::from(j == k) });
            if inner.iter().all(|&weight| weight >= 0) {
                self.descend(child, inner, level, found);
            }
        }
    }
}
